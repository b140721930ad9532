"""Ranks: all that data say about their copula when the margins are unknown."""

import numpy as np
from numpy.typing import ArrayLike

from copulab.copula import checks
from copulab.numerics.arrays import Array


def pseudo_observations(data: ArrayLike) -> Array:
    """Replace each value by its rank within its column, divided by n + 1.

    Tied values share the average of their ranks. Dividing by n + 1, not n, keeps every point
    strictly inside the unit cube, where a copula's density is finite.

    Parameters
    ----------
    data : array_like of shape (n, dim)
        One observation in each row. A missing value or a constant column raises ValueError.

    Examples
    --------
    >>> import copulab as cl
    >>> cl.pseudo_observations([[10, 7], [30, 7], [20, 9]])
    array([[0.25 , 0.375],
           [0.75 , 0.375],
           [0.5  , 0.75 ]])
    """
    return scaled_ranks(checks.table(data).T).T


def scaled_ranks(columns: Array) -> Array:
    """Average ranks / (n + 1) along each row of an array of shape (dim, n), with no checks."""
    n = columns.shape[1]
    result, untied = np.empty(columns.shape), np.arange(1, n + 1) / (n + 1)
    for column, ranks in zip(columns, result):
        order = np.argsort(column)
        rises = np.diff(column[order]) > 0
        if rises.all():
            ranks[order] = untied
        else:
            edges = np.flatnonzero(np.concatenate([[True], rises, [True]]))
            ranks[order] = np.repeat((edges[:-1] + edges[1:] + 1) / 2, np.diff(edges)) / (n + 1)
    return result
