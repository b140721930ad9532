"""Plausible wrong answers: the check's name, its arguments, and words its message must contain."""

import numpy as np
from scipy import optimize, stats

import copulab as cl


def cholesky_only(corr, n, rng):
    return stats.norm.cdf(rng.standard_normal((n, len(corr))) @ np.linalg.cholesky(corr).T)


def no_transpose(corr, n, rng):
    return stats.norm.cdf(rng.standard_normal((n, len(corr))) @ np.linalg.cholesky(corr))


def tau_as_r(tau, lam):
    return optimize.brentq(lambda nu: cl.Student(tau, nu).tail_dependence().upper - lam, 0.1, 100)


def a_level_for_each_group(r, nu_a, nu_b, n, rng):
    df = np.array([nu_a, nu_a, nu_b])
    x = stats.norm.ppf(cl.Gaussian(r, dim=3).sample(n, rng))
    levels = rng.random((n, 2))[:, [0, 0, 1]]
    return stats.t.cdf(x / np.sqrt(stats.chi2.ppf(levels, df) / df), df)


WRONG = [
    ("7.1", [0.4097, 0.5819, 0.6], "Invert"),
    ("7.3", cholesky_only, "zero eigenvalue"),
    ("7.3", no_transpose, "A.T"),
    ("7.4", lambda d: -1 / (d - 1), "least r"),
    ("7.5", tau_as_r, "Convert tau"),
    ("7.6", a_level_for_each_group, "share one level"),
    ("7.7", lambda nu1, nu2: 1.0, "does not give M"),
]
