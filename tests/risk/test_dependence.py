import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import copulab as cl
from copulab.risk import iman_conover, nearest_correlation


def invalid(d, seed):
    upper = np.triu(np.random.default_rng(seed).uniform(-1, 1, (d, d)), 1)
    return upper + upper.T + np.eye(d)


def test_equal_negative_correlations_move_to_their_bound():
    repaired = nearest_correlation(np.full((4, 4), -0.9) + 1.9 * np.eye(4))
    assert_allclose(repaired[np.triu_indices(4, 1)], -1 / 3, atol=1e-7)


def test_the_repair_agrees_with_direct_minimisation():
    def corr(x):
        rows = x.reshape(5, 5) / np.linalg.norm(x.reshape(5, 5), axis=1, keepdims=True)
        return rows @ rows.T

    a = invalid(5, 0)
    best = optimize.minimize(lambda x: ((corr(x) - a) ** 2).sum(), np.eye(5).ravel(), tol=1e-9)
    assert_allclose(nearest_correlation(a), corr(best.x), atol=1e-5)


@pytest.mark.parametrize("matrix", [np.ones((3, 3)), *(invalid(d, d) for d in (4, 10, 50))])
def test_the_result_has_gaussian_and_student_densities(matrix):
    r = nearest_correlation(matrix)
    assert_array_equal(r, r.T)
    assert (np.diag(r) == 1).all()
    for copula in (cl.Gaussian(r), cl.Student(r, 4)):
        assert np.isfinite(copula.logpdf(copula.sample(5, rng=0))).all()


def test_a_valid_matrix_is_unchanged_and_the_floor_is_kept():
    assert nearest_correlation([[1, 0.3], [0.3, 1]]).tolist() == [[1, 0.3], [0.3, 1]]
    r = nearest_correlation(invalid(8, 1), min_eigenvalue=0.05)
    assert np.linalg.eigvalsh(r)[0] == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [([[1, 0.2], [0.3, 1]], "symmetric"), ([[1, 0]], "square"), ([[np.nan]], "NaN"), ([], "empty")],
)
def test_bad_matrices_are_refused(matrix, message):
    with pytest.raises(ValueError, match=message):
        nearest_correlation(matrix)


def test_reordering_keeps_the_margins_and_takes_the_ranks_of_the_copula():
    samples = np.random.default_rng(0).lognormal(size=(500, 3))
    before, copula = samples.copy(), cl.Clayton(2, dim=3)
    joined = iman_conover(samples, copula, rng=1)
    assert_array_equal(samples, before)
    assert_array_equal(np.sort(joined, axis=0), np.sort(samples, axis=0))
    assert_array_equal(*(stats.rankdata(x, axis=0) for x in (joined, copula.sample(500, rng=1))))
    with pytest.raises(ValueError, match="3 columns but the copula has 2"):
        iman_conover(samples, cl.Clayton(2))
