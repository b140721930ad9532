import datetime
import sys
import tracemalloc

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from copulab.tables import files, read_table

X = np.round(np.random.default_rng(0).normal(size=(12, 2)) * [2000, 1], 2)
NAMES = ["Société", "b"]
DAYS = [datetime.date(2024, 1, 10 + i) for i in range(12)]


def text(sep=",", cell=str, head=NAMES, label=None):
    rows = [[*([label(i)] if label else []), *map(cell, row)] for i, row in enumerate(X.tolist())]
    return "".join(sep.join(row) + "\n" for row in [head, *rows] if row)


def german(x):
    return f"{x:,.2f}".translate(str.maketrans(".,", ",."))


DATED = text(head=["date", *NAMES], label=lambda i: str(DAYS[i]))


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, **options)

    return read


@pytest.fixture
def workbook(tmp_path):
    def save(**sheets):
        book = openpyxl.Workbook()
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "data.xlsx")
        return tmp_path / "data.xlsx"

    return save


SAME = {
    **{e: text().encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    **{f"separator {s!r}": text(s) for s in ("\t", ";", "|", ", ", "   ")},
    "CRLF": text().replace("\n", "\r\n"),
    "CR": text().replace("\n", "\r"),
    "decimal commas": text(";", german),
    "quoted decimal commas": text(",", lambda x: f'"{german(x)}"'),
    "spaces in thousands": text(";", lambda x: german(x).replace(".", "\xa0") + " €"),
    "thousands": text(",", lambda x: f'"{x:,.2f}"'),
    "tabs and thousands": text("\t", lambda x: f"{x:,.2f}"),
    "accounting": text(",", lambda x: f'"$({-x:,.2f})"' if x < 0 else f'"${x:,.2f}"'),
    "percentages": text(",", lambda x: f"{100 * x:.0f}%"),
    "minus sign": text().replace("-", "−"),
    "sep line": "sep=;\n" + text(";"),
    "title": "Losses by line\n\n" + text(),
    "padded title": "Losses,\n,\n" + text(),
    "title with a year": "Losses, 2024\n" + text(),
    "metadata": "Source,Ledger\nYear,2024\n\n" + DATED,
    "units": text().replace("b\n", "b\nEUR,%\n"),
    "no units": text().replace("b\n", "b\n-,-\n"),
    "Markdown": "```csv\n" + text() + "```\n",
    "stacked header": "Price,Close,Close\n" + DATED.replace("b\n", "b\nDate,,\n"),
    "semicolons in labels": text(head=["who", *NAMES], label=lambda i: f"{i};flat"),
    "blank rows": "\n" + text().replace("\n", "\n\n,\n"),
    "trailing separators": text().replace("\n", ",,\n"),
    "footnote": text() + "\nSource: our ledger\n",
    "comments": "# made today\n" + text() + "# the end\n",
    "numpy header": "# " + text(" "),
    "dates": DATED,
    "labels": text(head=["who", *NAMES], label=lambda i: f'"Smith; J,\nflat {i}"'),
    "R row names": text(" ", label=lambda i: f'"r{i}"'),
}


@pytest.mark.parametrize("case", SAME)
def test_the_same_table_however_it_is_saved(read, case):
    table = read(SAME[case])
    assert table.names == NAMES
    assert_array_equal(table.values, X)


@pytest.mark.parametrize(
    "content", [text(head=[]), text(";", german, []), "Title\n" + text(head=[])]
)
def test_no_header_loses_no_row(read, content):
    table = read(content)
    assert table.names == ["column 1", "column 2"]
    assert_array_equal(table.values, X)


@pytest.mark.parametrize(
    ("name", "label", "reason"),
    [
        ("", str, "row numbers"),
        ("t", str, "row numbers"),
        ("policy_id", lambda i: str(i * 7919 % 1000), "identifiers"),
        ("Year", lambda i: str(2000 + i % 3), "dates"),
        ("when", lambda i: f"{DAYS[i]:%Y%m%d}", "dates"),
        ("when", lambda i: str(202301 + i), "dates"),
        ("Date", lambda i: str(45000 + 7 * i), "dates"),
    ],
)
def test_numbers_that_are_not_data_are_reported_and_can_be_chosen(read, name, label, reason):
    content = text(head=[name, *NAMES], label=label)
    with pytest.warns(UserWarning, match=reason):
        table = read(content)
    assert table.left_out == {name or "column 1": reason}
    assert_array_equal(table.values, X)
    assert read(content, columns=["b", "1"]).values[3].tolist() == [X[3, 1], float(label(3))]


def test_ranks_in_order_are_data(read):
    assert read("x,y\n" + "".join(f"{i},{i * 5 % 13}\n" for i in range(1, 13))).shape == (12, 2)


@pytest.mark.parametrize(
    "content",
    [
        DATED + "Total,1,2\nMean,3,4\n",
        text() + "Total,5\n",
        text() + "{:.2f},{:.2f}".format(*X.sum(0)),
    ],
)
def test_totals_are_skipped_with_a_warning(read, content):
    with pytest.warns(UserWarning, match="Skipped row 1[45]"):
        assert_array_equal(read(content).values, X)


def test_a_class_called_average_is_data(read):
    content = text(head=["grade", *NAMES], label=lambda i: ["good", "average"][i % 2])
    assert_array_equal(read(content).values, X)


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.filterwarnings("ignore:.*row numbers")
def test_a_frame_with_numbered_columns(read, index):
    assert_array_equal(read(pd.DataFrame(X).to_csv(index=index)).values, X)


def test_dates_are_kept_only_when_they_read_one_way(read):
    assert read(DATED).dates.tolist() == DAYS
    table = read("day,a\n01/02/2024,1.5\n02/02/2024,2.5\n")
    assert table.dates is None
    assert table.labels.tolist() == ["01/02/2024", "02/02/2024"]


@pytest.mark.parametrize(
    ("content", "message", "option", "first_row"),
    [
        ("a;b\n1,234;5\n2,345;6\n", "could be 1234 or 1.234", {"decimal": ","}, [1.234, 5]),
        ("a;b\n1.234;5\n2.345;6\n", "decimal option", {"decimal": ","}, [1234, 5]),
        ("a\tb\n1.234\t5\n987\t6\n", "decimal option", {"decimal": "."}, [1.234, 5]),
        ("a\n1,5\n2,25\n", "one number or two", {"separator": ";"}, [1.5]),
        (text(head=["7203", "6758"]), "names or data", {"header": 1}, X[0]),
        ("line,2020,2021\nfire,15,25\n", "names or data", {"header": 1}, [15, 25]),
        (text(head=["GE", "6758"]), "names or data", {"header": 1}, X[0]),
        ("fire,flood\n" + text(), "both hold text", {"header": 2}, X[0]),
        (text(head=["Убыток", "b"]).encode("cp1251"), "encoding", {"encoding": "cp1251"}, X[0]),
    ],
)
def test_ambiguity_is_refused_until_an_option_settles_it(read, content, message, option, first_row):
    with pytest.raises(ValueError, match=message):
        read(content)
    assert_allclose(read(content, **option).values[0], first_row)


@pytest.mark.parametrize("row", [2, 7, 13])
@pytest.mark.parametrize("column", [0, 1])
@pytest.mark.parametrize("bad", ["1.2x", "oops", "#DIV/0!", "inf", '"1,5"', "5%"])
def test_a_bad_cell_gives_its_row_and_column(read, row, column, bad):
    rows = [line.split(",") for line in text().splitlines()]
    rows[row - 1][column] = bad
    with pytest.raises(ValueError, match=f"row {row}, column '{NAMES[column]}'"):
        read("\n".join(map(",".join, rows)), drop_incomplete=True)


@pytest.mark.parametrize("row", [2, 7, 13])
@pytest.mark.parametrize("gap", [",1.5", "NA,1.5", "#N/A,NaN", "1.5"])
def test_dropping_incomplete_rows_is_opt_in(read, row, gap):
    lines = text().splitlines()
    lines[row - 1] = gap
    with pytest.raises(ValueError, match=f"row {row}, column .* missing"):
        read("\n".join(lines))
    table = read("\n".join(lines), drop_incomplete=True)
    assert_array_equal(table.values, np.delete(X, row - 2, axis=0))
    assert table.notes == (f"Dropped 1 of 12 rows as incomplete: {row}.",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("a,b\n", "no column of numbers"),
        (text() + "1,234.5,6\n", "row 14 has 3 cells"),
        (text(cell=german), "row 2 has 4 cells"),
        ('a,b,c\n1,2,x\n3,4,"y\n5,6,z\n7,8,z\n', "row 3 has an unclosed"),
        (b"\xd0\xcf\x11\xe0", "save it as xlsx"),
        (b"PK\x03\x04 cut short", "damaged"),
        (bytes(range(256)), "not a text file"),
    ],
)
def test_unreadable_files_name_the_cause(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_CELLS", "MAX_COLUMNS"])
def test_limits(read, monkeypatch, limit):
    monkeypatch.setattr(files, limit, 1)
    with pytest.raises(ValueError, match="over the limit"):
        read(text())


def test_memory_is_linear_even_with_one_long_label(read):
    content = "who,a,b\n" + "x" * 50_000 + ",1.5,2\n" + "y,2.5,3\n" * 10_000
    tracemalloc.start()
    assert len(read(content)) == 10_001
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10e6


def test_a_workbook_with_a_cover_a_title_dates_and_numbers_as_text(workbook):
    rows = [[None, day, a, str(b)] for day, (a, b) in zip(DAYS, X.tolist())]
    path = workbook(Cover=[["Report", 2024]], Data=[["Losses"], [], [None, "date", *NAMES], *rows])
    table = read_table(path)
    assert table.names == NAMES
    assert table.dates.tolist() == DAYS
    assert_array_equal(table.values, X)


def test_two_sheets_of_data_need_a_choice(workbook):
    path = workbook(One=[NAMES, *X.tolist()], Two=[NAMES, *(-X).tolist()])
    with pytest.raises(ValueError, match="sheet option"):
        read_table(path)
    assert_array_equal(read_table(path, sheet="Two").values, -X)


def test_formulas_without_values_are_not_taken_as_missing(workbook):
    path = workbook(Data=[[*NAMES, "c"], *([a, b, "=A2+B2"] for a, b in X.tolist())])
    with pytest.raises(ValueError, match=r"row 2, column 'c'.*no saved value"):
        read_table(path, drop_incomplete=True)


def test_a_missing_openpyxl_gives_the_command(workbook, monkeypatch):
    path = workbook(Data=X.tolist())
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ValueError, match="pip install openpyxl"):
        read_table(path)
