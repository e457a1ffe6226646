"""Finds values that stand for no reading: fill values, and zeros before a gauge starts."""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..source.conditioning import Treatment

FILL = "fill_value"  # the flag
LEAST_RUN = 12  # samples, as for any freeze

_USUAL = re.compile(r"-?9{2,}(?:\.9+|\.25)?|-?3276[78]|65535|-?214748364[78]|4294967295")
_HUGE = 1e19


def fill_value(
    x: NDArray[Any], low: float, high: float, treatment: Treatment
) -> tuple[float, int] | None:
    """An extreme value that is cut off from the rest, as it was written; and how many have it.

    It must be one that loggers use, or come often and lie very far off.
    """
    is_scaled = treatment.scale != 1
    for value, side in ((low, 1), (high, -1)):
        depth = side * (x.astype(np.float64) - value)
        is_fill = depth <= 1e-9 * abs(value)
        count, rest = int(np.count_nonzero(is_fill)), depth[np.isfinite(depth) & ~is_fill]
        written = float(value / treatment.scale + np.nan_to_num(treatment.zero) * is_scaled)
        if math.isclose(
            narrow := np.float32(np.clip(written, -3e38, 3e38)), written, rel_tol=1e-12
        ):
            written = (
                written if written.is_integer() and abs(written) < _HUGE else float(str(narrow))
            )
        elif is_scaled:
            written = float(f"{written:.12g}")
        is_usual = _USUAL.fullmatch(f"{written:.10g}") or abs(written) >= _HUGE
        if not len(rest):
            if is_usual:
                return written, count
            continue
        nearest, (least, most) = rest.min(), np.quantile(rest, [0.001, 0.999])
        if is_usual and nearest > 0.5 * (most - least):
            return written, count
        if count >= 3 and len(rest) > LEAST_RUN and nearest > 3 * (most - least) > 0:
            return written, count
    return None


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
