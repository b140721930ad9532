from functools import reduce

import numpy as np
import pytest
from scipy.stats import rankdata

from copulab.numerics.ranks import average_ranks, cell_masses, rank_intervals, sort_with_order


@pytest.mark.parametrize("shape", [(1,), (50,), (50, 1), (50, 3)])
@pytest.mark.parametrize("values", [1, 4, 10**9])
def test_ranks_match_scipy(shape, values):
    x = np.random.default_rng(0).integers(values, size=shape).astype(float)
    low, high = rank_intervals(x)
    np.testing.assert_array_equal(average_ranks(x), rankdata(x, axis=0))
    np.testing.assert_array_equal(low + 1, rankdata(x, "min", axis=0))
    np.testing.assert_array_equal(high, rankdata(x, "max", axis=0))


@pytest.mark.parametrize("m", [1, 2, 7, 12, 31])
@pytest.mark.parametrize("values", [2, 5, 10**9])
@pytest.mark.parametrize("d", [2, 3])
def test_cell_masses_are_those_of_the_multilinear_extension(m, values, d):
    n = 12
    x = np.random.default_rng(1).integers(values, size=(n, d))
    low, high = rankdata(x, "min", axis=0) - 1, rankdata(x, "max", axis=0)
    cdfs = np.clip((np.linspace(0, n, m + 1) - low[..., None]) / (high - low)[..., None], 0, 1)
    expected = np.mean([reduce(np.multiply.outer, row) for row in np.diff(cdfs)], axis=0)
    masses = cell_masses(x, m)
    np.testing.assert_allclose(masses, expected, atol=1e-15)
    for j in range(d):
        np.testing.assert_allclose(masses.sum(axis=tuple(set(range(d)) - {j})), 1 / m, rtol=1e-14)


def test_long_vectors_sort_exactly():
    rng = np.random.default_rng(3)
    near_ties = 1 + rng.integers(1000, size=70_000) * np.finfo(float).eps
    ends = [0.0, -0.0, np.inf, -np.inf, 5e-324, -5e-324]
    for x in (
        rng.permutation(np.concatenate([near_ties, -near_ties, rng.normal(size=999), ends])),
        2**60 + rng.integers(1000, size=2**17),
    ):
        ordered, order = sort_with_order(x)
        np.testing.assert_array_equal(ordered, np.sort(x))
        np.testing.assert_array_equal(x[order], ordered)
        np.testing.assert_array_equal(np.sort(order), np.arange(len(x)))
