"""What a project is: its questions, and a way to draw one student's data and answers."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from copulab.course.projects.tolerances import Answer
from copulab.numerics.arrays import Array


@dataclass(frozen=True)
class Question:
    """The form of one answer: a name from a list, or a number in a range. Students may see this."""

    points: int
    choices: tuple[str, ...] = ()
    low: float = -math.inf
    high: float = math.inf

    def read(self, value: Any) -> str | float:
        """Return an answer as JSON will hold it, or raise ValueError to say how it should look."""
        if self.choices:
            for choice in self.choices:
                if isinstance(value, str) and value.lower().split() == choice.lower().split():
                    return choice
            raise ValueError(f"must be one of {', '.join(map(repr, self.choices))}")
        if isinstance(value, np.ndarray) and value.size == 1:
            value = value.item()
        if isinstance(value, bool) or not isinstance(value, Real):
            raise ValueError(f"must be one number, not of type {type(value).__name__}")
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
        if not math.isfinite(number):
            raise ValueError("must be finite")
        if number < self.low:
            raise ValueError(f"must be at least {self.low:g}")
        if number > self.high:
            raise ValueError(f"must be at most {self.high:g}")
        return number


@dataclass(frozen=True)
class Task:
    """One student's version of a project. Only ``files`` may reach the student."""

    files: dict[str, str]
    answers: dict[str, Answer]
    background: dict[str, Any]


@dataclass(frozen=True)
class Project:
    """A project. Its notebook and its rubric are in text/, under its name."""

    name: str
    questions: dict[str, Question]
    draw: Callable[[np.random.Generator], Task]


def rounded(values: Array, decimals: int) -> Array:
    """Round data to what their file will hold, so that the key sees what the student sees."""
    return np.round(values, decimals) + 0.0  # adding zero turns -0.0 into 0.0


def as_csv(names: Sequence[str], values: Array) -> str:
    """Return named columns as CSV text that reads back exactly."""
    rows = [names, *(map(repr, row) for row in np.atleast_2d(values).tolist())]
    return "".join(",".join(row) + "\n" for row in rows)
