import pytest

import copulab as cl


def test_the_signs_at_the_corners_add_up_to_the_volume():
    def function(u, v):
        return u * v * (1 + 3 * (1 - u) * (1 - v))

    check = cl.check_copula(function)
    ax = cl.plot.offending_box(check)
    terms = [function(*t.get_position()) * (1 if t.get_text() == "+" else -1) for t in ax.texts]
    assert sum(terms) == pytest.approx(check.volume)
    assert ax.patches[0].get_bbox().extents == pytest.approx([*check.lower, *check.upper])


def test_a_faulty_point_is_ringed():
    ax = cl.plot.offending_box(cl.check_copula(lambda u, v: u * v * v))
    assert ax.lines[0].get_xydata().tolist() == [[1, 0.5]]
    assert "margin" in ax.get_title()


def test_a_cube_has_twelve_edges():
    ax = cl.plot.offending_box(cl.check_copula(lambda u, v, w: max(u + v + w - 2, 0), grid=4))
    assert len(ax.lines) == 12


def test_a_copula_has_no_offending_box():
    with pytest.raises(ValueError, match="no offending box"):
        cl.plot.offending_box(cl.check_copula(cl.FGM(1)))
