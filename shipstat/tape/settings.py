"""The options of a reduction, checked once."""

from dataclasses import dataclass, replace
from typing import Any

from .. import _checks
from ..counting.encoding import COUNTINGS
from ..counting.filters import checked_band
from ..counting.levels import checked_width
from ..errors import SettingError
from ..io.reading import ReadingOptions, checked_reading
from ..io.table import Reading


class TapeOptions(ReadingOptions, total=False):
    """Keywords of every function that plays recordings, as `reduce` describes them."""

    record: float


@dataclass(frozen=True)
class Tape:
    """How sources become records of samples."""

    record: float
    reading: Reading


@dataclass(frozen=True)
class Settings:
    tape: Tape
    band: tuple[float, float] | None
    threshold: float
    count: str
    bin_width: float | None


def record_length(record: float, rate: float) -> int:
    """The samples in a record."""
    length = round(min(record * rate, 2.0**62))
    if length < 2:
        raise SettingError(
            f"A `record` of {record:g} s holds under two samples at {rate:g} Hz. "
            "Lengthen it, or check the rate."
        )
    return length


def checked_tape(*, record: Any = 1800.0, **options: Any) -> Tape:
    """Takes `TapeOptions`."""
    reading = checked_reading(**options)
    record = _checks.positive("record", record)
    if reading.rate is not None:
        reading = replace(reading, record_rows=record_length(record, reading.rate))
    return Tape(record, reading)


def checked_settings(
    *, band: Any, threshold: Any, count: Any, bin_width: Any, **options: Any
) -> Settings:
    """The other options are those of `checked_tape`."""
    return Settings(
        tape=checked_tape(**options),
        band=None if band is None else checked_band(band),
        threshold=_checks.not_negative("threshold", threshold),
        count=_checks.one_of("count", count, COUNTINGS),
        bin_width=None if bin_width is None else checked_width("bin_width", bin_width),
    )
