"""The options of a reduction, checked once."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .. import _checks
from ..counting.encoding import COUNTINGS
from ..counting.filters import checked_band
from ..counting.levels import checked_width
from ..errors import SettingError
from ..io.recording import Reading


@dataclass(frozen=True)
class Settings:
    rate: float | None
    record: float
    band: tuple[float, float] | None
    threshold: float
    count: str
    bin_width: float | None
    reading: Reading


def record_length(record: float, rate: float) -> int:
    """The samples in a record."""
    length = round(min(record * rate, 2.0**62))
    if length < 2:
        raise SettingError(
            f"A `record` of {record:g} s holds under two samples at {rate:g} Hz. "
            "Lengthen it, or check the rate."
        )
    return length


def checked_settings(
    *,
    rate: Any,
    record: Any,
    band: Any,
    threshold: Any,
    count: Any,
    bin_width: Any,
    channel: Any,
    time_column: Any,
    decimal: Any,
) -> Settings:
    if channel is None:
        channel = ()
    elif isinstance(channel, str) or not isinstance(channel, Iterable):
        channel = [channel]
    elif not (channel := list(channel)):
        raise SettingError("`channel` is empty. Name a channel, or leave it out for them all.")
    rate = None if rate is None else _checks.positive("rate", rate)
    record = _checks.positive("record", record)
    return Settings(
        rate=rate,
        record=record,
        band=None if band is None else checked_band(band),
        threshold=_checks.not_negative("threshold", threshold),
        count=_checks.one_of("count", count, COUNTINGS),
        bin_width=None if bin_width is None else checked_width("bin_width", bin_width),
        reading=Reading(
            channels=tuple(map(str, channel)),
            time_column=None if time_column is None else str(time_column),
            decimal=None if decimal is None else _checks.one_of("decimal", decimal, (".", ",")),
            rate=rate,
            record_rows=1 if rate is None else record_length(record, rate),
        ),
    )
