"""Tanh-sinh integration over (0, 1), for many functions that share their nodes.

It is the trapezium rule in t, where the log odds of the variable are pi sinh(t). The nodes crowd
towards both ends, and halving the step about doubles the digits.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.special import expit

from copulab.numerics.arrays import Array, blocks

_FIRST = 3


@cache
def rule(level: int, only_new: bool = False, reach: int = 25) -> tuple[Array, Array]:
    """The log odds and weights for step 2**-level; or only those that the level before lacks.

    The nodes run from t = -reach / 8 to 25 / 8, which is within 4e-16 of the end. Reach is odd.
    """
    k = np.arange(-reach * 2 ** (level - _FIRST), 25 * 2 ** (level - _FIRST) + 1)
    t = (k[1::2] if only_new else k) / 2**level
    log_odds = np.pi * np.sinh(t)
    return log_odds, np.pi * np.cosh(t) * expit(log_odds) * expit(-log_odds) / 2**level


def log_integrals(
    log_sum: Callable[[int, bool, Array], Array],
    n: int,
    *,
    rtol: float,
    log_floor: Array | float = -np.inf,
    last: int = 11,
) -> tuple[Array, Array]:
    """The logarithms of n positive integrals, and the indices of any that did not settle.

    ``log_sum(level, only_new, i)`` is the logarithm of the weighted sum over ``rule(level,
    only_new)`` for the functions numbered i. An integral is settled when halving the step changes
    it by at most ``rtol`` times the larger of itself and ``exp(log_floor)``.
    """

    def in_blocks(level: int, only_new: bool, i: Array) -> Array:
        size = max(16384 // len(rule(level, only_new)[0]), 1)
        return np.concatenate([log_sum(level, only_new, i[b]) for b in blocks(len(i), size)])

    todo, floor = np.arange(n), np.broadcast_to(log_floor, n)
    result = in_blocks(_FIRST, False, todo) if n else np.empty(0)
    for level in range(_FIRST + 1, last + 1):
        if not todo.size:
            break
        old = result[todo]
        result[todo] = new = np.logaddexp(old - np.log(2), in_blocks(level, True, todo))
        unit = np.maximum(new, floor[todo])
        todo = todo[~(np.abs(np.exp(new - unit) - np.exp(old - unit)) <= rtol)]
    return result, todo
