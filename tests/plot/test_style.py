import subprocess
import sys

import matplotlib as mpl
import numpy as np
import pytest

import copulab as cl


def test_importing_and_drawing_leave_global_settings_alone():
    code = """
import matplotlib as mpl
mpl.use("agg")
before = dict(mpl.rcParams)
import copulab as cl
cl.plot.scatter(cl.FGM(1), 10), cl.plot.surface(cl.FGM(1), grid=3)
assert dict(mpl.rcParams) == before
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_use_style_sets_the_colour_cycle():
    with mpl.rc_context():
        cl.plot.use_style()
        assert mpl.colors.same_color("C1", cl.plot.COLOURS["red"])


@pytest.mark.parametrize(
    ("size", "shape"), [((), ()), ((3,), (3,)), ((4,), (4,)), ((5,), (5,)), ((2, 3), (2, 3))]
)
def test_panels_fit_the_column_and_leave_no_spare_axes(size, shape):
    axes = cl.plot.panels(*size)
    figure = np.ravel(axes)[0].figure
    assert np.shape(axes) == shape
    assert len(figure.axes) == np.size(axes)
    assert figure.get_figwidth() <= 7.5


def test_no_panels_is_an_error():
    with pytest.raises(ValueError, match="at least 1, got 0"):
        cl.plot.panels(0)
