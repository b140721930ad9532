"""Sums and differences of exponentials, without overflow or cancellation."""

from typing import Any

import numpy as np

from copulab.numerics.arrays import Array

LOG_2 = float(np.log(2))


def log1mexp(x: Any) -> Array:
    """``log(1 - exp(x))`` for x <= 0."""
    return np.where(x > -LOG_2, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def log1pexp(x: Any) -> Array:
    """``log(1 + exp(x))``."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def logexpm1(x: Any) -> Array:
    """``log(exp(x) - 1)`` for x >= 0."""
    return x + np.log(-np.expm1(-x))


def logsumexp(x: Array) -> Array:
    """``log(sum(exp(x)))`` over the first axis."""
    top = x.max(axis=0)
    top = np.where(np.isfinite(top), top, 0.0)
    return top + np.log(np.exp(x - top).sum(axis=0))
