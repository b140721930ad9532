import pickle

import numpy as np
import pytest

from copulab.tables import Table

DATES = np.arange("2024-01-01", "2024-01-13", dtype="datetime64[D]")
TABLE = Table(["a", "b"], np.arange(24).reshape(12, 2), DATES, left_out={"note": "it holds text"})


def test_a_table_acts_as_an_array():
    assert np.asarray(TABLE).shape == (12, 2)
    assert np.mean(TABLE) == 11.5
    assert TABLE[:, 1].tolist() == TABLE["b"].tolist()
    assert pickle.loads(pickle.dumps(TABLE)).names == ["a", "b"]


def test_selections_keep_their_names_and_dates():
    part = TABLE[TABLE["a"] > 18][["b", "a"]]
    assert part.values.tolist() == [[21, 20], [23, 22]]
    assert part.names == ["b", "a"]
    assert part.dates.tolist() == DATES[-2:].tolist()


def test_a_long_table_prints_its_ends_and_what_was_left_out():
    lines = repr(TABLE).splitlines()
    assert len(lines) == 10
    assert lines[7].split() == ["2024-01-12", "22", "23"]
    assert "'note'" in lines[-1]


def test_mistakes_name_the_cause():
    with pytest.raises(KeyError, match="columns are a, b"):
        TABLE["c"]
    with pytest.raises(ValueError, match=r"shape \(n, 1\)"):
        Table(["a"], [[1, 2]])
    with pytest.raises(ValueError, match="must differ"):
        Table(["a", "a"], [[1, 2]])
    with pytest.raises(ValueError, match="one entry"):
        Table(["a"], [[1]], DATES)
