"""Small tables of results, as plain text and as HTML."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

import numpy as np


def number(value: float, form: str = ".5g") -> str:
    """A number as text, or a dash where there is none."""
    return "-" if np.isnan(value) else format(value, form)


class Display(NamedTuple):
    """A title, rows of cells under a header row, and lines to follow them."""

    title: str
    rows: Sequence[Sequence[str]]
    align: str
    """For each column, < for left or > for right."""
    lines: Sequence[str]

    def text(self) -> str:
        """The table for a terminal."""
        widths = [max(map(len, column)) for column in zip(*self.rows)]
        body = [
            "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(row, self.align, widths))
            for row in self.rows
        ]
        return "\n".join([self.title, *map(str.rstrip, body), *self.lines])

    def html(self) -> str:
        """The table for a notebook, with all text escaped."""
        sides = ["left" if side == "<" else "right" for side in self.align]
        rows = []
        for i, row in enumerate(self.rows):
            tag = "td" if i else "th"
            cells = (
                f'<{tag} style="text-align:{side};padding:0.15em 0.6em">{escape(cell)}</{tag}>'
                for cell, side in zip(row, sides)
            )
            rows.append(f"<tr>{''.join(cells)}</tr>")
        table = f"<table>{''.join(rows)}</table>" if rows else ""
        return (
            f'<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">'
            f"<p><strong>{escape(self.title)}</strong></p>{table}"
            f"<p>{'<br>'.join(map(escape, self.lines))}</p></div>"
        )
