"""Between a causal filter's saved state and the kernel's own, whose layout may change.

A channel is saved as None if no stretch is open. Otherwise it has the `level` at which its stretch
began; the last two `inputs`, as departures from that level times `input_gain`; and the last two
`outputs` of each section. The newer value comes first.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import filters as kernel
from .saved import State, number, plain, require

Floats = NDArray[np.float64]


def _layout(sos: Floats) -> tuple[float, list[int]]:
    """The gain on the held inputs, and the stage that each pair of the kernel's rows holds.

    Stage 0 is the input, and -1 is unused. This follows `filter` in loops/filter.h.
    """
    b0, b1, b2 = sos[:, :3].T
    if len(sos) == 4 and not b1.any() and (b2 == -b0).all() and (b0[1:] == 1).all():
        return float(b0[0]), [0, 1, 2, 3, 4, -1, -1, -1]
    stages = [stage for s in range(0, len(sos), 2) for stage in (s, s + 1, s + 2, -1)]
    return 1.0, stages[: 2 * len(sos)]


def saved_channels(sos: Floats, state: Floats, channels: int) -> list[State | None]:
    gain, stages = _layout(sos)
    saved: list[State | None] = []
    for c in range(channels):
        level, *held = map(plain, state[c // state.shape[2], :, c % state.shape[2]])
        inputs, *outputs = (held[2 * stages.index(s) :][:2] for s in range(len(sos) + 1))
        own = {"level": level, "input_gain": gain, "inputs": inputs, "outputs": outputs}
        saved.append(None if level is None else own)
    return saved


def kernel_state(sos: Floats, channels: Sequence[Mapping[str, Any] | None]) -> Floats:
    gain, stages = _layout(sos)
    state = kernel.causal_state(len(channels), len(sos))
    for c, own in enumerate(channels):
        if own is not None:
            pairs = [[number(a), number(b)] for a, b in (own["inputs"], *own["outputs"])]
            fits = len(pairs) == len(sos) + 1 and own["input_gain"] == gain
            require(fits and np.isfinite(own["level"]), f"channel {c + 1} does not suit the filter")
            held = [value for s in stages for value in (pairs[s] if s >= 0 else (0, 0))]
            state[c // state.shape[2], :, c % state.shape[2]] = [own["level"], *held]
    return state
