"""Level counting (SSC-159, section VII)."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Levels:
    counts: list[int]
    edges: list[float]
    total: int
    missing: int
    mean: float
    mean_square: float
    largest: float


def count_levels(
    values: Iterable[float],
    *,
    width: float = 1.0,
    bins: int = 16,
    edges: Iterable[float] | None = None,
) -> Levels:
    """Count the values with ``edges[k] <= value < edges[k + 1]``, for each bin k.

    >>> count_levels([0.2, 1.0, 1.5, 9.0], width=1.0, bins=3).counts
    [1, 2, 1]
    """
    limits = [*(k * width for k in range(bins)), math.inf] if edges is None else list(edges)
    given = [float(value) for value in values]
    present = [value for value in given if math.isfinite(value)]
    counts = [0] * (len(limits) - 1)
    for value in present:
        counts[bisect_right(limits, value) - 1] += 1
    total = len(present)
    return Levels(
        counts=counts,
        edges=limits,
        total=total,
        missing=len(given) - total,
        mean=math.fsum(present) / total if total else math.nan,
        mean_square=math.fsum(value * value for value in present) / total if total else math.nan,
        largest=max(present, default=math.nan),
    )
