"""Finds square pulses of one height on a live signal, and measures that height.

In the signal's differences an edge is a short burst, whose sum is the step. The burst is hidden,
a model of the live signal tells what lay under it, and the rest is the step. That is generalised
least squares with the edge's shape left free.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ....models.arguments import Floats
from .autoregression import Autoregression, fit_autoregression

Indices = NDArray[np.intp]

# The differences that an edge may take up, before and after its steepest. Filters trail.
_WIDTHS = ((0, 0), (1, 1), (1, 2), (2, 3), (3, 4), (4, 6), (5, 9))
_SURPRISE = 5.0  # standard deviations, at which a sample is no part of the live signal
_TAIL = 2.0  # standard deviations, at which the samples beside the edges are part of them
_PASSES = 6
_MOST_EVENTS = 400
_ALIKE = 0.05  # of the height, by which edges may differ beyond their errors
_FLOOR = 1e-4  # of the signal's range: the noise that even an exact signal is taken to have


@dataclass(frozen=True, eq=False)
class Pulses:
    """`at` is the sample before each edge, and `signs` is 1 for each that rises."""

    height: float
    error: float
    at: Indices
    signs: Floats


@dataclass(frozen=True, eq=False)
class _Steps:
    """`outside` is the surprise in the samples next to each step, before it and after."""

    size: Floats
    covariance: Floats
    outside: Floats

    @property
    def error(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))


def find_pulses(x: Floats, rate: float, end: int) -> Pulses | None:
    """The pulses that start before sample `end`. The live signal after it trains the model."""
    y = np.diff(x)
    model = _live_model(x, rate, end)
    if model is None:
        return None
    usual = 3 if rate >= 15 else 2 if rate >= 8 else 1
    events = _events(y, model, _WIDTHS[usual])
    if len(events) < 2:
        return None
    steps = _steps(y, model, events, events[:0], _WIDTHS[usual])
    chosen = _alike(steps, events < end)
    # One or two after the time for pulses are slams that happen to be of the same size.
    if np.count_nonzero(chosen & (events >= end)) <= 2:
        chosen &= events < end
    edges, signs = events[chosen], np.sign(steps.size[chosen])
    # An edge may be lost in a gap or a slam, but most must undo the one before.
    if len(edges) < 2 or np.mean(signs[1:] != signs[:-1]) < 0.5:
        return None
    # Anything else that stood out is hidden too, unless it is an edge's own tail.
    after = events[:, None] - edges
    others = events[~((after >= 0) & (after <= _WIDTHS[-1][1])).any(axis=1)]
    stop = edges[-1] + 2 * model.order + 2 * sum(_WIDTHS[-1])
    y, others = y[:stop], others[others < stop]
    room = np.diff(edges).min() / 2
    widths = [width for width in _WIDTHS if sum(width) <= max(room, 2)]
    height, error = _narrowest([_steps(y, model, edges, others, w) for w in widths], signs)
    return Pulses(height, error / height, edges, signs) if height > 3 * error else None


def _live_model(x: Floats, rate: float, end: int) -> Autoregression | None:
    order = int(np.clip(1.5 * rate, 12, 32))
    if np.count_nonzero(np.isfinite(np.diff(x))) <= 4 * order:
        return None
    if not (floor := _FLOOR * (np.nanmax(x) - np.nanmin(x))):
        return None
    live = x[end:] if np.count_nonzero(np.isfinite(x[end:])) > 10 * order else x
    y = np.diff(live + floor * np.random.default_rng(0).standard_normal(len(live)))
    # Short models come first, since a wild sample spoils as many innovations as the order.
    for trial in (4, 8):
        if (model := fit_autoregression(y, trial)) is None:
            return None
        size = np.abs(model.innovations(y))
        y[size > _SURPRISE * np.nanmedian(size) / 0.6745] = np.nan
    return fit_autoregression(y, order)


def _runs(at: Indices, width: tuple[int, int], length: int) -> Indices:
    return np.asarray(np.clip(at[:, None] + np.arange(-width[0], width[1] + 1), 0, length - 1))


def _events(y: Floats, model: Autoregression, width: tuple[int, int]) -> Indices:
    """Where the signal does what the model cannot explain: edges, spikes and slams.

    The strongest are hidden first, because each casts echoes as far as the model's order.
    """
    from scipy.ndimage import maximum_filter1d

    events, hidden, near = np.empty(0, np.intp), np.isnan(y), np.zeros(len(y), bool)
    for _ in range(_PASSES):
        filled, _ = model.fill(y, hidden, np.empty((0, 1), np.intp))
        size = np.abs(model.surprise(filled))
        strongest = size == maximum_filter1d(size, 2 * model.order + 1)
        fresh = np.flatnonzero(strongest & (size > _SURPRISE) & ~near)
        if not len(fresh) or len(events) + len(fresh) > _MOST_EVENTS:
            break
        events = np.union1d(events, fresh)
        hidden[_runs(fresh, width, len(y))] = True
        near[_runs(fresh, (sum(width),) * 2, len(y))] = True
    return events


def _steps(
    y: Floats, model: Autoregression, at: Indices, others: Indices, width: tuple[int, int]
) -> _Steps:
    """The step at each of `at`, with the `others` hidden too. It is 0 if samples are missing."""
    hidden, runs = np.isnan(y), _runs(at, width, len(y))
    hidden[_runs(others, _WIDTHS[3], len(y))] = True
    hidden[runs] = True
    filled, covariance = model.fill(y, hidden, runs)
    size = (y - filled)[runs].sum(axis=1)
    whole = np.isfinite(size) & (runs[:, -1] - runs[:, 0] == sum(width))

    # Where the signal is rougher than the model, as after a slam, a step is less sure.
    around = _runs(at, (width[0] + model.order // 2, width[1] + model.order // 2), len(y))
    squares = (model.innovations(filled)[around] ** 2).sum(axis=1)
    roughness = np.sqrt(np.maximum(squares / np.maximum((~hidden[around]).sum(axis=1), 1), 1))
    roughness[~whole] = 1e6
    outside = model.surprise(filled)[
        _runs(at, (width[0] + 2, width[1] + 2), len(y))[:, [0, 1, -2, -1]]
    ]
    return _Steps(
        np.where(whole, size, 0),
        covariance * np.outer(roughness, roughness),
        outside / roughness[:, None],
    )


def _alike(steps: _Steps, in_time: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The best-supported set of steps that are clearly steps, and of one size."""
    size, error = np.abs(steps.size), steps.error
    clear = size > 4 * error
    agree = clear & (np.abs(size - size[:, None]) < 4 * error + _ALIKE * size[:, None])
    support = (agree & in_time) @ np.minimum(size / error, 20) * (clear & in_time)
    if not support.any():
        return np.zeros(len(size), bool)
    best = agree[support.argmax()] & in_time
    height = np.median(size[best])
    # A slam's ringing can give steps of that size too, but far less sure ones.
    sure = error < 4 * np.median(error[best])
    return np.asarray(clear & sure & (np.abs(size - height) < 4 * error + _ALIKE * height))


