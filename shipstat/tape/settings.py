"""The options of a reduction, checked once."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from .. import _checks
from ..counting.encoding import COUNTINGS
from ..counting.filters import checked_band
from ..counting.levels import checked_width
from ..errors import SettingError
from ..io.dates import DATE_ORDERS
from ..io.limits import MOST_COLUMNS
from ..io.raw import checked_type
from ..io.table import Reading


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


def checked_reading(
    *,
    rate: Any,
    channel: Any = None,
    time_column: Any = None,
    decimal: Any = None,
    date_order: Any = None,
    missing: Any = None,
    raw_type: Any = None,
    raw_channels: Any = None,
) -> Reading:
    if channel is None:
        channel = ()
    elif isinstance(channel, str) or not isinstance(channel, Iterable):
        channel = [channel]
    elif not (channel := list(channel)):
        raise SettingError("`channel` is empty. Name a channel, or leave it out for them all.")
    if missing is None:
        missing = ()
    elif isinstance(missing, str) or not isinstance(missing, Iterable):
        missing = [missing]
    if (raw_type is None) != (raw_channels is None):
        raise SettingError("Raw samples need both `raw_type` and `raw_channels`. Give the other.")
    raw = None
    if raw_type is not None:
        raw = checked_type(raw_type), _checks.whole("raw_channels", raw_channels, most=MOST_COLUMNS)
    if date_order is not None:
        _checks.one_of("date_order", date_order, DATE_ORDERS)
    return Reading(
        channels=tuple(map(str, channel)),
        time_column=None if time_column is None else str(time_column),
        decimal=None if decimal is None else _checks.one_of("decimal", decimal, (".", ",")),
        rate=None if rate is None else _checks.positive("rate", rate),
        date_order=date_order,
        missing=tuple(_checks.finite("missing", mark) for mark in missing),
        raw=raw,
    )


def checked_settings(
    *, record: Any, band: Any, threshold: Any, count: Any, bin_width: Any, **options: Any
) -> Settings:
    """The other options are those of `checked_reading`."""
    reading = checked_reading(**options)
    rate = reading.rate
    record = _checks.positive("record", record)
    return Settings(
        rate=rate,
        record=record,
        band=None if band is None else checked_band(band),
        threshold=_checks.not_negative("threshold", threshold),
        count=_checks.one_of("count", count, COUNTINGS),
        bin_width=None if bin_width is None else checked_width("bin_width", bin_width),
        reading=replace(reading, record_rows=1 if rate is None else record_length(record, rate)),
    )
