import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from copulab.numerics import logs
from copulab.numerics.probability import Prob
from copulab.numerics.quadrature import integrate, integrate_square
from copulab.numerics.roots import invert_cdf


@pytest.mark.parametrize("x", [1e-200, 1e-9, 0.5, 0.8, 30, 700])
def test_log_helpers_against_high_precision(x):
    with mp.workdps(400), np.errstate(all="ignore"):
        e = mp.exp(mp.mpf(x))
        got = [logs.log1mexp(-x), logs.log1pexp(x), logs.log1pexp(-x), logs.logexpm1(x)]
        exact = [mp.log(1 - 1 / e), mp.log(1 + e), mp.log(1 + 1 / e), mp.log(e - 1)]
    assert_allclose(got, np.array(exact, dtype=float), rtol=1e-14)


@pytest.mark.parametrize("z", [-600, -40, -1, 0.3, 40, 600])
def test_every_form_of_a_probability_keeps_its_digits(z):
    with mp.workdps(400), np.errstate(all="ignore"):
        p = 1 / (1 + mp.exp(-mp.mpf(z)))
        exact = {"value": p, "bar": 1 - p, "log": mp.log(p), "log_bar": mp.log(1 - p)}
        exact = {name: np.array([float(x)]) for name, x in exact.items()}
        small = "value" if z < 0 else "bar"
        for given in ["log"], ["log_bar"], [small], ["value", "bar"]:
            made = Prob(**{name: exact[name] for name in given})
            stacked = Prob.stack([made, Prob(np.array([0.5]))])[0]
            for name, value in exact.items():
                assert_allclose([getattr(made, name), getattr(stacked, name)], [value] * 2, 1e-12)


def test_integrals_with_jumps_anywhere():
    at = np.random.default_rng(0).random(50)
    got = integrate(lambda x, i: np.exp(x) * (x > at[i]), np.tile([0.0, 1], (50, 1)), atol=1e-12)
    assert_allclose(got, np.e - np.exp(at), atol=1e-9)


def test_area_of_a_quarter_disc():
    area = integrate_square(lambda u: 1.0 * ((u**2).sum(axis=0) < 1))
    assert area == pytest.approx(np.pi / 4, abs=1e-6)


def test_inverting_a_cdf_in_both_tails():
    level = Prob.from_log_odds(np.array([-500.0, -3, 0, 3, 500]))
    with np.errstate(all="ignore"):
        x = invert_cdf(lambda x: Prob(log=2 * x.log), level)
    assert_allclose(x.log, level.log / 2, rtol=1e-11)
