"""From recordings to each record's spectral parameters, and each channel's mean spectrum."""

from dataclasses import dataclass
from typing import Any, Literal, Unpack

import numpy as np
import pandas as pd

from .. import _checks
from ..counting.filters import checked_band
from ..errors import DataError, SettingError
from ..io.stored import clock_column
from ..io.table import Heading
from ..models.arguments import Floats
from ..spectra import estimates
from ..spectra.averages import MeanRAO, MeanSpectrum
from ..spectra.grids import NOTABLE_SHARE
from ..spectra.rao import RAO, metres_in
from ..spectra.spectrum import Spectrum
from .engine.playback import Record, play
from .engine.screening import Screen
from .notices import Notices
from .settings.analyses import by_channel, settings_with
from .settings.options import SourceOptions, record_length

Band = tuple[float, float] | None

METHODS = ("welch", "correlogram")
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


@dataclass(frozen=True, eq=False)
class Spectra:
    """What `spectrum` returns.

    Attributes
    ----------
    records : DataFrame
        One row for each record and channel. docs/spectra.md describes the columns.
    average : dict of Spectrum
        By channel: the mean of its records' spectra, weighted by the time that each used.
    rao : dict of RAO
        By channel: its response to `input_channel`, with the coherence. An input in a known unit
        of length is converted to metres.
    input_channel : str or None
    settings : dict
        Those that were used, as plain values.
    """

    records: pd.DataFrame
    average: dict[str, Spectrum]
    rao: dict[str, RAO]
    input_channel: str | None
    settings: dict[str, Any]


def spectrum(
    source: Any,
    *,
    segment: float | None = None,
    method: Literal["welch", "correlogram"] = "welch",
    band: tuple[float, float] | None = None,
    input_channel: str | int | None = None,
    **options: Unpack[SourceOptions],
) -> Spectra:
    """Estimate each record's spectrum, one record at a time. No segment reaches across a gap.

    Parameters
    ----------
    source, **options
        As in `reduce`: what to read, and how to cut it into records.
    segment : float, optional
        In seconds; its inverse is the step in frequency. By default an eighth of `record`, halved
        until a shorter recording holds four.
    method : {"welch", "correlogram"}
        As `spectra.welch`, or `spectra.correlogram_spectrum` with lags up to half a segment.
    band : (float, float), optional
        Keep only these frequencies, in Hz. Nothing is filtered: the spectrum is cut.
    input_channel : name, optional
        Also estimate every other channel's response to this one, as `spectra.measured_rao` does.

    Warns
    -----
    ShipstatWarning
        With the share affected, for samples that fill no segment and for unresolved slow waves.

    Examples
    --------
    >>> result = spectrum(np.sin(2 * np.pi * np.arange(7200) / 18), rate=2)
    >>> result.records[["record", "mean_square", "peak_period"]].round(2)
       record  mean_square  peak_period
    0       1          4.0          9.0
    1       2          4.0          9.0
    """
    settings = settings_with(options, band=band)
    _checks.one_of("method", method, METHODS)
    band_of = by_channel(settings, "band", checked_band)
    if segment is not None and _checks.positive("segment", segment) > settings.record:
        raise SettingError(f"`segment` must not be longer than `record`, {settings.record:g} s.")
    waves = None if input_channel is None else str(input_channel)
    if waves is not None and (chosen := settings.gauges.outputs) and waves not in chosen:
        options["channel"] = [*chosen, waves]
        settings = settings_with(options, band=band)

    notices, screen = Notices(), Screen()
    rows: list[dict[str, Any]] = []
    means: dict[str, MeanSpectrum] = {}
    raos: dict[str, MeanRAO] = {}
    bands: dict[str, Band] = {}
    for record in play(source, settings, notices):
        full = record_length(settings.record, record.rate)
        length = _segment_length(record, segment, full)
        signals = [np.asarray(signal, np.float64) for signal in record.signals]
        for number, (channel, x) in enumerate(zip(record.channels, signals, strict=True)):
            screen.add(record, number)
            band = bands[channel.name] = band_of(channel)
            _check_band(band, record, length)
            mean = means.setdefault(channel.name, MeanSpectrum(channel.unit))
            if mean.unit != channel.unit:
                raise DataError(
                    f"{record.source}: Channel {channel.name!r} is in {channel.unit!r} here and in "
                    f"{mean.unit!r} before. Give the files one unit, or take them apart."
                )
            estimate, used = _estimate(x, record.rate, length, method)
            mean.add(estimate, used / record.rate, np.isfinite(x).sum() / record.rate)
            rows.append(_row(record, channel, x, estimate, used, full, length, band))
        if waves is not None:
            at = _position(waves, record)
            waves = record.channels[at].name
            driver = signals[at] * metres_in(record.channels[at].unit)
            for channel, x in zip(record.channels, signals, strict=True):
                if channel is not record.channels[at]:
                    rao = raos.setdefault(channel.name, MeanRAO(channel.unit))
                    if length <= len(x):
                        rao.add(estimates.periodograms([driver, x], record.rate, length))

    screen.report(notices)
    own = {"segment": segment, "method": method, "input_channel": waves}
    result = Spectra(
        _table(rows),
        _averages(means, bands, notices),
        _raos(raos, bands, notices),
        waves,
        settings.stated() | own,
    )
    notices.warn(stacklevel=2)
    return result


