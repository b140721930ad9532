"""Tables of numbers, and reading them from a reader's own files."""

from copulab.tables.read import read_table
from copulab.tables.table import Table

__all__ = ["Table", "read_table"]
