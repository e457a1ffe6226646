"""The time at sea that each record stands for, and the months that the records cover."""

import numpy as np

from ..models.arguments import Floats
from .risk import DAY

MONTHS = (
    "January February March April May June July August September October November December"
).split()
_LEAST_OF_A_MONTH = 3 * DAY


def usual_step(time: Floats, duration: Floats) -> float:
    """From one record's start to the next, in the step where the median second lies.

    Extra records in a storm do not shorten it, and breaks of over a day do not lengthen it.
    """
    steps = np.diff(time)
    steps = np.sort(steps[steps > 0])
    if not len(steps):
        return float(duration.max(initial=0))
    steps = steps[steps <= max(DAY, np.median(steps))]
    return float(steps[np.searchsorted(steps.cumsum(), steps.sum() / 2)])


def time_stood_for(time: Floats, duration: Floats) -> Floats:
    """Each record's seconds: half of the way to either neighbour, or half of the usual step.

    Where the schedule is sparser for a while, the step is that of the records around. The times
    must not fall. Records that start together share their time.
    """
    step = usual_step(time, duration)
    starts, which, counts = np.unique(time, return_inverse=True, return_counts=True)
    gaps, limits = np.diff(starts, prepend=-np.inf, append=np.inf), np.full(len(starts) + 1, step)
    long = np.flatnonzero(gaps > step)
    around = gaps[np.clip(long[:, None] + np.arange(-2, 3), 0, len(gaps) - 1)]
    local = np.sort(around, axis=1)[:, 2]
    limits[long] = np.where(local <= DAY, np.maximum(local, step), step)
    halves = np.minimum(gaps, limits) / 2
    return np.asarray(((halves[:-1] + halves[1:]) / counts)[which])


def months_recorded(time: Floats, seconds: Floats) -> list[int]:
    """Those with three days or more, from 0 for January. `time` counts from 1970."""
    month = time.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64) % 12
    held = np.bincount(month, seconds, 12)
    return np.flatnonzero(held >= min(_LEAST_OF_A_MONTH, held.max())).tolist()


def named_months(months: list[int]) -> str:
    """As in: November to February and June."""
    if len(months) == 12:
        return "January to December"
    runs = []
    for first in (m for m in months if (m - 1) % 12 not in months):
        last = next(m % 12 for m in range(first, first + 12) if (m + 1) % 12 not in months)
        runs.append(MONTHS[first] + f" to {MONTHS[last]}" * (last != first))
    return " and ".join(filter(None, (", ".join(runs[:-1]), runs[-1])))
