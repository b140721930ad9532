"""Reading a table of numbers from a file, as people really save them."""

from __future__ import annotations

import os
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from copulab.tables import files, layout
from copulab.tables.cells import date_readings
from copulab.tables.columns import Column, read_values
from copulab.tables.table import Table


def read_table(
    path: str | os.PathLike[str],
    *,
    columns: Sequence[str] | None = None,
    drop_incomplete: bool = False,
    header: int | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Table:
    """Read the columns of numbers in a CSV, TSV or xlsx file.

    The encoding, separator, decimal mark and header are worked out from the file. Thousands
    separators, currency signs and negatives in brackets are understood, and 5% is 0.05. Titles,
    totals, footnotes and columns of dates, text or identifiers are set aside and reported.

    Parameters
    ----------
    path : str or path
        The file: at most 250 MB, 2,000 columns and 20 million cells. An xlsx file needs openpyxl.
    columns : sequence of str, optional
        The names of the columns to read, in order; ``"3"`` is the file's third column, unless
        one has that name. By default, all that hold data.
    drop_incomplete : bool
        Drop the rows in which a value is missing, instead of raising an error.
    header : int, optional
        The row that holds the names, counting from 1 as a spreadsheet does, or 0 for none.
    decimal : {".", ","}, optional
        The decimal mark.
    separator : str, optional
        The character between cells.
    encoding : str, optional
        The text encoding, such as ``"cp1251"``.
    sheet : str, optional
        The name of a workbook's sheet.

    Returns
    -------
    Table
        ``names`` and ``values`` hold the data. ``left_out`` lists every other column, and
        ``notes`` every row skipped and assumption made.

    Raises
    ------
    ValueError
        If a cell is bad or missing, naming its row and column, or if the file can be read in two
        ways, naming the option that settles it.

    Warns
    -----
    UserWarning
        If numbers were set aside as totals, identifiers or the like.

    Examples
    --------
    >>> import copulab as cl
    >>> import pathlib, tempfile
    >>> lines = ["Claims by month", "month;fire;flood", "2024-01;1.200,5;3%", "2024-02;(80);4,5%"]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "claims.csv")
    ...     _ = path.write_text("\\n".join(lines))
    ...     cl.read_table(path)
                  fire  flood
    2024-01-01  1200.5   0.03
    2024-02-01     -80  0.045
    [2 rows, 2 columns]
    Left out 'month': dates.
    Skipped row 1: 'Claims by month'.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ','; got {decimal!r}")
    if separator is not None and (len(separator) != 1 or separator in '"\r\n'):
        raise ValueError(f"separator must be one character, such as ';'; got {separator!r}")
    try:
        grid = files.load(Path(path).expanduser(), encoding, separator, sheet)
        names = layout.split(grid, header)
        table = _table(grid, names, columns, decimal)
        table = _complete_rows(_without_total(table, grid), grid, drop_incomplete)
    except ValueError as error:
        raise ValueError(f"{Path(path).name}: {error}") from None
    for guess in grid.guesses:
        warnings.warn(f"{Path(path).name}: {guess}", stacklevel=2)
    notes = [note for note in grid.notes + grid.guesses if not note.startswith("Left out")]
    return replace(table, notes=tuple(notes))


def _table(
    grid: files.Grid, names: list[str], wanted: Sequence[str] | None, decimal: str | None
) -> Table:
    found = [
        Column(name, any(names), j, [row[j] for row in grid.rows]) for j, name in enumerate(names)
    ]
    found = [column for column in found if column.name or column.sample]
    others = sum(column.numeric > len(column.sample) / 2 for column in found) - 1
    reasons = {column.position: column.why_not_data(others) for column in found}
    _give_distinct_names(found, grid)

    if wanted is None:
        chosen = [column for column in found if reasons[column.position] is None]
    else:
        chosen = _choose(found, [wanted] if isinstance(wanted, str) else list(wanted))
    rest = [column for column in found if column.name not in {c.name for c in chosen}]
    left_out = {column.name: reasons[column.position] or "not chosen" for column in rest}
    if not chosen:
        raise ValueError(f"found no column of data, only {left_out}; set the columns option")
    grid.guesses += [
        f"Left out column {c.name!r} as {left_out[c.name]}; the columns option can include it."
        for c in rest
        if c.numeric and wanted is None
    ]

    index = [c for c in rest if left_out[c.name] == "dates"]
    index += [c for c in rest if left_out[c.name] not in ("empty", "not chosen")]
    labels = index[0].texts() if index else []
    readings = date_readings(labels) if index and left_out[index[0].name] == "dates" else []
    return Table(
        [column.name for column in chosen],
        read_values(chosen, grid, decimal),
        readings[0] if len(readings) == 1 else None,
        np.array(labels, dtype=object) if index else None,
        left_out,
    )


def _give_distinct_names(columns: list[Column], grid: files.Grid) -> None:
    counts = Counter(column.name for column in columns)
    for column in columns:
        if not column.name:
            column.name = f"column {column.position + 1}"
        elif counts[column.name] > 1:
            column.name += f" (column {column.position + 1})"
            grid.notes.append(f"A repeated name became {column.name!r}.")


def _choose(columns: list[Column], wanted: list[str]) -> list[Column]:
    known = {str(c.position + 1): c for c in columns} | {c.name: c for c in columns}
    for name in wanted:
        if name not in known:
            raise ValueError(f"no column {name!r}; the columns are {[c.name for c in columns]}")
    return [known[name] for name in wanted]


def _without_total(table: Table, grid: files.Grid) -> Table:
    """Remove a last row that has no date and is the sum of the others in every column."""
    x = table.values
    if len(x) > 5 and table.dates is None and x[-1].all() and x.shape[1] > 1:
        with np.errstate(over="ignore"):
            is_total = np.allclose(np.nansum(x[:-1], axis=0), x[-1], rtol=1e-4, atol=0)
        if is_total and (x[:-1] != 0).sum(axis=0).min() > 2:
            grid.guesses.append(f"Skipped row {grid.numbers[-1]}: it is the sum of the others.")
            return table[:-1]
    return table


def _complete_rows(table: Table, grid: files.Grid, drop: bool) -> Table:
    missing = np.isnan(table.values)
    rows = np.flatnonzero(missing.any(axis=1))
    if len(rows) == 0:
        return table
    if not drop:
        raise ValueError(
            f"row {grid.numbers[rows[0]]}, column {table.names[missing[rows[0]].argmax()]!r}: "
            f"a value is missing (incomplete rows: {len(rows):,} of {len(table):,}); "
            "fill it in, or set the drop_incomplete option"
        )
    if len(rows) == len(table):
        worst = table.names[missing.sum(axis=0).argmax()]
        raise ValueError(f"every row is incomplete; column {worst!r} lacks the most values")
    listed = ", ".join(str(grid.numbers[i]) for i in rows[:10]) + ", ..." * (len(rows) > 10)
    grid.notes.append(f"Dropped {len(rows):,} of {len(table):,} rows as incomplete: {listed}.")
    return table[~missing.any(axis=1)]
