import pickle

import numpy as np
import pytest
from scipy.stats import rankdata

import copulab as cl


@pytest.fixture(params=[(2, 12), (2, 0), (3, 12), (3, 0)], ids=str)
def data(request):
    d, decimals = request.param
    z = np.random.default_rng(0).standard_normal((39, d + 1))
    return (z[:, :1] + z[:, 1:]).round(decimals)


def test_probabilities_are_shares_of_rows_even_on_steps_and_faces(data):
    copula, u = cl.Empirical(data), rankdata(data, axis=0) / 40
    a, b = np.sort(np.random.default_rng(1).integers(41, size=(2, 400, 1, copula.dim)), 0) / 40
    np.testing.assert_array_equal(copula.cdf(b[:, 0]), (u <= b).all(axis=2).mean(axis=1))
    np.testing.assert_array_equal(copula.sf(a[:, 0]), (u > a).all(axis=2).mean(axis=1))
    np.testing.assert_allclose(copula.dual(a[:, 0]), (u <= a).any(axis=2).mean(axis=1))
    np.testing.assert_allclose(copula.co_copula(a[:, 0]), (u > 1 - a).any(axis=2).mean(axis=1))
    inside = ((a < u) & (u <= b)).all(axis=2).mean(axis=1)
    np.testing.assert_array_equal(copula.volume(a[:, 0], b[:, 0]), inside)


def test_margins_are_staircases():
    copula = cl.Empirical(np.random.default_rng(0).random((9, 2)))
    assert copula.cdf([[0.35, 1], [1, 0.05], [0.35, 0], [1, 1]]).tolist() == [3 / 9, 0, 0, 1]
    assert isinstance(copula.cdf([0.5, 0.5]), float)
    assert copula.cdf(np.full((4, 3, 2), 0.5)).shape == (4, 3)


def test_draws_are_rows_with_equal_chances():
    copula = cl.Empirical([[1, 5], [2, 7], [3, 6]])
    rows, counts = np.unique(copula.sample(9000, rng=1), axis=0, return_counts=True)
    np.testing.assert_array_equal(rows, copula.data)
    assert np.abs(counts - 3000).max() < 4 * np.sqrt(2000)


def test_margins_and_reflections_are_those_of_the_data(data):
    copula, flipped = cl.Empirical(data), data.copy()
    flipped[:, 0] *= -1
    assert copula.margin(1, 0) == cl.Empirical(data[:, [1, 0]])
    assert copula.reflect(0) == cl.Empirical(flipped)
    assert copula.survival().survival() == copula
    u = np.random.default_rng(2).random((50, copula.dim))
    np.testing.assert_array_equal(copula.survival().cdf(u), copula.sf(1 - u))
    np.testing.assert_array_equal(cl.Reflected(copula, [0]).cdf(u), copula.reflect(0).cdf(u))


def test_measures_are_the_samples(data):
    copula = cl.Empirical(data)
    for name in "kendall_tau", "spearman_rho", "gini_gamma", "blomqvist_beta", "schweizer_wolff":
        np.testing.assert_allclose(getattr(copula, name)(), getattr(cl, name)(data))
    for name in "tau", "rho", "gamma", "beta", "sigma":
        measure = getattr(cl, f"multivariate_{name}")
        assert measure(copula) == measure(data)
    assert copula.kendall_distribution(0.3) == cl.kendall_distribution(data, 0.3)


def test_it_is_a_value_that_depends_on_ranks_alone(data):
    copula = cl.Empirical(data)
    assert copula == cl.Empirical(np.exp(data)) == pickle.loads(pickle.dumps(copula))
    assert eval(repr(copula), vars(cl)) == copula


def test_cell_masses_put_each_row_in_its_cell():
    masses = cl.Empirical([[1, 5], [2, 7], [3, 6]])._cell_masses(3)
    np.testing.assert_allclose(3 * masses, [[1, 0, 0], [0, 0, 1], [0, 1, 0]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: c.pdf([0.5, 0.5]), "no density.*Bernstein"),
        (lambda c: c.logpdf([0.5, 0.5]), "no density"),
        (lambda c: c.conditional_cdf([0.5, 0.5]), "no conditional"),
        (lambda c: c.conditional_ppf(0.5, 0.5), "no conditional"),
        (lambda c: c.rosenblatt([0.5, 0.5]), "no conditional"),
        (lambda c: c.sample(2, given={0: 0.5}), "no conditional"),
        (lambda c: c.tail_dependence(), "finite level"),
        (lambda c: c.cdf([0.5, 1.5]), "must lie in"),
        (lambda c: c.volume([0.5, 0.5], [0.4, 1]), "must not exceed"),
    ],
)
def test_clear_errors(call, message):
    with pytest.raises(ValueError, match=message):
        call(cl.Empirical([[1, 5], [2, 7], [3, 6]]))
