"""Twenty tasks, in milliseconds

A peer counts only where its answer is right. The reference is copulab's, which the tests hold to
nine digits against high-precision arithmetic.
"""

import warnings
from functools import partial

import numpy as np
from scipy import stats

import copulab as cl
from tests.benchmarks.measure import best_time, figure, header, row
from tests.benchmarks.peers import PEERS, Copulab

CASES = {"Clayton": [2], "Gumbel": [2], "Frank": [5.7], "Gaussian": [0.7], "Student": [0.7, 4.5]}


def argument(task, family, copula):
    if task == "sample":
        return 200_000
    if task == "fit":
        return cl.pseudo_observations(copula.sample(2000, rng=3))
    n = 500 if task == "cdf" and family in ("Gaussian", "Student") else 200_000
    return np.ascontiguousarray(copula.sample(n, rng=2))


def is_right(task, ours, u, answer):
    answer = np.asarray(answer, dtype=float)
    if task == "sample":  # the share of draws below each point of a grid, to five standard errors
        grid = np.stack(np.meshgrid(*[[0.02, 0.3, 0.7, 0.98, 1]] * 2), axis=-1).reshape(-1, 2)
        got, p = np.array([(answer <= g).all(axis=1).mean() for g in grid]), ours.cdf(grid)
        return np.all(np.abs(got - p) <= 5 * np.sqrt(p * (1 - p) / u) + 2 / u)
    if task == "fit":  # an estimate is judged by the log-likelihood that it reaches
        got, best = (ours.family(*p).logpdf(u).sum() for p in (answer, ours.fit(u)))
        return got >= best * (1 - 1e-6)
    return np.allclose(answer.ravel(), getattr(ours, task)(u), rtol=1e-6, atol=1e-6)


def peer_time(peer, task, family, ours, u):
    """Seconds, or the reason why the peer does not count."""
    with warnings.catch_warnings(action="ignore"):
        try:
            model = peer(family, CASES[family])
            call = partial(getattr(model, task), u if task == "sample" else model.prepare(u))
            right = is_right(task, ours, u, call())
        except Exception:  # each package refuses in its own way
            return "none"
        return best_time(call) if right else "off"


def run():
    header("Task", "copulab", *(peer.name for peer in PEERS), "Ratio")
    ratios = []
    for family, params in CASES.items():
        ours = Copulab(family, params)
        for task in "sample", "logpdf", "cdf", "fit":
            u = argument(task, family, ours.copula)
            times = [peer_time(peer, task, family, ours, u) for peer in PEERS]
            own = best_time(partial(getattr(ours, task), u))
            counted = [t for t in times if not isinstance(t, str)]
            ratios += [own / min(counted)] if counted else []
            cells = [t if isinstance(t, str) else figure(1000 * t) for t in (own, *times)]
            row(f"{family} {task}", *cells, f"{ratios[-1]:.2f}" if counted else "")
    print(f"\nGeometric mean of {len(ratios)} ratios {stats.gmean(ratios):.2f}", end="; ")
    print(f"largest {max(ratios):.2f}")
