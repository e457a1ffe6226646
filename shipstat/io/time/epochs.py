"""The instants from which clocks count: named ones, and dates as CF and UDUNITS write them."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ...errors import DataError
from .dates import Calendar

PROLEPTIC = "proleptic"  # after a date: it is Gregorian, even before 1582

_DAY = 86400
_JULIAN_DAY_OF_1970 = 2_440_588


def _midnight(year: int, month: int, day: int) -> int:
    return (date(year, month, day) - date(1970, 1, 1)).days * _DAY


# The months at whose start UTC had gained a leap second, since GPS time began (IERS Bulletin C).
_LEAPS = [
    _midnight(year, month, 1) + count
    for count, (year, month) in enumerate(
        sorted(
            [(year, 7) for year in (1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015)]
            + [(year, 1) for year in (1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017)]
        ),
        1,
    )
]


@dataclass(frozen=True)
class Epoch:
    """`zero` is in seconds from 1970 in UTC, or None for a start that is on no calendar.

    An epoch that is only named has a `name`. Small numbers under such a header are no dates.
    """

    zero: float | None
    name: str = ""
    unit: float | None = None  # the seconds in the unit that goes with the name
    counts_leaps: bool = False

    def time(self, seconds: float) -> pd.Timestamp | None:
        """The time so long after it, unless that lies outside the years 1700 to 2200."""
        if self.zero is None or not -8.5e9 < self.zero + seconds < 7.25e9:
            return None
        micro = round(self.zero * 1e6) + round(seconds * 1e6)
        if self.counts_leaps:
            micro -= 10**6 * bisect_right(_LEAPS, micro / 1e6)
        return pd.Timestamp(micro, unit="us", tz="UTC")


UNIX = Epoch(0, "Unix time", 1.0)
LABVIEW = Epoch(_midnight(1904, 1, 1), "LabVIEW's time", 1.0)
GPS = Epoch(_midnight(1980, 1, 6), "GPS time", 1.0, counts_leaps=True)
_NAMED = {
    "unix unixtime posix": UNIX,
    "gps gpst gpstime": GPS,
    "labview 1904": LABVIEW,
    "ntp": Epoch(_midnight(1900, 1, 1), "NTP time", 1.0),
    "mjd": Epoch(_midnight(1858, 11, 17), "a modified Julian date", _DAY),
    "epoch 1970": UNIX,
}
_OWN_STARTS = frozenset(
    "start started startup begin beginning boot reboot power poweron midnight trigger release "
    "reset first zero t0 0 calendar".split()
)
_UDUNITS = re.compile(
    r"(?:(?P<year>[+-]?\d{1,4})(?:-(?P<month>\d\d?)(?:-(?P<day>\d\d?))?)?"
    r"|(?P<packed>\d{8}))"
    r"(?:(?:[t ]|, )\s*(?:(?P<clock>\d\d?(?::\d\d?){1,2}|\d{6}|\d{4}|\d\d?)(?P<fraction>\.\d*)?))?"
    r"(?:\s*(?:z|utc|gmt|ut))?"
    r"(?:\s*(?P<sign>[+-]|(?<= ))(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?)?(?: utc)?"
)


def named_epoch(words: Sequence[str]) -> Epoch | None:
    return next((e for names, e in _NAMED.items() if not {*words}.isdisjoint(names.split())), None)


def written_epoch(text: str, words: Sequence[str]) -> Epoch | None:
    """From what follows "since", and its words. None if that is not understood."""
    plain = " ".join(re.sub(r"[()\[\]]", " ", text.lower()).split())
    is_proleptic = plain.endswith(PROLEPTIC)
    plain = plain.removesuffix(PROLEPTIC).strip()
    if not re.search(r"[1-9]|0000", plain):
        return named_epoch(words) or (None if _OWN_STARTS.isdisjoint(words) else Epoch(None))
    is_gps = bool(re.search(r" gpst?\b", plain))
    plain = re.sub(r"^(?:midnight|00:00(?::00)?)(?: utc)?,? (?:on )?|,? midnight| gpst?", "", plain)
    zero = _udunits(plain, is_proleptic)
    zero = _as_people_write(plain) if zero is None else zero
    if zero is None or (is_gps and zero != GPS.zero):
        return None
    return Epoch(zero, counts_leaps=is_gps)


def _udunits(text: str, is_proleptic: bool) -> float | None:
    if not (match := _UDUNITS.fullmatch(text)):
        return None
    if (match["clock"] or match["hours"]) and not (match["day"] or match["packed"]):
        return None
    if packed := match["packed"]:
        year, month, day = int(packed[:4]), int(packed[4:6]), int(packed[6:])
    elif len(match["year"].lstrip("+-")) < 4 and not (match["day"] and len(match["year"]) == 1):
        return None  # as in 01-02-03, whose order is not known
    else:
        year, month, day = (int(match[part] or 1) for part in ("year", "month", "day"))
    clock = match["clock"] or "0"
    parts = [*map(int, clock.split(":") if ":" in clock else re.findall(r"\d\d?", clock))]
    hour, minute, second = [*parts, 0, 0][:3]
    fraction = float(f"0{match['fraction'] or ''}")
    if hour > 24 or minute > 59 or second > 60 or (fraction and len(parts) < 3):
        return None
    ahead = 3600 * int(match["hours"] or 0) + 60 * int(match["minutes"] or 0)
    if (days := _days(year, month, day, is_proleptic)) is None or ahead > 14 * 3600:
        return None
    seconds = 3600 * hour + 60 * minute + second + fraction
    return days * _DAY + seconds - (-ahead if match["sign"] == "-" else ahead)


def _days(year: int, month: int, day: int, is_proleptic: bool) -> int | None:
    """From 1970. CF's standard calendar is Julian before October 1582, and has no year 0."""
    try:
        days = int(np.datetime64(f"{year:04}-{month:02}-{day:02}", "D").astype(np.int64))
    except ValueError:
        return None
    if is_proleptic or (year, month, day) >= (1582, 10, 15):
        return days
    if year == 0:
        return None
    years, months = divmod(12 * (year + (year < 0) + 4800) + month - 3, 12)
    return day + (153 * months + 2) // 5 + 365 * years + years // 4 - 32083 - _JULIAN_DAY_OF_1970


def _as_people_write(text: str) -> float | None:
    """Such as "1 January 1904" or "1970/01/01 00:00", if the order is in no doubt."""
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", text)
    if ":" not in text:
        text = re.sub(r" (?:utc|gmt)$", "", text)
    calendar = Calendar("")
    try:
        (time,) = calendar.read(np.array([text], object))
    except DataError:
        return None
    return int(time) / 1e9 if calendar.has_dates else None
