"""Plausible wrong answers: the check's name, its arguments, and words its message must contain."""

from functools import partial

import numpy as np
from scipy import stats

import copulab as cl


def strictly_below(data, copula):
    u = cl.pseudo_observations(data)
    gaps = np.array([(u < row).all(axis=1).mean() for row in u]) - copula.cdf(u)
    return [np.sum(gaps**2), np.sqrt(len(u)) * np.abs(gaps).max()]


def flawed_bootstrap(flaw, family, data, statistic, n_resamples, rng):
    model = cl.fit(family, data).copula
    observed, larger = statistic(cl.pseudo_observations(data), model), 0
    for _ in range(n_resamples):
        rows = rng.choice(data, len(data)) if flaw == "rows" else model.sample(len(data), rng)
        u = rows if flaw == "no ranks" else cl.pseudo_observations(rows)
        value = statistic(u, model if flaw == "no refit" else cl.fit(family, rows).copula)
        larger += value > observed if flaw == "strict" else value >= observed
    return larger / n_resamples if flaw == "no one" else (larger + 1) / (n_resamples + 1)


WRONG = [
    ("13.1", 272, "Either sign"),
    ("13.1", 385, "Round up"),
    ("13.3", lambda k, n: stats.chi2.cdf([2 * k, k * np.log(n)], k), "smaller family"),
    ("13.4", strictly_below, "counts itself"),
    ("13.7", partial(flawed_bootstrap, "no refit"), "Fit the family again"),
    ("13.7", partial(flawed_bootstrap, "no ranks"), "rank each replicate"),
    ("13.7", partial(flawed_bootstrap, "rows"), "not from the rows"),
    ("13.7", partial(flawed_bootstrap, "strict"), "ties with the data"),
    ("13.7", partial(flawed_bootstrap, "no one"), "one more replicate"),
]
