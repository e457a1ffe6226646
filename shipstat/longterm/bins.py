"""Sorts a measured number into a few ordered bins, and tells such a number from a code."""

import math
import re
from collections.abc import Callable
from itertools import count, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..models.arguments import Floats
from .columns import Columns, split_label

MOST_BINS = 12

_CODE = re.compile(
    r"(?:.*_)?(?:id|no|nr|num|number|code|index|voyage|trip|leg|run|test|case|condition|class|group"
    r"|state|status|type|zone|area|route|ship|year|month|week)s?"
)
_QUANTITY = re.compile(
    r"(?:.*_)?(?:course|cog|dir|direction|heading|angle|rpm|speed|power|trim|heel|depth|height"
    r"|period|draught|draft|displacement|temp|temperature|pressure|lat|latitude|lon|longitude)"
)
_MOST_CODES = 40  # in a column of whole numbers that does not say what they are


def is_measured(columns: Columns, label: Any, warn: Callable[[str], None]) -> bool:
    """Whether the column holds a measured number with too many values to group by."""
    cells = columns.table[label].infer_objects()
    if cells.dtype.kind not in "iuf" or (distinct := cells.nunique()) <= MOST_BINS:
        return False
    name, unit = split_label(label)
    if (
        (cells.dropna() % 1).any()
        or unit
        or columns.is_quantity(label)
        or _QUANTITY.fullmatch(name.lower())
    ):
        return True
    if _CODE.fullmatch(name.lower()):
        return False
    if distinct > _MOST_CODES:
        warn(
            f"Column {label!r} has {distinct} different whole numbers, which are sorted into "
            f"bins. If they are codes, name it '{label} code'."
        )
        return True
    warn(
        f"Column {label!r} has {distinct} different whole numbers, which are taken as codes. To "
        "sort them into bins, put their unit after the name, in square brackets."
    )
    return False


def binned(values: Floats, sample: Floats, least: int) -> tuple[list[str], NDArray[np.intp]]:
    """The bins' names, and each value's bin or -1. A bin holds its lower edge.

    The edges are round numbers. Bins are merged until each has `least` values of the sample.
    """
    sample = sample[np.isfinite(sample)]
    least_value, low, high, most = np.quantile(sample, [0, 0.01, 0.99, 1]).tolist()
    if low < high and most - least_value > 4 * (high - low):
        # A stray value joins the bin at its end, and does not stretch them all.
        edges = _round_edges(low, high)
        edges[0], edges[-1] = min(edges[0], least_value), max(edges[-1], most)
    else:
        edges = _round_edges(least_value, most)
    counts = np.histogram(sample, edges)[0]
    kept, held = [edges[-1]], 0
    for edge, inside in zip(edges[-2::-1], counts[::-1], strict=True):
        if (held := held + inside) >= least:
            kept.append(edge)
            held = 0
    edges = [edges[0], *reversed(kept[: max(len(kept) - 1, 1)])]
    index = np.searchsorted(edges[1:-1], values, "right")
    names = [f"{low:.12g} to {high:.12g}" for low, high in pairwise(edges)]
    return names, np.where(np.isfinite(values), index, -1)


def _round_edges(low: float, high: float) -> list[float]:
    span = high - low or abs(high) or 1
    widths = (
        float(f"{digits}e{power}")
        for power in count(math.floor(math.log10(span / MOST_BINS)))
        for digits in (1, 2, 2.5, 3, 5)
    )
    for width in widths:
        first = math.floor(round(low / width, 9))
        last = max(math.ceil(round(high / width, 9)), first + 1)
        if last - first <= MOST_BINS:
            break
    return [float(f"{k * width:.12g}") for k in range(first, last + 1)]
