import numpy as np
import pytest
from numpy.testing import assert_allclose

import copulab as cl

M, W, PI = cl.Comonotone(), cl.Countermonotone(), cl.Independence()


def test_measures_of_the_frechet_family():
    a, b = 0.5, 0.2
    c = cl.Mixture([M, W, PI], [a, b, 1 - a - b])
    assert c.kendall_tau() == pytest.approx((a - b) * (a + b + 2) / 3, abs=1e-7)
    assert c.spearman_rho() == pytest.approx(a - b)
    assert_allclose(c.corner_dependence(), [a, a, b, b])


def test_quantiles_land_exactly_on_atoms():
    c = cl.Mixture([M, W, PI], [0.5, 0.2, 0.3])
    # Given U = 0.3, the cdf jumps from 0.09 to 0.59 at 0.3, and from 0.71 to 0.91 at 0.7.
    assert c.conditional_ppf([0.1, 0.58, 0.72, 0.9], 0.3).tolist() == [0.3, 0.3, 0.7, 0.7]
    assert_allclose(c.conditional_ppf([0.03, 0.65, 0.97], 0.3), [0.1, 0.5, 0.9], rtol=1e-12)


def test_conditioning_weighs_components_by_their_densities():
    a, b, u = cl.Clayton(3, dim=3), cl.Independence(3), [0.1, 0.15, 0.4]
    odds = 0.25 * cl.Clayton(3).pdf(u[:2]) / 0.75
    expected = (odds * a.rosenblatt(u)[2] + 0.4) / (odds + 1)
    assert cl.Mixture([a, b], [0.25, 0.75]).rosenblatt(u)[2] == pytest.approx(expected)


def test_a_tie_reveals_the_singular_component():
    c = cl.Mixture([cl.Comonotone(3), cl.Independence(3)], [0.3, 0.7])
    assert (c.sample(50, rng=1, given={0: 0.2, 1: 0.2}) == 0.2).all()
    assert c.rosenblatt([0.2, 0.3, 0.6])[2] == pytest.approx(0.6)


def test_nested_singular_mixtures_condition_like_flat_ones():
    m, clayton, frank = cl.Comonotone(3), cl.Clayton(2, dim=3), cl.Frank(4, dim=3)
    nested = cl.Mixture([cl.Mixture([m, clayton], [0.5, 0.5]), frank], [0.6, 0.4])
    flat = cl.Mixture([m, clayton, frank], [0.3, 0.3, 0.4])
    u = flat.sample(30, rng=1)
    assert_allclose(nested.rosenblatt(u), flat.rosenblatt(u), atol=1e-4)


def test_inversion_moves_smoothly_with_the_weights():
    a, b = (
        cl.Mixture([cl.Clayton(2), cl.Frank(-3)], [w, 1 - w]).sample(500, 1, "inversion")
        for w in (0.5, 0.501)
    )
    assert 0 < np.abs(a - b).max() < 0.01


def test_a_component_of_no_weight_does_not_count():
    assert cl.Mixture([M, PI], [0, 1]).pdf([0.3, 0.3]) == 1


@pytest.mark.parametrize(
    ("copulas", "weights", "message"),
    [
        ([M, PI], [0.5, 0.6], "sum to 1"),
        ([M, PI], [1.5, -0.5], r"\[0, 1\]"),
        ([M, PI], [1], "need 2 weights"),
        ([M, cl.Independence(3)], [0.5, 0.5], "one dimension"),
        ([cl.Clayton], [1], "list of one or more"),
        ([], [], "list of one or more"),
    ],
)
def test_bad_arguments(copulas, weights, message):
    with pytest.raises(ValueError, match=message):
        cl.Mixture(copulas, weights)
