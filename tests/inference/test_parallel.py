import io
import sys
from concurrent.futures import ThreadPoolExecutor
from operator import methodcaller
from types import SimpleNamespace

import numpy as np
import pytest

from copulab.inference import parallel
from copulab.inference.parallel import replicate

draw = methodcaller("random")


def test_results_do_not_depend_on_the_workers():
    expected = replicate(draw, 205, rng=1)
    assert len(set(expected)) == 205
    assert replicate(draw, 205, rng=1, workers=2) == expected
    with ThreadPoolExecutor(3) as pool:
        assert replicate(draw, 205, rng=1, workers=pool.map) == expected

        def futures(f, items):
            return [pool.submit(f, item) for item in items]

        assert replicate(draw, 205, rng=1, workers=futures) == expected


def test_a_generator_moves_on_between_calls():
    rng = np.random.default_rng(1)
    assert replicate(draw, 3, rng) == replicate(draw, 3, 1) != replicate(draw, 3, rng)


def test_work_that_cannot_travel_runs_here():
    with pytest.warns(UserWarning, match="running on one process"):
        assert replicate(lambda rng: rng.random(), 4, 1, workers=2) == replicate(draw, 4, 1)


def test_work_defined_in_a_notebook_runs_here(monkeypatch):
    def task(rng):
        return rng.random()

    task.__module__, task.__qualname__ = "__main__", "task"
    monkeypatch.setitem(sys.modules, "__main__", SimpleNamespace(task=task))
    with pytest.warns(UserWarning, match="defined in this notebook"):
        assert replicate(task, 4, 1, workers=2) == replicate(draw, 4, 1)


@pytest.mark.parametrize("workers", [0, -2, 1.5, True, "2"])
def test_bad_workers(workers):
    with pytest.raises(ValueError, match="workers must be"):
        replicate(draw, 3, 1, workers)


@pytest.mark.parametrize(
    ("live", "patience", "shown"), [(True, 0, True), (True, 1e6, False), (False, 0, False)]
)
def test_the_bar_is_for_long_runs_in_a_live_notebook(monkeypatch, live, patience, shown):
    kernel = SimpleNamespace(get_parent=lambda: {"content": {"allow_stdin": live}})
    ipython = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=kernel))
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    monkeypatch.setattr(parallel, "_PATIENCE", patience)
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    replicate(draw, 5, 1, description="Working")
    assert ("Working" in sys.stderr.getvalue()) == shown
