"""Plausible wrong answers: the check's name, its arguments, and words its message must contain."""

import numpy as np


def cells(table, n, rng):
    m = len(table)
    return np.column_stack(np.divmod(rng.choice(m * m, size=n, p=table.ravel()), m))


def transposed(table, n, rng):
    return (cells(table.T, n, rng) + rng.random((n, 2))) / len(table)


def one_uniform_for_both(table, n, rng):
    return (cells(table, n, rng) + rng.random((n, 1))) / len(table)


def powers_not_inverted(copula, a, b, n, rng):
    return np.maximum(copula.sample(n, rng) ** [a, b], rng.random((n, 2)) ** [1 - a, 1 - b])


def mixed_not_maximised(copula, a, b, n, rng):
    return np.where(rng.random((n, 2)) < [a, b], copula.sample(n, rng), rng.random((n, 2)))


WRONG = [
    ("11.1", lambda a, b, w: (-1 / np.log2(a), 1 / np.log2(2 - b)), "ignored the weights"),
    ("11.2", transposed, "first index"),
    ("11.2", one_uniform_for_both, "independent and uniform"),
    ("11.3", lambda m: 1 - 1 / m**2, "checkerboard"),
    ("11.4", lambda u, t: np.min(-np.log(u) / [1 - t, t], axis=1).mean(), "mean of S"),
    ("11.4", lambda u, t: 1 / np.min(-np.log(u) / [t, 1 - t], axis=1).mean(), "exchanged"),
    ("11.6", lambda r12, r23, p: r12 * r23 + p, "what the middle leaves"),
    ("11.7", powers_not_inverted, "margin is not uniform"),
    ("11.7", mixed_not_maximised, "Take the maximum"),
]
