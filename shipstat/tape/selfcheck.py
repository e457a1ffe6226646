"""Runs each kernel beside its reference, for `shipstat bench`."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .. import reference
from .._core.records import Reducer
from ..counting.encoding import encode
from ..counting.filters import band_pass, filter_causal, filter_zero_phase, settling_samples
from ..counting.levels import count_levels
from ..datasets.signals import narrow_band

_REPEATS = 7


@dataclass(frozen=True)
class Check:
    name: str
    agrees: bool
    seconds: float
    reference_seconds: float


def check_kernels(samples: int) -> Iterator[Check]:
    rng = np.random.default_rng(0)
    for period in (160, 16):
        x = narrow_band(samples, period, rng)
        yield _check(
            f"encode, {period} samples a cycle",
            partial(encode, x),
            partial(reference.encode, x.tolist()),
            lambda ours, theirs: all(
                np.array_equal(getattr(ours, name), getattr(theirs, name))
                for name in ("peak", "trough", "start", "end")
            ),
        )

    ranges = rng.rayleigh(size=samples)
    yield _check(
        "count_levels",
        partial(count_levels, ranges, width=0.3),
        partial(reference.count_levels, ranges.tolist(), width=0.3),
        lambda ours, theirs: (
            ours.counts.tolist() == theirs.counts and _close(ours.mean_square, theirs.mean_square)
        ),
    )

    channels = narrow_band(samples - samples % 4, 160, rng).reshape(4, -1)
    lists = channels.tolist()
    sos = band_pass((0.005, 0.33), rate=20)
    for kernel, twin in (
        (filter_causal, reference.filter_causal),
        (filter_zero_phase, reference.filter_zero_phase),
    ):
        yield _check(
            f"{kernel.__name__}, 4 channels",
            partial(kernel, channels.T, sos),
            partial(lambda twin: [twin(x, sos.tolist()) for x in lists], twin),
            lambda ours, theirs: _close(ours.T, theirs),
        )

    yield _check(
        "reduce with a band, 4 records",
        partial(Reducer(sos, settling_samples(sos), 0.0, 0, np.nan).reduce, list(channels)),
        lambda: [reference.reduce_record(x, sos=sos.tolist()) for x in lists],
        lambda ours, theirs: all(
            _close(ours[name], [getattr(summary, name) for summary in theirs])
            for name in ours.dtype.names
        ),
    )


def _close(ours: Any, theirs: Any) -> bool:
    return bool(np.allclose(ours, theirs, rtol=1e-8, atol=1e-8))


def _check(
    name: str,
    kernel: Callable[[], Any],
    twin: Callable[[], Any],
    agree: Callable[[Any, Any], bool],
) -> Check:
    seconds = min(_timed(kernel)[0] for _ in range(_REPEATS))
    reference_seconds, expected = _timed(twin)
    return Check(name, agree(kernel(), expected), seconds, reference_seconds)


def _timed(call: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result
