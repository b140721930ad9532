"""What the notebooks import: exercise checks, and a way to read the library's source."""

from copulab.course.checking import check, grade, progress
from copulab.course.source import show_source

__all__ = ["check", "grade", "progress", "show_source"]
