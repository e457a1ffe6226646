"""Finds values that stand for no reading: fill values, and zeros before a gauge starts."""

import math
import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

FILL = "fill_value"  # the flag
NO_HEADING = 511  # as AIS writes it
LEAST_RUN = 12  # samples, as for any freeze

_USUAL = re.compile(r"-?9{2,}(?:\.9+|\.25)?|-?3276[78]|65535|-?214748364[78]|4294967295")
_HUGE = 1e19


class Fill(NamedTuple):
    value: float
    written: float  # in the file
    samples: int


def fill_value(
    x: NDArray[Any], low: float, high: float, scale: float = 1.0, zero: float = 0.0
) -> Fill | None:
    """An extreme value that is cut off from the rest. `scale` and `zero` are as in `Treatment`.

    It must be one that loggers use, or come often and lie very far off.
    """
    for value, side in ((low, 1), (high, -1)) if math.isfinite(high - low) else ():
        written = _as_written(float(value / scale + zero), scale != 1)
        is_usual = _USUAL.fullmatch(f"{written:.10g}") or abs(written) >= _HUGE
        count = int(np.count_nonzero(x == value))
        if count < 3 and not is_usual and value != NO_HEADING:
            continue
        depth = side * (x.astype(np.float64) - value)
        if not len(rest := depth[np.isfinite(depth) & (depth > 0)]):
            return Fill(value, written, count) if is_usual else None
        nearest, (least, most) = rest.min(), np.quantile(rest, [0.001, 0.999])
        if (
            (is_usual and nearest > 0.5 * (most - least))
            or (count >= 3 and len(rest) > LEAST_RUN and nearest > 3 * (most - least) > 0)
            or (value == NO_HEADING and low >= 0 and value - nearest <= 360)
        ):
            return Fill(value, written, count)
    return None


def _as_written(value: float, is_scaled: bool) -> float:
    """With no digits that came from scaling it, or from widening a float of 32 bits."""
    narrow = np.float32(min(max(value, -3e38), 3e38))
    if math.isclose(narrow, value, rel_tol=1e-12) and not 2**24 < abs(value) < _HUGE:
        return float(str(narrow))
    return float(f"{value:.12g}") if is_scaled else value


def opening_zeros(x: NDArray[Any]) -> int:
    """How many zeros come before a signal that is live at once, unlike one that starts at rest."""
    if len(x) < 3 * LEAST_RUN or x[:LEAST_RUN].any():
        return 0
    count = int(np.argmax(x != 0))
    rest = x[count:].astype(np.float64)
    if 200 * count < len(x) or len(rest := rest[np.isfinite(rest)]) < 2 * LEAST_RUN:
        return 0
    steps = np.abs(np.diff(rest))
    if not steps.any() or np.ptp(rest) <= 4.5 * steps[steps > 0].min():
        return 0  # a calm, which only flickers
    first = abs(rest[0]) + steps[: LEAST_RUN // 2].sum()
    is_live = first > 0.25 * (LEAST_RUN // 2) * steps.mean() and np.mean(rest == 0) < 0.25
    return count if is_live else 0
