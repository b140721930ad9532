import mpmath as mp
import numpy as np
import pytest

import copulab as cl

FORMULAS = {
    cl.Clayton(2): lambda u, v: (u**-2 + v**-2 - 1) ** -0.5,
    cl.Clayton(25): lambda u, v: (u**-25 + v**-25 - 1) ** (-mp.mpf(1) / 25),
    cl.Gumbel(3): lambda u, v: mp.exp(-mp.cbrt((-mp.log(u)) ** 3 + (-mp.log(v)) ** 3)),
    cl.Frank(5): lambda u, v: -mp.log1p(mp.expm1(-5 * u) * mp.expm1(-5 * v) / mp.expm1(-5)) / 5,
    cl.FGM(-1): lambda u, v: u * v * (1 - (1 - u) * (1 - v)),
    cl.MarshallOlkin(0.25, 0.5): lambda u, v: min(u**0.75 * v, u * v**0.5),
    cl.MinMax(3): lambda u, v: v - max(mp.cbrt(1 - u) + mp.cbrt(v) - 1, 0) ** 3,
}


def test_which_axis_is_reflected():
    c = cl.Clayton(2)
    assert c.reflect(0).cdf([0.3, 0.6]) == pytest.approx(0.088261312, abs=1e-9)
    assert c.reflect(1).cdf([0.3, 0.6]) == pytest.approx(0.052774307, abs=1e-9)


def test_reflections_compose():
    c = cl.Clayton(2, dim=3)
    assert c.reflect(0, 1).reflect(1, 2) == c.reflect(2, 0)
    assert c.survival().survival() == c == c.reflect()


def test_reflection_moves_the_tails():
    lower = cl.Clayton(1).tail_dependence().lower
    assert cl.Clayton(1).survival().corner_dependence() == cl.Corners(upper=lower)
    assert cl.Clayton(1).reflect(0).corner_dependence() == cl.Corners(lower_right=lower)
    matrix = cl.Clayton(1, dim=3).reflect(0).corner_dependence()
    assert matrix.lower_right[0, 1] == matrix.upper_left[1, 0] == matrix.lower[1, 2] == lower


@pytest.mark.parametrize("c", FORMULAS, ids=repr)
def test_reflected_cdfs_keep_nine_digits_in_the_corners(c):
    small = 10 ** np.random.default_rng(0).uniform(-12, 0, (25, 2))
    formula = FORMULAS[c]
    with mp.workdps(700):
        for point in [*small, [1e-9, 0.7], [0.999, 1e-6]]:
            u, v = map(mp.mpf, point)
            exact = {
                (0,): v - formula(1 - u, v),
                (1,): u - formula(u, 1 - v),
                (0, 1): u + v - 1 + formula(1 - u, 1 - v),
            }
            for axes, value in exact.items():
                got = c.reflect(*axes).cdf(point)
                assert got == pytest.approx(float(value), rel=1e-9, abs=1e-290), (axes, point)


@pytest.mark.parametrize("u", [0.25, 0.1, 0.83])
def test_a_reflected_conditional_cdf_counts_the_atom_at_its_argument(u):
    c = cl.MarshallOlkin(0.5, 0.5).reflect(1)
    # Given U = u, the original puts the mass sqrt(u) / 2 on V = u, and none of the rest near it.
    below, at, above = c.conditional_cdf([[u, 1 - u + step] for step in (-1e-9, 0, 1e-9)])
    assert at == pytest.approx(above, abs=1e-7)
    assert at - below == pytest.approx(u**0.5 / 2, abs=1e-7)
