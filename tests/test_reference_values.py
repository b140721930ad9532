"""Values of cdf, log density and conditional cdf, computed with 40 to 900 digits.

In ``values.csv``, parameters and points are separated by spaces. Student's parameters are the
correlation, then the degrees of freedom, and the conditional cdf is that of U2 given U1.
"""

import csv
from pathlib import Path

import pytest

import copulab as cl

with (Path(__file__).parent / "data" / "values.csv").open(encoding="utf-8", newline="") as file:
    ROWS = list(csv.DictReader(file))


def test_table_is_complete():
    assert len(ROWS) == 792


@pytest.mark.parametrize("row", ROWS, ids=lambda row: "-".join(list(row.values())[:4]))
def test_reference_value(row):
    params, point = ([float(x) for x in row[key].split()] for key in ("params", "point"))
    dim = {"dim": len(point)} if len(point) > 2 else {}
    got = getattr(getattr(cl, row["family"])(*params, **dim), row["quantity"])(point)
    value, rtol, atol = (float(row[key]) for key in ("value", "rtol", "atol"))
    assert got == value or abs(got - value) <= atol + rtol * abs(value)
