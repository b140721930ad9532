"""Intervals of probability that may lie deep in either tail, and fixed rules to average over."""

from functools import cache

import numpy as np

from copulab.numerics.arrays import Array
from copulab.numerics.logs import log1mexp
from copulab.numerics.probability import Prob
from copulab.numerics.quadrature import cube_points


def from_tails(log: Array, log_bar: Array) -> Prob:
    """The probabilities with these log p and log(1 - p), trusting whichever tail is smaller."""
    lower, small = log <= log_bar, np.minimum(log, log_bar)
    large = log1mexp(small)
    return Prob(log=np.where(lower, small, large), log_bar=np.where(lower, large, small))


def log_width(a: Prob, b: Prob) -> Array:
    """log(b - a), measured from the nearer end of [0, 1]; minus infinity unless a < b."""
    lower = a.value < b.bar
    far, near = np.where(lower, b.log, a.log_bar), np.where(lower, a.log, b.log_bar)
    return np.where(near < far, far + log1mexp(near - far), -np.inf)


def between(a: Prob, b: Prob, share: Prob) -> Prob:
    """a + share * (b - a)."""
    width = log_width(a, b)
    return from_tails(
        np.logaddexp(a.log, width + share.log), np.logaddexp(b.log_bar, width + share.log_bar)
    )


@cache
def cube_rule(dim: int, power: int) -> tuple[Prob, Array]:
    """At most 2**power nodes of the cube, as columns, and weights that sum to 1.

    While every axis can have 30 nodes this is a product of tanh-sinh rules, which converge quickly
    for functions that are smooth inside the cube, however steep at its faces. Beyond that the
    nodes are Sobol points.
    """
    count = min(129, int(2 ** (power / max(dim, 1))))
    if count < 30:
        return Prob(cube_points(dim, power)), np.full(2**power, 0.5**power)
    s = np.linspace(-1, 1, count) * min(3.2, 1.9 + count / 40)
    line = Prob.from_log_odds(np.pi * np.sinh(s))
    index = np.indices((count,) * dim).reshape(dim, count**dim)
    weights = (np.cosh(s) * line.value * line.bar)[index].prod(axis=0)
    return line[index], weights / weights.sum()
