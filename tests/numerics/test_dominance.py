import tracemalloc

import numpy as np
import pytest

from copulab.numerics.dominance import count_below


def brute_force(data, points):
    return np.array([(data <= point).all(axis=1).sum() for point in points])


@pytest.mark.parametrize("n", [1, 63, 64, 65, 2048, 2049, 4096, 5000])
@pytest.mark.parametrize("d", [2, 3, 6])
@pytest.mark.parametrize("values", [3, 10**9])
def test_counts_match_direct_comparison(n, d, values):
    rng = np.random.default_rng(n)
    data = rng.integers(values, size=(n, d))
    points = np.vstack([rng.integers(-1, values + 1, size=(60, d)), [-1] * d, [values] * d])
    np.testing.assert_array_equal(count_below(data, points), brute_force(data, points))
    rows = rng.integers(n, size=60)
    np.testing.assert_array_equal(count_below(data)[rows], brute_force(data, data[rows]))


@pytest.mark.parametrize("n", [5, 3000])
def test_no_points(n):
    assert count_below(np.ones((n, 2)), np.empty((0, 2))).shape == (0,)


@pytest.mark.parametrize(("n", "d"), [(100_000, 2), (40_000, 3)])
def test_memory_is_a_small_multiple_of_the_data(n, d):
    data = np.random.default_rng(0).random((n, d))
    tracemalloc.start()
    counts = count_below(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 15 * data.nbytes
    np.testing.assert_array_equal(counts[-20:], brute_force(data, data[-20:]))


@pytest.mark.parametrize("values", [7, 10**9])
def test_counts_in_a_table_that_is_halved(values):
    rng = np.random.default_rng(2)
    data = rng.integers(values, size=(2**17 + 5, 2))
    points = np.vstack([rng.integers(-1, values + 1, size=(40, 2)), [-1, -1], [values, values]])
    np.testing.assert_array_equal(count_below(data, points), brute_force(data, points))
    np.testing.assert_array_equal(count_below(data)[:40], brute_force(data, data[:40]))
