from functools import reduce

import numpy as np
import pytest
from scipy.stats import rankdata

from copulab.numerics.ranks import average_ranks, cell_masses, rank_intervals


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
