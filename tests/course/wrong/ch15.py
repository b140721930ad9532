"""Plausible wrong answers: the check's name, its arguments, and words its message must contain."""

import numpy as np
from scipy import optimize, stats

import copulab as cl


def new_correlation(r, df, q):
    target = cl.Student(r, df).cdf([q, q])
    return optimize.brentq(lambda s: cl.Gaussian(s).cdf([q, q]) - target, -0.99, 0.99)


def wrong_sign(a, b):
    return -a * b + np.array([-1, 1]) * np.sqrt((1 - a**2) * (1 - b**2))


def never_wraps(n, length, rng):
    starts = rng.integers(n - length + 1, size=n // length + 1)
    return (starts[:, None] + np.arange(length)).ravel()[:n]


WRONG = [
    ("15.1", [380, 381, 384, 400], "each pair once"),
    ("15.2", lambda a, b, k: stats.spearmanr(a[k:], b[: len(b) - k])[0], "other way"),
    ("15.3", lambda m: 0.25, "limit"),
    ("15.4", new_correlation, "what was added"),
    ("15.5", wrong_sign, "sign of the term"),
    ("15.6", never_wraps, "even the last"),
    ("15.6", lambda n, length, rng: rng.integers(n, size=n), "consecutive"),
    ("15.6", lambda n, length, rng: (rng.integers(n) + np.arange(n)) % n, "independently"),
]
