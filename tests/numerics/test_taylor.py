"""Taylor arithmetic against mpmath's derivatives."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from copulab.numerics.taylor import NotDifferentiable, taylor

NAMES = [
    "exp",
    "expm1",
    "log",
    "log1p",
    "sqrt",
    "cbrt",
    "sin",
    "cos",
    "tan",
    "sinh",
    "cosh",
    "tanh",
]
PAIRS = {name: (getattr(np, name), getattr(mp, name)) for name in NAMES} | {
    "arctan": (np.arctan, mp.atan),
    "powers": (lambda x: 2**x + x**x - abs(-x) ** -1.5,) * 2,
    "clip": (lambda x: np.clip(np.square(x), 0, 9) * np.reciprocal(x), lambda x: x),
}


@pytest.mark.parametrize("name", PAIRS)
def test_rules(name):
    f, exact = PAIRS[name]

    def inner(x):
        return (1 + x * x) / (3 - x)

    with mp.workdps(40):
        expected = mp.taylor(lambda e: exact(inner(mp.mpf(0.7) + e / 2)), 0, 8)
    got = taylor(lambda x: f(inner(x)), np.array([0.7]), np.array([0.5]), 8)
    assert_allclose(got[:, 0], np.array(expected, dtype=float), rtol=1e-11)


@pytest.mark.parametrize("f", [np.floor, np.asarray, np.sum, float])
def test_unsupported_functions_are_named(f):
    with pytest.raises(NotDifferentiable, match="cannot differentiate"):
        taylor(f, np.ones(2), np.ones(2), 2)
