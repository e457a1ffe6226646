"""What a worker does for `spectrum`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import SettingError
from ...models.arguments import Floats
from ...spectra import estimates
from ...spectra.averages import MeanRAO, MeanSpectrum
from ...spectra.rao import metres_in
from ...spectra.spectrum import Spectrum
from ..engine.analysis import Method, Section
from ..engine.record import Record
from ..engine.rows import LEFT_OUT, Row, by_column, flags_of, identity, quality
from ..settings.analyses import ByChannel
from ..settings.options import record_length

Band = tuple[float, float] | None

PARAMETERS = (
    "variance",
    "mean_square",
    "significant_range",
    "zero_crossing_period",
    "mean_period",
    "energy_period",
    "peak_period",
    "bandwidth",
)
_SHORT = 0.9  # of a record's length


@dataclass(frozen=True)
class SpectrumMethod(Method):
    segment: float | None
    estimator: str
    band: ByChannel[tuple[float, float]]
    input_channel: str | None

    def taker(self, section: Section) -> "_Taker":
        return _Taker(self, section)


class _Taker:
    def __init__(self, method: SpectrumMethod, section: Section) -> None:
        first, self._method, self._settings = section.first, method, section.settings
        self._channels, self._full = (
            first.channels,
            record_length(self._settings.record, first.rate),
        )
        self._input = (
            None if method.input_channel is None else _position(method.input_channel, first)
        )
        self._means = [MeanSpectrum(each.unit) for each in first.channels]
        self._raos = [MeanRAO(each.unit) for each in first.channels]
        self._rows: list[Row] = []

    def take(self, record: Record) -> None:
        length = _segment_length(record, self._method.segment, self._full)
        used_signals = {}
        for c, heading in enumerate(record.channels):
            x, flags = (
                np.asarray(record.signals[c], np.float64),
                flags_of(record, c, self._settings),
            )
            _check_band(band := self._method.band(heading), record, length)
            estimate, used = _estimate(x, record.rate, length, self._method.estimator)
            self._rows.append(_row(record, c, flags, estimate, used, self._full, length, band))
            if LEFT_OUT not in flags:
                present = int(record.summaries[c]["present"])
                self._means[c].add(estimate, used / record.rate, present / record.rate)
                used_signals[c] = x
        if (at := self._input) is not None and at in used_signals and length <= len(record):
            driver = used_signals.pop(at) * metres_in(record.channels[at].unit)
            for c, x in used_signals.items():
                self._raos[c].add(estimates.periodograms([driver, x], record.rate, length))

    def partial(self) -> dict[str, Any]:
        channels = [
            [heading.name, heading.unit, self._method.band(heading), mean.sums(), rao.sums()]
            for heading, mean, rao in zip(self._channels, self._means, self._raos, strict=True)
        ]
        return {"rows": by_column(self._rows), "channels": channels, "input": self._input}


def _segment_length(record: Record, segment: float | None, full: int) -> int:
    length = estimates.segment_length(segment, record.rate, full)
    if segment is None and not record.follows:
        while 4 * length > len(record.signals[0]) and length > estimates.LEAST_SEGMENT:
            length = max(length // 4 * 2, estimates.LEAST_SEGMENT)
    return length


def _check_band(band: Band, record: Record, length: int) -> None:
    if band and band[1] > record.rate / 2:
        raise SettingError(
            f"`band` ends at {band[1]:g} Hz, but samples at {record.rate:g} Hz hold nothing "
            f"above {record.rate / 2:g} Hz. Lower it, and check that it is in Hz."
        )
    if band and band[1] - band[0] < 2 * record.rate / length and length <= len(record.signals[0]):
        raise SettingError(
            f"`band` is under two steps of frequency wide, which are "
            f"{record.rate / length:.3g} Hz. Widen it, or lengthen `segment`."
        )


def _position(name: str, record: Record) -> int:
    names = [channel.name for channel in record.channels]
    found = [c for c, each in enumerate(record.channels) if name in (each.name, each.label)]
    if not found:
        raise SettingError(f"`input_channel` is {name!r}, but the channels are {names}.")
    if len(names) < 2:
        raise SettingError("An RAO needs another channel beside `input_channel`.")
    return found[0]


def _estimate(x: Floats, rate: float, length: int, method: str) -> tuple[Spectrum | None, int]:
    """A record's spectrum, if it holds a segment, and the samples that were used."""
    if length > len(x):
        return None, 0
    if method == "welch":
        sums = estimates.periodograms([x], rate, length)
        return sums.spectrum() if sums.segments else None, sums.samples
    covariance, used = estimates.autocovariance(x, length // 2)
    return estimates.transformed(covariance, rate, "") if used else None, used


def _row(
    record: Record,
    channel: int,
    flags: list[str],
    estimate: Spectrum | None,
    used: int,
    full: int,
    length: int,
    band: Band,
) -> dict[str, Any]:
    own = {
        "gap": "gap" in flags,
        "short": len(record) < _SHORT * full,
        "no_segment": estimate is None,
        "unresolved": estimate and estimates.unresolved(estimate, band=band),
    }
    part = estimate.between(*band) if estimate and band else estimate
    return {
        **identity(record, channel),
        "rate": record.rate,
        "segment": length / record.rate,
        "used_time": used / record.rate,
        "band_low": band[0] if band else np.nan,
        "band_high": band[1] if band else np.nan,
        **{name: getattr(part, name, np.nan) for name in PARAMETERS},
        "quality": quality((word for word, raised in own.items() if raised), flags),
    }
