import numpy as np
import pytest
from scipy import stats

import copulab as cl


def band(ax, t):
    """The lower and upper edge of the first band, at the threshold t."""
    x, y = ax.collections[0].get_paths()[0].vertices.T
    return y[np.isclose(x, t)].min(), y[np.isclose(x, t)].max()


def test_kendall_plot_against_counting_and_uniform_order_statistics():
    x = np.random.default_rng(0).normal(size=(30, 3))
    below = (x[None] < x[:, None]).all(axis=2).sum(axis=1)
    expected, observed = cl.plot.kendall(x, cl.Comonotone(3)).lines[-1].get_data()
    assert observed == pytest.approx(np.sort(below) / 29)
    assert expected == pytest.approx(np.arange(1, 31) / 31, abs=1e-3)


def test_expected_order_statistics_under_independence_match_simulation():
    rng = np.random.default_rng(0)
    simulated = np.sort(rng.random((50_000, 20)) * rng.random((50_000, 20))).mean(axis=0)
    expected = cl.plot.kendall(rng.random((20, 2))).lines[-1].get_xdata()
    assert expected == pytest.approx(simulated, abs=3e-3)


def test_kendall_plot_tells_the_right_family_from_a_wrong_one():
    data = cl.Clayton(2).sample(20_000, rng=0)
    right, wrong = (cl.plot.kendall(data, c).lines[-1] for c in (cl.Clayton(2), cl.Gumbel(2)))
    assert np.abs(np.diff(right.get_xydata())).max() < 0.02
    assert np.abs(np.diff(wrong.get_xydata())).max() > 0.05


def test_exceedance_of_a_model_is_its_formula_in_both_tails():
    t, p = cl.plot.exceedance(cl.Clayton(2)).lines[0].get_data()
    diagonal = (2 * t**-2 - 1) ** -0.5
    assert p == pytest.approx(np.where(t <= 0.5, diagonal / t, (1 - 2 * t + diagonal) / (1 - t)))


@pytest.mark.parametrize(
    ("tail", "axes"),
    [("lower", ()), ("upper", (0, 1)), ("upper_left", (1,)), ("lower_right", (0,))],
)
def test_each_corner_is_the_one_named(tail, axes):
    copula = cl.Clayton(2).reflect(*axes)
    ax = cl.plot.exceedance(copula.sample(20_000, rng=0), copula, tail=tail, smallest=0.02)
    for line in ax.lines:
        assert line.get_ydata()[0] == pytest.approx(2**-0.5, abs=0.08)


def test_the_band_of_data_is_wilsons_interval():
    data = cl.Gumbel(2).sample(999, rng=0)
    both = int((stats.rankdata(data, axis=0) <= 100).all(axis=1).sum())
    want = stats.binomtest(both, 100).proportion_ci(0.9, method="wilson")
    ax = cl.plot.exceedance(data, tail="lower", smallest=0.1005, confidence=0.9)
    assert band(ax, 0.1005) == pytest.approx(tuple(want))


def test_the_band_of_a_model_covers_samples_from_it():
    copula, rng = cl.Clayton(1), np.random.default_rng(0)
    low, high = band(cl.plot.exceedance(copula, tail="lower", n=500, smallest=0.1), 0.1)
    ranks = stats.rankdata(copula.sample(500 * 400, rng).reshape(400, 500, 2), axis=1)
    shares = (ranks <= 50).all(axis=2).sum(axis=1) / 50
    assert 0.95 <= np.mean((low <= shares) & (shares <= high))
    assert high - low < 6 * shares.std()


def test_labels_and_tails_emptied_by_ties():
    tied = np.random.default_rng(0).integers(3, size=(200, 2))
    ax = cl.plot.exceedance(tied, cl.FGM(0), cl.FGM(1), cl.Frank(1), {"mine": cl.Joe(2)})
    labels = [text.get_text() for text in ax.get_legend().texts]
    assert labels == ["data", "FGM(theta=0.0)", "FGM(theta=1.0)", "Frank", "mine"]
    assert np.isnan(ax.lines[0].get_ydata()[0])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cl.plot.exceedance(), "at least one"),
        (lambda: cl.plot.exceedance(cl.FGM(0), tail="left"), "tail must be one of"),
        (lambda: cl.plot.exceedance(cl.FGM(0), confidence=95), "between 0 and 1, got 95"),
        (lambda: cl.plot.kendall(np.eye(3), cl.FGM(0)), "copula of 3 dimensions"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
