"""Many increasing equations solved at once."""

from collections.abc import Callable

import numpy as np

from copulab.numerics.arrays import Array
from copulab.numerics.probability import Prob


def bisect(reached: Callable[[Array], Array], low: Array, high: Array, steps: int = 60) -> Array:
    """The least x in [low, high] at which ``reached(x)`` turns from false to true.

    Bisection needs no continuity, so it also finds where a function jumps over a level.
    """
    for _ in range(steps):
        middle = (low + high) / 2
        done = reached(middle)
        low, high = np.where(done, low, middle), np.where(done, middle, high)
    return high


def invert_cdf(cdf: Callable[[Prob], Prob], level: Prob) -> Prob:
    """The least x in [0, 1] with ``cdf(x) >= level``, accurate in both tails.

    The search runs over s, where sinh(s) is the log odds of x: from exp(-1490) to 1 - exp(-1490).
    """
    lower_half = level.value <= 0.5

    def reached(s: Array) -> Array:
        p = cdf(Prob.from_log_odds(np.sinh(s)))
        return np.where(lower_half, p.log >= level.log, p.log_bar <= level.log_bar)

    end = np.full(level.shape, 8.0)
    return Prob.from_log_odds(np.sinh(bisect(reached, -end, end, steps=56)))
