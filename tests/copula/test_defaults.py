"""A family that gives only its cdf must agree with the closed forms of the same family."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import copulab as cl

U = np.random.default_rng(0).uniform(0.03, 0.97, (30, 3))


class OnlyCdf(cl.Copula):
    def __init__(self, known):
        self.known, self.dim = known, known.dim

    def _cdf(self, point):
        return self.known.cdf(point.value.T)


SMOOTH = [cl.FGM(-0.8), cl.Clayton(3), cl.Gumbel(2), cl.Frank(-6), cl.MinMax(4), cl.Triangular()]
SINGULAR = [
    cl.Comonotone(),
    cl.Countermonotone(),
    cl.Frechet(0.35, 0.25),
    cl.MarshallOlkin(0.3, 0.8),
    *map(cl.Shift, np.random.default_rng(1).random(6)),
]


@pytest.mark.parametrize("c", SMOOTH + SINGULAR, ids=repr)
def test_measures(c):
    plain, tolerance = OnlyCdf(c), 1e-4 if c.singular else 1e-6
    assert plain.kendall_tau() == pytest.approx(c.kendall_tau(), abs=tolerance)
    assert plain.spearman_rho() == pytest.approx(c.spearman_rho(), abs=tolerance)
    assert_allclose(plain.corner_dependence(), c.corner_dependence(), atol=1e-4)
    t = [0.1, 0.45, 0.9]
    assert_allclose(plain.kendall_distribution(t), c.kendall_distribution(t), atol=1e-4)


@pytest.mark.parametrize("c", SMOOTH, ids=repr)
def test_density_and_conditioning(c):
    plain, u = OnlyCdf(c), U[:, :2]
    assert_allclose(plain.pdf(u), c.pdf(u), rtol=1e-4, atol=1e-5)
    for given in 0, 1:
        assert_allclose(plain.conditional_cdf(u, given), c.conditional_cdf(u, given), atol=1e-7)
        assert_allclose(plain.conditional_ppf(*u.T, given), c.conditional_ppf(*u.T, given), 1e-6)


def test_general_recursion_in_three_dimensions():
    c = cl.Clayton(1.5, dim=3)
    assert_allclose(OnlyCdf(c).inverse_rosenblatt(U), c.inverse_rosenblatt(U), atol=1e-4)


def test_concordance_of_the_three_basic_copulas():
    basic = cl.Comonotone(), cl.Independence(), cl.Countermonotone()
    table = [[cl.concordance(a, b) for b in basic] for a in basic]
    assert_allclose(table, [[1, 1 / 3, 0], [1 / 3, 0, -1 / 3], [0, -1 / 3, -1]], atol=1e-6)


@pytest.mark.parametrize(("a", "b"), [(0.3, 0.302), (0.1, 0.75), (0.5, 0.49)])
def test_concordance_of_two_shifts_against_an_integral_along_one(a, b):
    u = (np.arange(200_000) + 0.5) / 200_000
    exact = 4 * cl.Shift(a).cdf(np.column_stack([u, (u + b) % 1])).mean() - 1
    assert cl.concordance(cl.Shift(a), cl.Shift(b)) == pytest.approx(exact, abs=1e-4)


def test_gamma_beta_and_sigma():
    c = cl.FGM(-0.6)
    got = c.gini_gamma(), c.blomqvist_beta(), c.schweizer_wolff()
    assert_allclose(got, [4 * -0.6 / 15, -0.6 / 4, 0.6 / 3], atol=1e-9)
    assert cl.Frechet(0.5, 0.5).schweizer_wolff() == pytest.approx(1 / 4, abs=1e-6)


def test_dual_and_co_copula():
    c, (u, v) = cl.MarshallOlkin(0.3, 0.8), U[:, :2].T
    assert_allclose(c.dual(U[:, :2]), u + v - c.cdf(U[:, :2]))
    assert_allclose(c.co_copula(U[:, :2]), 1 - c.cdf(1 - U[:, :2]))
    assert_allclose(cl.Independence(3).dual(U), 1 - (1 - U).prod(axis=1))
