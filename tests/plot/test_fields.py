import numpy as np
import pytest
from scipy import stats

import copulab as cl


def curve(ax):
    """The points along the one level curve that was asked for."""
    path = ax.collections[1].get_paths()[0]
    return path.vertices[path.codes != path.CLOSEPOLY].T


def test_level_curve_of_independence_is_a_hyperbola():
    u, v = curve(cl.plot.contour(cl.Independence(), "cdf", levels=[0.3]))
    assert u * v == pytest.approx(0.3, abs=1e-3)


def test_gaussian_density_on_the_normal_scale_is_the_bivariate_normal():
    law = stats.multivariate_normal(cov=[[1, 0.6], [0.6, 1]])
    ax = cl.plot.contour(cl.Gaussian(0.6), scale="normal", levels=[0.05])
    assert law.pdf(curve(ax).T) == pytest.approx(0.05, rel=0.01)


def test_axes_are_not_swapped():
    joint = cl.JointDistribution(cl.Independence(), [stats.expon(), stats.norm()])
    x, y = curve(cl.plot.contour(joint, levels=[0.1]))
    assert np.exp(-x) * stats.norm.pdf(y) == pytest.approx(0.1, rel=0.01)


@pytest.mark.parametrize("scale", ["uniform", "normal"])
@pytest.mark.parametrize("copula", [cl.Clayton(200), cl.Clayton(-0.8), cl.Triangular()], ids=repr)
def test_unbounded_and_vanishing_densities_draw_without_warnings(copula, scale):
    flat, solid = cl.plot.panels(2)
    cl.plot.contour(copula, scale=scale, ax=flat)
    solid = cl.plot.surface(copula, scale=scale, grid=15, ax=solid)
    flat.figure.canvas.draw()
    assert flat.figure.axes == [flat, solid]
    assert 0 < solid.get_zlim()[1] < np.inf


def test_a_flat_density_and_a_cut_peak_say_so():
    assert cl.plot.contour(cl.Independence()).texts[0].get_text() == "1\neverywhere"
    assert cl.plot.surface(cl.Clayton(2)).get_zlabel() == "density, cut at 6"
    assert cl.plot.surface(cl.FGM(1)).get_zlabel() == "density"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cl.plot.contour(cl.Comonotone()), 'singular.*kind="cdf".*scatter'),
        (lambda: cl.plot.surface(cl.Independence(3)), "3 dimensions"),
        (lambda: cl.plot.contour(cl.FGM(1), "density"), "kind must be one of"),
        (lambda: cl.plot.contour(cl.FGM(1), levels=[2, 1]), "increasing"),
        (lambda: cl.plot.contour(np.eye(2)), "must be a copula"),
        (lambda: cl.plot.surface(cl.FGM(1), ax=cl.plot.scatter(cl.FGM(1))), "empty panel"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