def _mean(steps: _Steps, signs: Floats) -> tuple[float, float]:
    """The height and its standard error, which grows if the edges scatter more than they should."""
    scaled = steps.covariance / np.outer(steps.error, steps.error)
    unit, size = signs / steps.error, steps.size / steps.error
    weights = np.linalg.solve(scaled, unit)
    height = weights @ size / (weights @ unit)
    misfit = size - height * unit
    scatter = misfit @ np.linalg.solve(scaled, misfit) / (len(signs) - 1)
    return float(height), float(np.sqrt(max(scatter, 1) / (weights @ unit)))


def _narrowest(fits: list[_Steps], signs: Floats) -> tuple[float, float]:
    """The height and its error, from fits that allow ever wider edges.

    Too narrow a fit misses part of the step, and a wide one is noisy. The first that agrees with
    all the wider ones may still be a little short, so the next is taken, unless the edges are
    sharp. If they ring on beyond that too, the error allows for the fit after it.
    """
    height, error = np.array([_mean(steps, signs) for steps in fits]).T
    last = len(fits) - 1
    k = next(
        k for k in range(len(fits)) if np.all(np.abs(height[k:] - height[k]) <= 2.5 * error[k:])
    )
    if k or _spills(fits[0], signs):
        k = min(k + 1, last)
    doubt = height[min(k + 1, last)] - height[k] if _spills(fits[k], signs) else 0.0
    return float(height[k]), float(np.hypot(error[k], doubt))


def _spills(steps: _Steps, signs: Floats) -> bool:
    """Whether the samples beside the edges follow them, all alike or each in its own way."""
    shared = np.abs(signs @ steps.outside) / np.sqrt(len(signs))
    return bool(shared.max() > _TAIL or np.mean(steps.outside**2, axis=0).max() > _TAIL)