def _segment_length(record: Record, segment: float | None, full: int) -> int:
    length = estimates.segment_length(segment, record.rate, full)
    if segment is None and not record.follows:
        while 4 * length > len(record.signals[0]) and length > estimates.LEAST_SEGMENT:
            length = max(length // 4 * 2, estimates.LEAST_SEGMENT)
    return length


def _check_band(band: Band, record: Record, length: int) -> None:
    place = f"{record.source}: " * bool(record.source)
    if band and band[1] > record.rate / 2:
        raise SettingError(
            f"{place}`band` ends at {band[1]:g} Hz, but samples at {record.rate:g} Hz hold nothing "
            f"above {record.rate / 2:g} Hz. Lower it, and check that it is in Hz."
        )
    if band and band[1] - band[0] < 2 * record.rate / length and length <= len(record.signals[0]):
        raise SettingError(
            f"{place}`band` is under two steps of frequency wide, which are "
            f"{record.rate / length:.3g} Hz. Widen it, or lengthen `segment`."
        )


def _position(name: str, record: Record) -> int:
    names = [channel.name for channel in record.channels]
    place = f"{record.source}: " * bool(record.source)
    found = [c for c, each in enumerate(record.channels) if name in (each.name, each.label)]
    if not found:
        raise SettingError(f"{place}`input_channel` is {name!r}, but the channels are {names}.")
    if len(names) < 2:
        raise SettingError(f"{place}An RAO needs another channel beside `input_channel`.")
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
    channel: Heading,
    x: Floats,
    estimate: Spectrum | None,
    used: int,
    full: int,
    length: int,
    band: Band,
) -> dict[str, Any]:
    flags = {
        "gap": not np.isfinite(x).all(),
        "short": len(x) < _SHORT * full,
        "no_segment": estimate is None,
        "unresolved": estimate and estimates.unresolved(estimate, band=band),
    }
    part = estimate.between(*band) if estimate and band else estimate
    return {
        "source": record.source,
        "channel": channel.name,
        "unit": channel.unit,
        "record": record.number,
        "start": record.start,
        "duration": len(x) / record.rate,
        "start_time": record.start_time,
        "rate": record.rate,
        "segment": length / record.rate,
        "used_time": used / record.rate,
        "band_low": band[0] if band else np.nan,
        "band_high": band[1] if band else np.nan,
        **{name: getattr(part, name, np.nan) for name in PARAMETERS},
        "quality": " ".join(word for word, raised in flags.items() if raised),
    }


def _table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    if not any(row["used_time"] for row in rows):
        need = f"{rows[0]['segment']:g} s" if rows else "samples"
        raise DataError(
            f"The record is too short: none holds {need} with no gap, which the estimate needs. "
            "Record for longer, or shorten `segment`."
        )
    return pd.DataFrame(rows).assign(start_time=clock_column(row["start_time"] for row in rows))


def _averages(
    means: dict[str, MeanSpectrum], bands: dict[str, Band], notices: Notices
) -> dict[str, Spectrum]:
    averages = {}
    for name, mean in means.items():
        notify, band = notices.about(f"Channel {name!r}"), bands[name]
        if (average := mean.result()) is None:
            notify("No stretch between gaps fills a segment, so there is no spectrum.")
            continue
        if mean.lost_share > NOTABLE_SHARE:
            notify(
                f"{mean.lost_share:.1%} of the samples lie in stretches shorter than a segment, "
                "and are left out. Shorten `segment` to use them."
            )
        if text := estimates.unresolved(average, band=band):
            notify(text)
        averages[name] = average.between(*band) if band else average
    return averages


def _raos(means: dict[str, MeanRAO], bands: dict[str, Band], notices: Notices) -> dict[str, RAO]:
    raos, faults = {}, []
    for name, mean in means.items():
        try:
            raos[name] = mean.result(bands[name], notices.about(f"Channel {name!r}"))
        except DataError as error:
            faults.append(f"Channel {name!r}: {error}")
            notices.about(f"Channel {name!r}")(str(error))
    if faults and not raos:
        raise DataError(faults[0])
    return raos
