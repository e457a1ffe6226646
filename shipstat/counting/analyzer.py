"""The Sierra probability analyzer of SSC-159, for comparison with its archived read-outs."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks
from ..errors import SettingError
from .encoding import Counting, Cycles, Encoder
from .samples import as_column, native

Mode = Literal["peak-to-peak", "positive", "negative", "both"]
Stop = Literal["overload", "time", "count", "command"]

_FULL = 255  # the most that an encoded value or a counter can be
_COUNTERS = 16
_COUNTER_WIDTH = 12
_BLOCK = 1 << 16


@dataclass(frozen=True, eq=False)
class Readout:
    """What the analyzer wrote on its chart. Values are whole counts: multiply by `step`.

    Attributes
    ----------
    between : ndarray of int64
        The 16 counters: values of 1–11, 12–23, …, 168–179 and 180–255.
    below : ndarray of int64
        The values below each counter's upper threshold: the running sum of `between`.
    total : int
    mean, mean_square, greatest : float
        The first and second moments and the greatest of the values counted; NaN if none.
    duration : float
        Seconds analysed.
    stopped_by : {"overload", "time", "count", "command"} or None
        None while the analysis runs.
    step, mode, read_at
        The analyzer's settings.
    """

    between: NDArray[np.int64]
    below: NDArray[np.int64]
    total: int
    mean: float
    mean_square: float
    greatest: float
    duration: float
    stopped_by: Stop | None
    step: float
    mode: Mode
    read_at: Literal["up", "down", "both"]


class Analyzer:
    """The Sierra probability analyzer (SSC-159, section VII and appendix B).

    It has the instrument's 8-bit limits. For new work, use `encode` and `count_levels`.

    Parameters
    ----------
    step : float
        The signal that makes one count. A counter is 12 counts wide.
    rate : float
        Samples a second.
    mode : {"peak-to-peak", "positive", "negative", "both"}
        Count the sum of each cycle's peak and trough, its peak, its trough, or each of the two.
    read_at : {"up", "down", "both"}
        The crossings at which a cycle is read into the counters. At both, every two
        neighbouring excursions make a peak-to-peak value, but each peak or trough counts once.
    zero, threshold : float
        As in `encode`. Peaks and troughs are measured from `zero`.
    stop_time : float, optional
        Stop after this many seconds.
    stop_count : int, optional
        Stop once the counters hold this many values.

    Notes
    -----
    The report leaves rounding open. Here a peak or trough is truncated to whole counts (one
    within 0.0001 of the next count reaches it), values saturate at 255, and a value of 0 is not
    counted. A counter overloads when it holds 255 and another value arrives. That stops the
    analysis, and the value is not counted. Samples fed after a stop are ignored.

    Examples
    --------
    >>> analyzer = Analyzer(step=0.1, rate=1.0)
    >>> readout = analyzer.feed([-1, 2, 3, 1, -2, -4, -1, 5, -3, 1])
    >>> readout.total, readout.greatest, readout.between[5:7].tolist()
    (2, 80.0, [1, 1])
    >>> analyzer.stop().stopped_by
    'command'
    """

    def __init__(
        self,
        *,
        step: float,
        rate: float,
        mode: Mode = "peak-to-peak",
        read_at: Literal["up", "down", "both"] = "up",
        zero: float = 0.0,
        threshold: float = 0.0,
        stop_time: float | None = None,
        stop_count: int | None = None,
    ) -> None:
        _checks.one_of("mode", mode, ("peak-to-peak", "positive", "negative", "both"))
        _checks.one_of("read_at", read_at, ("up", "down", "both"))
        self._mode, self._read_at = mode, read_at
        self._step = _checks.positive("step", step)
        self._rate = _checks.positive("rate", rate)
        self._zero = _checks.finite("zero", zero)
        self._threshold = _checks.not_negative("threshold", threshold)
        self._most_values = None if stop_count is None else _checks.whole("stop_count", stop_count)
        self._most_samples = math.inf
        if stop_time is not None:
            self._most_samples = round(_checks.positive("stop_time", stop_time) * self._rate)
            if self._most_samples < 1:
                raise SettingError("`stop_time` is in seconds, and must cover at least a sample.")
        self.reset()

    def reset(self) -> None:
        """Clear the counters and begin a new analysis."""
        counts: list[Counting] = ["up", "down"] if self._read_at == "both" else [self._read_at]
        self._encoders = [
            Encoder(zero=self._zero, threshold=self._threshold, count=count) for count in counts
        ]
        self._between = [0] * _COUNTERS
        self._values: list[int] = []
        self._position = 0.0
        self._last_read = -math.inf
        self._stopped_by: Stop | None = None

    def feed(self, block: ArrayLike) -> Readout:
        """Analyse the next samples, up to the first stop, and return the read-out so far."""
        column = as_column(block)
        done = 0
        while done < len(column) and not self._stopped_by:
            size = int(min(_BLOCK, self._most_samples - self._position))
            part = native(column[done : done + size])
            done += len(part)
            self._position += len(part)
            self._read([encoder.feed(part) for encoder in self._encoders])
            if not self._stopped_by and self._position >= self._most_samples:
                self._stopped_by = "time"
        return self.readout()

    def stop(self) -> Readout:
        """Stop on command, unless already stopped, and return the read-out."""
        self._stopped_by = self._stopped_by or "command"
        return self.readout()

    def readout(self) -> Readout:
        """The counters and the auxiliary values as they stand."""
        between = np.array(self._between, np.int64)
        total = len(self._values)
        return Readout(
            between=between,
            below=between.cumsum(),
            total=total,
            mean=sum(self._values) / (total or math.nan),
            mean_square=sum(value * value for value in self._values) / (total or math.nan),
            greatest=float(max(self._values, default=math.nan)),
            duration=self._position / self._rate,
            stopped_by=self._stopped_by,
            step=self._step,
            mode=self._mode,
            read_at=self._read_at,
        )

    def _read(self, found: list[Cycles]) -> None:
        cycles = sorted(
            (end, start, each.counting, peak, trough)
            for each in found
            for end, start, peak, trough in zip(
                each.end.tolist(),
                each.start.tolist(),
                self._encoded(each.peak - self._zero),
                self._encoded(self._zero - each.trough),
                strict=True,
            )
        )
        for end, start, counting, peak, trough in cycles:
            if self._mode == "peak-to-peak":
                values = [min(peak + trough, _FULL)]
            else:
                pair = [("positive", peak), ("negative", trough)][:: 1 if counting == "up" else -1]
                if start < self._last_read:  # its first excursion ended the cycle before
                    del pair[0]
                values = [value for side, value in pair if self._mode in (side, "both")]
            self._last_read = end
            for value in values:
                self._register(value)
                if self._stopped_by:
                    self._position = end
                    return

    def _encoded(self, size: NDArray[np.float64]) -> list[int]:
        held = np.minimum(size, _FULL * self._step)
        counts: list[int] = (held / self._step + 1e-4).astype(np.int64).tolist()
        return counts

    def _register(self, value: int) -> None:
        if value == 0:
            return
        counter = min(value // _COUNTER_WIDTH, _COUNTERS - 1)
        if self._between[counter] == _FULL:
            self._stopped_by = "overload"
            return
        self._between[counter] += 1
        self._values.append(value)
        if len(self._values) == self._most_values:
            self._stopped_by = "count"
