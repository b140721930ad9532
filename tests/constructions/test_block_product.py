from itertools import permutations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag

import copulab as cl

LEFT, RIGHT = cl.Clayton(2).reflect(0), cl.Gumbel(2)
PRODUCT = cl.BlockProduct([LEFT, None, RIGHT])


def test_matches_a_block_diagonal_gaussian():
    a, b = [[1, 0.6], [0.6, 1]], [[1, -0.3, 0.2], [-0.3, 1, 0.5], [0.2, 0.5, 1]]
    product = cl.BlockProduct([cl.Gaussian(a), None, cl.Gaussian(b)])
    whole, u = cl.Gaussian(block_diag(a, 1, b)), np.random.default_rng(1).random((10, 6))
    assert_allclose(product.logpdf(u), whole.logpdf(u), atol=1e-10)
    assert_allclose(product.rosenblatt(u), whole.rosenblatt(u), atol=1e-10)
    assert_allclose(product.kendall_tau(), whole.kendall_tau(), atol=1e-12)
    axes = (5, 0, 3, 1)
    assert_allclose(product.margin(*axes).pdf(u[:, :4]), whole.margin(*axes).pdf(u[:, :4]))


def test_every_margin_is_the_cdf_with_ones():
    for axes in permutations(range(5), 3):
        u = np.ones(5)
        u[list(axes)] = 0.3, 0.5, 0.8
        assert PRODUCT.margin(*axes).cdf([0.3, 0.5, 0.8]) == pytest.approx(PRODUCT.cdf(u))
    assert PRODUCT.margin(3, 4) == RIGHT
    assert PRODUCT.margin(0, 4) == cl.Independence()


def test_a_shuffled_margin_keeps_its_upper_tail():
    t = 1 - 2.0**-40
    assert_allclose(PRODUCT.margin(3, 0, 4).sf([t, t, t]), (1 - t) * RIGHT.sf([t, t]), rtol=1e-9)


def test_a_given_coordinate_moves_its_own_block_only():
    u = PRODUCT.sample(4000, rng=1, given={1: 0.05})
    assert np.median(u[:, 0]) == pytest.approx(LEFT.conditional_ppf(0.5, 0.05, 1), abs=0.01)
    assert_allclose(u[:, 2:].mean(axis=0), 0.5, atol=0.02)


def test_bad_arguments():
    for copulas in [], [LEFT, 0.5], LEFT:
        with pytest.raises(ValueError, match="list of one or more"):
            cl.BlockProduct(copulas)
