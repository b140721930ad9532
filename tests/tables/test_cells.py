import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from copulab.tables.cells import date_readings, number, numbers

POINT = {"−1.5": -1.5, "(1,200.50)": -1200.5, "$(3)": -3, "-$4": -4, "5-": -5, "1.1%": 0.011}
POINT |= {"1'234.5": 1234.5, "12,34,567": 1234567, "1E-3": 0.001, ".5": 0.5, "(2.5%)": -0.025}
COMMA = {"1.234,5": 1234.5, "1\u202f234,5\xa0€": 1234.5, "-0,5 %": -0.005, "1,5E+03": 1500}


@pytest.mark.parametrize(("mark", "cases"), [(".", POINT), (",", COMMA)])
def test_spellings_of_numbers(mark, cases):
    assert {text: number(text, mark) for text in cases} == cases


@pytest.mark.parametrize(
    "text",
    ["1,2,3", "1.2.3", "1_000", "inf", "1e999", "--1", "(1", "(-1)", "1 2", "<5", "1-2", "5k"],
)
def test_near_misses_are_not_numbers(text):
    assert all(math.isnan(numbers([text], mark)[0]) for mark in ".,")


@settings(derandomize=True, max_examples=300)
@given(st.text("0123456789.,-+e|", max_size=6), st.sampled_from(".,"))
def test_the_fast_route_agrees_with_the_general_one(text, mark):
    np.testing.assert_equal(numbers([text], mark), [number(text, mark)])


@pytest.mark.parametrize(
    "text", ["2024-03-15", "15/03/2024", "3/15/24", "15.3.2024", "15-Mar-24", "20240315", "45366"]
)
def test_spellings_of_dates(text):
    assert [str(reading[0]) for reading in date_readings([text])] == ["2024-03-15"]


def test_day_and_month_can_be_ambiguous():
    assert len(date_readings(["01/02/2024", "02/02/2024"])) == 2
    assert date_readings(["2024-01-01", "soon"]) == []
