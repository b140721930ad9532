"""Functions of positive numbers that are known only through their logarithms."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.optimize import elementwise

from copulab.numerics.arrays import Array
from copulab.numerics.logs import log1mexp, log1pexp, logsumexp
from copulab.numerics.probability import Prob


def log_add(a: Array, b: Array) -> Array:
    """``log(exp(a) + exp(b))``, several times faster than ``np.logaddexp``."""
    return np.maximum(a, b) + np.log1p(np.exp(np.fmin(-np.abs(a - b), 0)))


def log_sum(rows: Array) -> Array:
    """``log(sum(exp(rows)))`` over the first axis, with short cuts for one and two rows."""
    if len(rows) > 2:
        return logsumexp(rows)
    return log_add(*rows) if len(rows) == 2 else rows[0]


def log_expm1(log_y: Array | float, rate: float) -> Array:
    """The logarithm of ``(exp(rate * y) - 1) / rate``, for a rate of either sign."""
    x = rate * np.exp(log_y)
    general = np.maximum(x, 0) + np.log(-np.expm1(-np.abs(x)) / abs(rate))
    return np.where(np.abs(x) < 1e-8, log_y + x / 2, general)


def log_log1p(log_y: Array, rate: float) -> Array:
    """The logarithm of ``log(1 + rate * y) / rate``: the inverse of :func:`log_expm1`."""
    z = log_y + np.log(abs(rate))
    general = log1pexp(z) if rate > 0 else log1mexp(np.minimum(z, 0))
    return np.where(z < -37, log_y, np.log(general / rate))


def from_log_log(z: Array) -> Prob:
    """The probabilities ``exp(-exp(z))``."""
    log = -np.exp(z)
    return Prob(log=log, log_bar=np.where(z < -37, z, log1mexp(log)))


@cache
def _eulerian_shares(k: int) -> Array:
    if k <= 1:
        return np.ones(1)
    terms = _eulerian_shares(k - 1) * np.arange(1, k) / k
    return np.append(terms, 0) + np.append(0, terms[::-1])


def log_eulerian(k: int, z: Array) -> Array:
    """log A(z), for the polynomial with ``sum(j**k * z**j) = z A(z) / (1 - z)**(k + 1)``."""
    if k <= 1:
        return np.zeros_like(z)
    return np.log(np.polyval(_eulerian_shares(k), z)) + np.log(np.arange(1, k + 1)).sum()


def solve_increasing(f: Callable[..., Array], start: Array, *args: Array) -> Array:
    """Where ``f(x, *args)`` crosses or jumps over 0, searching the real line from ``start``.

    The result is infinite where the sign never changes.
    """

    def bounded(x: Array, *rest: Array) -> Array:
        return np.clip(f(x, *rest), -1e3, 1e3)

    start = np.where(np.isfinite(start), start, 0.0)
    step = 0.5 + 1e-12 * np.abs(start)
    search = elementwise.bracket_root(
        bounded, start - step, start + step, factor=4, args=args, maxiter=25
    )
    tolerances = {"xatol": 1e-14, "xrtol": 1e-15, "fatol": 1e-14}
    root = elementwise.find_root(bounded, search.bracket, args=args, tolerances=tolerances)
    return np.where(search.success, root.x, -np.sign(search.f_bracket[0]) * np.inf)
