import numpy as np
import pandas as pd
import pytest
from scipy import stats

import copulab as cl

DATA = np.array([[10.0, 7, 1], [30, 5, 3], [20, 9, 2]])


def dots(ax, layer=0):
    return np.asarray(ax.collections[layer].get_offsets())


def test_scatter_draws_the_copulas_own_sample_on_the_given_axes():
    ax = cl.plot.panels()
    assert cl.plot.scatter(cl.Clayton(2), 50, rng=3, method="frailty", ax=ax) is ax
    assert np.array_equal(dots(ax), cl.Clayton(2).sample(50, 3, "frailty"))
    assert ax.get_xlim() == ax.get_ylim() == (0, 1)


def test_scales_of_data():
    ranks = np.array([[1, 2], [3, 1], [2, 3]]) / 4
    for scale, want in (None, DATA[:, :2]), ("uniform", ranks), ("normal", stats.norm.ppf(ranks)):
        assert dots(cl.plot.scatter(DATA, pair=(0, 1), scale=scale)) == pytest.approx(want)


def test_a_joint_distribution_keeps_or_loses_its_margins():
    joint = cl.JointDistribution(cl.FGM(1), [stats.expon(), stats.norm()])
    u, x = dots(cl.plot.scatter(joint, 20, scale="uniform")), dots(cl.plot.scatter(joint, 20))
    assert x[:, 0] == pytest.approx(-np.log1p(-u[:, 0]))


def test_no_point_falls_outside_the_normal_scale():
    ax = cl.plot.scatter(cl.Independence(), 100_000, scale="normal")
    assert 4 < np.abs(dots(ax)).max() < ax.get_xlim()[1]


def test_histograms_count_every_point_and_leave_the_neighbour_alone():
    left, right = cl.plot.panels(2)
    cl.plot.scatter(np.random.default_rng(0).normal(size=(300, 2)), margins=True, ax=left)
    left.figure.canvas.draw()
    assert [side.patches[0].get_data().values.sum() for side in left.child_axes] == [300, 300]
    assert left.child_axes[1].bbox.x1 < right.bbox.x0


def test_column_names_are_never_read_as_mathematics():
    names = [r"US$ \bad{ or A$", "_$x^$"]
    for data in pd.DataFrame(DATA[:, :2], columns=names), cl.tables.Table(names, DATA[:, :2]):
        axes = cl.plot.scatter(data), cl.plot.overlay(data, cl.FGM(0)), cl.plot.pairs(data)[0, 0]
        for ax in axes:
            ax.figure.canvas.draw()
        assert [axes[0].get_xlabel(), axes[0].get_ylabel()] == names


def test_pairs_puts_ranks_below_the_diagonal_and_tau_above():
    axes = cl.plot.pairs(DATA)
    assert dots(axes[2, 1]) == pytest.approx(np.array([[2, 1], [1, 3], [3, 2]]) / 4)
    assert [axes[0, j].texts[0].get_text() for j in (1, 2)] == ["τ = −0.33", "τ = 1.00"]


def test_overlay_ranks_the_data_only_against_a_copula():
    model = cl.Gaussian(0.5, dim=3)
    ax = cl.plot.overlay(DATA, model, 40, pair=(2, 0))
    assert np.array_equal(dots(ax), model.sample(40, 0)[:, [2, 0]])
    assert dots(ax, 1)[:, 0] == pytest.approx([0.25, 0.75, 0.5])
    joint = cl.JointDistribution(model, [stats.norm()] * 3)
    assert np.array_equal(dots(cl.plot.overlay(DATA, joint, 40, pair=(0, 1)), 1), DATA[:, :2])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cl.plot.scatter(DATA), "3 variables: choose two"),
        (lambda: cl.plot.scatter(DATA, pair=(0, 3)), "from 0 to 2"),
        (lambda: cl.plot.scatter(cl.FGM(0), scale="log"), "scale must be one of"),
        (lambda: cl.plot.scatter([[1, 2], [np.nan, 3]]), "missing value"),
        (lambda: cl.plot.overlay(DATA, cl.FGM(0)), "3 columns, but the model has 2"),
        (lambda: cl.plot.pairs(DATA, ax=cl.plot.panels(2, 2)), "array of Axes"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
