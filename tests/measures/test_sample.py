from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import copulab as cl

PAIRWISE = [cl.kendall_tau, cl.spearman_rho, cl.gini_gamma, cl.blomqvist_beta, cl.schweizer_wolff]


def normal_rows(n, d=2, r=0.6, seed=0):
    z = np.random.default_rng(seed).standard_normal((n, d + 1))
    return np.sqrt(r) * z[:, :1] + np.sqrt(1 - r) * z[:, 1:]


@pytest.mark.parametrize("decimals", [0, 12])
def test_tau_and_rho_follow_their_definitions(decimals):
    x = normal_rows(60).round(decimals)
    a, b = np.sign([p - q for p, q in combinations(x, 2)]).T
    assert cl.kendall_tau(x) == pytest.approx(a @ b / np.sqrt((a @ a) * (b @ b)))
    assert cl.spearman_rho(x) == pytest.approx(stats.spearmanr(x).statistic)


def test_beta_and_sigma_follow_their_definitions():
    n = 40
    x = normal_rows(n, r=0.2)
    assert cl.blomqvist_beta(x) == pytest.approx(np.sign(x - np.median(x, axis=0)).prod(1).mean())
    p, q = stats.rankdata(x, axis=0).T
    grid = range(1, n + 1)
    gaps = [np.mean((p <= i) & (q <= j)) - i * j / n**2 for i in grid for j in grid]
    assert cl.schweizer_wolff(x) == pytest.approx(12 * np.abs(gaps).sum() / (n**2 - 1))


def test_large_normal_sample_approaches_the_closed_forms():
    r, n = 0.6, 40_000
    tau, rho = 2 / np.pi * np.arcsin(r), 6 / np.pi * np.arcsin(r / 2)
    gamma = 2 / np.pi * (np.arcsin((1 + r) / 2) - np.arcsin((1 - r) / 2))
    found = [measure(normal_rows(n, r=r)) for measure in PAIRWISE]
    assert found == pytest.approx([tau, rho, gamma, tau, rho], abs=3 / np.sqrt(n))


@pytest.mark.parametrize("measure", PAIRWISE)
@pytest.mark.parametrize("n", [2, 3, 10, 11])
def test_monotone_data_reach_the_bounds(measure, n):
    t = np.arange(n)
    assert measure(np.c_[t, np.exp(t)]) == pytest.approx(1)
    assert measure(np.c_[t, -t]) == pytest.approx(1 if measure is cl.schweizer_wolff else -1)


@pytest.mark.parametrize("measure", PAIRWISE)
def test_matrices_invariance_and_reflection_with_ties(measure):
    x = normal_rows(51, 3).round(1)
    matrix = measure(x)
    assert isinstance(measure(x[:, :2]), float)
    assert matrix[2, 0] == pytest.approx(measure(x[:, [0, 2]]))
    np.testing.assert_array_equal(matrix.diagonal(), 1)
    np.testing.assert_allclose(measure(np.exp(x)[::-1]), matrix)
    sign = 1 if measure is cl.schweizer_wolff else -1
    assert measure(x[:, :2] * [1, -1]) == pytest.approx(sign * matrix[0, 1])


def test_heavy_ties_are_not_mistaken_for_dependence():
    column = [0] * 9 + [1]
    x = [[a, b] for a in column for b in column]
    for measure in cl.kendall_tau, cl.spearman_rho, cl.blomqvist_beta, cl.schweizer_wolff:
        assert measure(x) == pytest.approx(0, abs=1e-12)
    assert cl.corner_dependence(x, 0.2) == pytest.approx([0.2] * 4)


@pytest.mark.parametrize("level", [0.01, 0.07, 0.29, 0.5])
def test_corners_are_conditional_frequencies(level):
    x = normal_rows(99, 3, r=0.2)
    u = stats.rankdata(x, axis=0) / 100
    small, large = u <= level, stats.rankdata(-x, axis=0) / 100 <= level
    pairs = [(small, small), (large, large), (small, large), (large, small)]
    expected = [b[a[:, 0], 2].mean() for a, b in pairs]
    assert [each[0, 2] for each in cl.corner_dependence(x, level)] == pytest.approx(expected)
    assert cl.tail_dependence(x[:, [0, 2]], level) == pytest.approx(expected[:2])
    assert [each[1, 1] for each in cl.corner_dependence(x, level)] == [1, 1, 0, 0]


def test_many_levels_give_a_curve():
    x = normal_rows(200, 3)
    assert cl.tail_dependence(x, [0.1, 0.2]).lower.shape == (2, 3, 3)
    curve = cl.tail_dependence(x[:, :2], [0.1, 0.2]).upper
    assert curve.tolist() == [cl.tail_dependence(x[:, :2], t).upper for t in (0.1, 0.2)]


@pytest.mark.parametrize("level", [0, 0.001, 0.95, -1, np.nan])
def test_a_level_without_a_tail_is_refused(level):
    with pytest.raises(ValueError, match=r"must lie in \[1/101, 0.5\]"):
        cl.tail_dependence(normal_rows(100), level)


def test_kendall_distribution_of_independent_columns():
    t = np.array([0.05, 0.3, 0.7, 1])
    x = normal_rows(20_000, r=0)
    np.testing.assert_allclose(cl.kendall_distribution(x, t), t - t * np.log(t), atol=0.01)
    assert isinstance(cl.kendall_distribution(x[:50], 0.5), float)


def test_kendall_distribution_has_the_mean_that_tau_implies():
    x = normal_rows(30)
    mean = 1 - cl.kendall_distribution(x, (np.arange(29) + 0.5) / 29).mean()
    assert 4 * mean - 1 == pytest.approx(cl.kendall_tau(x))


@pytest.mark.parametrize("measure", [*PAIRWISE, cl.multivariate_tau])
@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([[1, 2], [2, np.nan], [3, 1]], "column 1 has a missing value"),
        ([[1, 2], [1, 3]], "column 0 is constant"),
        ([1, 2, 3], "must be a table"),
    ],
)
def test_bad_tables_are_refused(measure, data, message):
    with pytest.raises(ValueError, match=message):
        measure(data)
