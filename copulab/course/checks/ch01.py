"""Checks for the exercises of chapter 1."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import copulab as cl
from copulab.course.toolkit import exercise, require, same_function, same_number, samples_copula
from copulab.numerics.arrays import Array


@exercise("1.1")
def series_system(mean_lives: Any) -> None:
    t = np.linspace(0, 1, 2001)
    copulas = cl.Comonotone(), cl.Independence(), cl.Countermonotone()
    means = np.array([np.trapezoid(c.sf(np.column_stack([t, t])), t) for c in copulas])
    mistakes = {
        "These are the mean lives of the parallel system.": 1 - means,
        "The cases are in reverse order.": means[::-1],
    }
    hint = "Integrate P(X > t, Y > t)."
    same_number(mean_lives, means, "mean_lives", atol=6e-4, hint=hint, mistakes=mistakes)


@exercise("1.2")
def scaled_ranks(function: Callable) -> None:
    samples = [(np.array([7.0, 2.0, 40.0, 3.0]),), (np.random.default_rng(1).normal(size=9),)]
    mistakes: dict[str, Callable] = {
        "Dividing by n puts the largest value at 1.": lambda x: stats.rankdata(x) / len(x),
        "Ranks start at 1.": lambda x: (stats.rankdata(x) - 1) / (len(x) + 1),
        "These are sorting positions, not ranks.": lambda x: (np.argsort(x) + 1) / (len(x) + 1),
    }
    same_function(function, lambda x: stats.rankdata(x) / (len(x) + 1), samples, mistakes=mistakes)


@exercise("1.3")
def power_correlation(function: Callable) -> None:
    def covariance(j: float, k: float) -> float:
        return 1 / (j + k + 1) - 1 / ((j + 1) * (k + 1))

    same_function(
        function,
        lambda k: covariance(1, k) / np.sqrt(covariance(1, 1) * covariance(k, k)),
        [(0.5,), (1,), (2,), (30,)],
        hint="Try k = 1, where you know the answer.",
        mistakes={"This is the covariance.": partial(covariance, 1)},
    )


@exercise("1.5")
def shared_bad_days(function: Callable) -> None:
    data = stats.norm.ppf(cl.Frechet(0.4).sample(500, rng=1)) * [1, 3]

    def both(data: Array, q: float) -> float:
        return (cl.pseudo_observations(data) <= q).all(axis=1).mean()

    same_function(
        function,
        lambda data, q: both(data, q) / np.mean(cl.pseudo_observations(data)[:, 0] <= q),
        [(data, 0.05), (data, 0.213)],
        hint="Compare the pseudo-observations, not the returns, with q.",
        mistakes={"You divided by all the rows, not only the first share's bad days.": both},
    )


@exercise("1.6")
def cross(sample: Callable) -> None:
    def uniform_scale(r: float, n: int, rng: np.random.Generator) -> Array:
        return stats.norm.cdf(sample(r, n, rng))

    hint = "Both margins are standard normal, and E[XY] is the mean of the sign."
    for r in (0.6, -0.3):
        copula = cl.Frechet((1 + r) / 2, 1 - (1 + r) / 2)
        x, y = np.asarray(sample(r, 50, np.random.default_rng(1))).reshape(-1, 2).T
        require(len(x) == 50, "The result needs n rows and 2 columns.")
        samples_copula(partial(uniform_scale, r), copula, hint=hint)
        require(np.allclose(np.abs(x), np.abs(y)), "Every draw should have Y = X or Y = -X.")
