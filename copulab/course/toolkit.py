"""What the checks of exercises are written with.

Each function returns quietly or raises :class:`WrongAnswer`. Its message says where an answer is
off and in which direction, but never states the right value.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from scipy import stats

from copulab.course.checking import WrongAnswer, exercise

__all__ = [
    "WrongAnswer",
    "exercise",
    "follows_distribution",
    "require",
    "same_function",
    "same_number",
    "samples_copula",
    "samples_distribution",
]

FALSE_ALARM = 1e-9  # the most often that one call fails a correct sampler
CDF_ERROR = 1e-4  # allowed to the reference, whose cdf may be a numerical integral
LEVELS = (0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98)

Sampler = Callable[[int, np.random.Generator], Any]


def require(condition: Any, message: str, hint: str = "") -> None:
    """Fail with the message and hint unless the condition holds (everywhere, for an array)."""
    if not np.all(condition):
        raise WrongAnswer(f"{message}\nHint: {hint}" if hint else message)


def same_number(
    got: Any,
    want: Any,
    what: str = "Your answer",
    *,
    rtol: float = 1e-6,
    atol: float = 1e-12,
    hint: str = "",
    mistakes: Mapping[str, Any] | None = None,
) -> None:
    """Require a number or array to be within ``atol + rtol * |want|`` of ``want``.

    ``mistakes`` maps a diagnosis to the value that the mistake leads to; it replaces the hint.
    """
    want = np.asarray(want, dtype=float)
    got = _numbers(got, want.shape, what)
    close = np.isclose(got, want, rtol=rtol, atol=atol)
    if close.all():
        return
    for diagnosis, value in (mistakes or {}).items():
        if np.allclose(got, value, rtol=rtol, atol=atol):
            hint = diagnosis
    index = tuple(np.argwhere(~close)[0].tolist())
    where = f" in entry {list(index)}" if index else ""
    require(False, f"{what} is {_fault(got[index], want[index], where)}.", hint)


def same_function(
    got: Callable[..., Any],
    want: Callable[..., Any],
    points: Iterable[Any],
    *,
    rtol: float = 1e-6,
    atol: float = 1e-12,
    hint: str = "",
    mistakes: Mapping[str, Callable[..., Any]] | None = None,
) -> None:
    """Require two functions to agree at each point: a tuple of arguments, or a single argument.

    ``mistakes`` maps a diagnosis to the function that the mistake leads to.
    """
    require(callable(got), f"The check needs a function, but was given {type(got).__name__}.")
    name = getattr(got, "__name__", "<lambda>").replace("<lambda>", "f")
    for point in points:
        args = point if isinstance(point, tuple) else (point,)
        call = f"{name}({', '.join(map(_brief, args))})"
        values = {diagnosis: f(*args) for diagnosis, f in (mistakes or {}).items()}
        same_number(got(*args), want(*args), call, rtol=rtol, atol=atol, hint=hint, mistakes=values)


def samples_copula(
    draw: Sampler, copula: Any, *, n: int = 20_000, hint: str = "", rng: Any = 0
) -> None:
    """Require ``draw(n, rng)`` to return n draws from a copula, one in each row.

    The draws in each of many boxes are counted, in all four corners of every pair of coordinates.
    Each count has an exact binomial test, and Bonferroni's bound holds the chance of failing a
    correct sampler below ``FALSE_ALARM``, whatever its algorithm and seed.
    """
    u = _numbers(draw(n, np.random.default_rng(rng)), (n, copula.dim), "The sample")
    require(~np.isnan(u), "The sample contains NaN.", hint)
    require((u >= 0) & (u <= 1), "Some draws lie outside [0, 1].", hint)
    groups = [
        ("A margin is not uniform", list(_margin_events(u))),
        (f"The margins are uniform, but the copula is not {copula!r}", list(_boxes(u, copula))),
    ]
    level = FALSE_ALARM / (2 * sum(len(events) for _, events in groups))
    for fault, events in groups:
        texts, counts, p = map(np.array, zip(*events))
        few = stats.binom.cdf(counts, n, np.clip(p - CDF_ERROR, 0, 1))
        many = stats.binom.sf(counts - 1, n, np.clip(p + CDF_ERROR, 0, 1))
        failed = np.minimum(few, many) < level
        worst = np.argmax(failed * np.abs(counts - n * p) / np.sqrt(1 + np.abs(n * p * (1 - p))))
        amount = "few" if counts[worst] < n * p[worst] else "many"
        seen = f"{counts[worst] / n:.2%} of the draws have {texts[worst]}, which is too {amount}"
        require(not failed.any(), f"{fault}: {seen}.", hint)


def samples_distribution(
    draw: Sampler, cdf: Callable[..., Any], *, n: int = 20_000, hint: str = "", rng: Any = 0
) -> None:
    """Require ``draw(n, rng)`` to return n draws that pass :func:`follows_distribution`."""
    draws = _numbers(draw(n, np.random.default_rng(rng)), (n,), "The sample")
    follows_distribution(draws, cdf, hint=hint)


def follows_distribution(draws: np.ndarray, cdf: Callable[..., Any], *, hint: str = "") -> None:
    """Require a vector of draws to come from a law on the line, continuous or discrete.

    The Dvoretzky–Kiefer–Wolfowitz inequality holds the chance of failing a correct sampler below
    ``FALSE_ALARM``. The cdf is evaluated on one array of at most 200 points.
    """
    x, n = np.sort(draws), len(draws)
    require(~np.isnan(x), "The sample contains NaN.", hint)
    points = np.unique(x[np.linspace(0, n - 1, 100).astype(int)])
    # A point a little below each draw exposes an atom that should not be there.
    points = np.concatenate([points, points - 1e-9 * np.abs(points) - 1e-300])
    seen = np.searchsorted(x, points, side="right") / n
    gap = np.nan_to_num(seen - cdf(points))
    worst = np.argmax(np.abs(gap))
    amount = "many" if gap[worst] > 0 else "few"
    require(
        abs(gap[worst]) <= np.sqrt(np.log(2 / FALSE_ALARM) / (2 * n)) + CDF_ERROR,
        f"{seen[worst]:.2%} of the draws are at most {points[worst]:.4g}, which is too {amount}.",
        hint,
    )


def _margin_events(u: np.ndarray) -> Iterator[tuple[str, Any, float]]:
    for i, a in itertools.product(range(u.shape[1]), LEVELS):
        yield f"U{i + 1} ≤ {a}", np.count_nonzero(u[:, i] <= a), a


def _boxes(u: np.ndarray, copula: Any) -> Iterator[tuple[str, Any, float]]:
    """Yield the description, count and probability of each box."""
    dim = u.shape[1]
    grid = list(itertools.product(LEVELS, repeat=2))
    for i, j in itertools.combinations(range(dim), 2):
        pair = copula if dim == 2 else copula.margin(i, j)
        for (a, b), c in zip(grid, pair.cdf(grid)):
            x, y = u[:, i] <= a, u[:, j] <= b
            for first, second, inside, p in [
                ("≤", "≤", x & y, c),
                ("≤", ">", x & ~y, a - c),
                (">", "≤", ~x & y, b - c),
                (">", ">", ~x & ~y, 1 - a - b + c),
            ]:
                text = f"U{i + 1} {first} {a} and U{j + 1} {second} {b}"
                yield text, np.count_nonzero(inside), p
    if dim > 2:
        for a in LEVELS:
            count = np.count_nonzero(u.max(axis=1) <= a)
            yield f"every coordinate ≤ {a}", count, float(copula.cdf([a] * dim))


def _numbers(value: Any, shape: tuple[int, ...], what: str) -> np.ndarray:
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        kind = "an array of numbers" if shape else "a number"
        raise WrongAnswer(f"{what} should be {kind}, not this {type(value).__name__}.") from None
    if array.size == 1 == np.prod(shape):
        return array.reshape(shape)
    wanted = f"have shape {shape}" if shape else "be a single number"
    require(array.shape == shape, f"{what} has shape {array.shape}, but should {wanted}.")
    return array


def _fault(got: float, want: float, where: str) -> str:
    if np.isnan(got):
        return f"NaN{where}"
    if np.isclose(got, -want):
        return f"{got:.6g}{where}, which has the wrong sign"
    size = "slightly too" if abs(got - want) < 1e-3 * abs(want) else "too"
    return f"{got:.6g}{where}, which is {size} {'high' if got > want else 'low'}"


def _brief(argument: Any) -> str:
    if callable(argument) and hasattr(argument, "__name__"):
        return str(argument.__name__)
    if isinstance(argument, float):
        return f"{argument:.6g}"
    if isinstance(argument, np.ndarray):
        small = argument.size <= 8
        return str(argument.round(6).tolist()) if small else f"<array {argument.shape}>"
    if isinstance(argument, list):
        return f"[{', '.join(map(_brief, argument[:4]))}{', ...' * (len(argument) > 4)}]"
    if hasattr(argument, "dist"):  # a scipy distribution with its parameters set
        return f"<{argument.dist.name} distribution>"
    text = repr(argument)
    return text if len(text) <= 60 else f"<{type(argument).__name__}>"
