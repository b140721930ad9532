"""The log likelihood of a family at given points, and the parameters that maximise it."""

from itertools import product
from typing import Any

import numpy as np

from copulab.copula import boundary
from copulab.inference.parameters import Parameters
from copulab.inference.search import Estimate, climb, maximise_line, slopes
from copulab.numerics.arrays import Array, blocks
from copulab.numerics.probability import Prob


class Likelihood:
    """A function of the search coordinates x. Call it with floating-point warnings off.

    The points are kept from one evaluation to the next, and with them their logarithms.
    """

    def __init__(self, parameters: Parameters, point: Prob) -> None:
        self.parameters, self.n = parameters, point.shape[1]
        self.point = parameters.orient(point)
        self._blocks = [self.point[:, block] for block in blocks(self.n)]

    def member(self, x: Array) -> Any:
        """The unreflected copula at x, or None if there is none with a density."""
        try:
            copula = self.parameters.member(x)
        except ValueError:
            return None
        return None if copula.singular else copula

    def terms(self, x: Array) -> Array:
        """The log density of each point."""
        if (copula := self.member(x)) is None:
            return np.full(self.n, -np.inf)
        return np.concatenate([boundary.logpdf(copula, block) for block in self._blocks])

    def scores(self, x: Array) -> Array:
        """The gradient of each point's log density, with one row per parameter."""
        return slopes(self.terms, x, self.parameters.low, self.parameters.high, range(len(x)))

    def maximise(self, start: Array | None = None) -> Estimate:
        """The maximum likelihood estimate. ``start`` is a guess that is known to be close."""
        space = self.parameters
        x = space.start() if start is None else start
        if len(x) == 0:
            return Estimate(x, True, np.zeros(0, dtype=bool))
        if len(x) == 1:
            step = 0.4 if start is None else 2 / np.sqrt(self.n)
            ends = space.low.item(), space.high.item()
            return maximise_line(lambda t: self.terms(np.array([t])).sum(), x.item(), *ends, step)
        if start is None or not np.isfinite(self.terms(x).sum()):
            x = max(self._starts(), key=lambda x: np.nan_to_num(self.terms(x).sum(), nan=-np.inf))
        return climb(self.terms, self.scores, x, space.low, space.high)

    def _starts(self) -> Array:
        """The usual start and, for a few parameters, a coarse grid around it."""
        space = self.parameters
        moves = (0, -0.9, 0.9) if len(space.names) <= 4 else (0,)
        width = np.minimum(space.high - space.low, 2) / 4
        return space.start() + width * np.array(list(product(moves, repeat=len(width))))
