"""Reads what a logger writes beside each NMEA sentence: a time, and perhaps names around it."""

import datetime
import re
from collections import Counter
from functools import lru_cache
from itertools import combinations_with_replacement, pairwise
from typing import NamedTuple

import numpy as np

from ...counting.samples import Column
from ...errors import DataError
from ..table import Heading, Kind, Notify
from .cells import is_number, is_stamp

_LONGEST = 120
_MOST_WORDS = 12
_GLANCE = 400  # sentences of each block, in which a second instrument would show
_ZEROS = str.maketrans("123456789", "0" * 9)
_WORD = re.compile(r"[A-Za-z_][\w./-]*(?=[:=])|[^\s,;|:=\[\]<>()\"\\][^\s,;|\[\]<>()\"\\]*(?<!:)")
_NAME = re.compile(
    r"(?!.*0:00)(?:[^0+.-]|0{1,4}[A-SU-Za-z]).*|0{1,4}\+?|-+|\d+(?:\.\d+){3}(?::\d+)?"
)
_BEFORE_CLOCK = re.compile(r"[,;\t] ?(?=\d\d?:)")
_DAY_OF_YEAR = re.compile(r"(?<![\w:+-])(\d\d\+|(?:19|20)\d\d[:+, -])([0-3]\d\d)[:, T](?=\d\d:)")
_TAG_CHECK = re.compile(r"\*[0-9A-Fa-f]{2}\\")


class _Place(NamedTuple):
    kind: Kind
    start: int
    end: int


def time_heading(prefixes: list[bytes], notify: Notify) -> Heading | None:
    """The column of times, if most of these hold one."""
    texts = _texts(prefixes)
    found = [(place.kind, text[place.start : place.end]) for text, place in _placed(texts)]
    for kind in ("stamp", "number"):
        cells = [cell for each, cell in found if each == kind]
        # A number that stays the same is part of a name, as in MRU 5.
        is_name = kind == "number" and len(cells) > 1 and len({*cells}) < 3 and len(cells[0]) < 5
        if 2 * len(cells) > len(texts) and not is_name:
            return Heading("time", "", "time", kind)
    if 2 * sum(bool(text.strip(" \t,;")) for text in texts) > len(texts):
        notify(f"{max(texts).strip()[:40]!r} beside a sentence is not a time, and is ignored.")
    return None


def times_of(prefixes: list[bytes], heading: Heading) -> Column:
    """A stamp that is damaged is missing."""
    cells = [
        text[place.start : place.end] if place.kind == heading.kind else None
        for text, place in _placed(_texts(prefixes))
    ]
    if heading.kind == "number":
        return np.array([cell or "nan" for cell in cells], np.float64)
    return np.array(cells, object)


def check_one_instrument(prefixes: list[bytes]) -> None:
    """The sentences of two instruments, taken in turn, would pass for one signal."""
    texts = _texts(prefixes[:: max(len(prefixes) // _GLANCE, 1) | 1][:_GLANCE] + prefixes[-20:])
    names = []
    for text, place in _placed(texts):
        is_short = place.kind == "number" and place.end - place.start < 3
        rest = text if is_short else f"{text[: place.start]} {text[place.end :]}"
        names.append(" ".join(_WORD.findall(rest)))
    usual = [name for name, n in Counter(names).most_common(8) if n > max(len(names) / 20, 4)]
    turns = sum(a != b for a, b in pairwise(name for name in names if name in usual))
    if turns > 2 * len(usual) + 4:
        raise DataError(
            f"The log mixes $PSXN,23 sentences from {usual[0]!r} and {usual[1]!r}. Save each "
            "instrument's lines in a file of their own."
        )


def _texts(prefixes: list[bytes]) -> list[str]:
    text = b"\n".join(prefix[:_LONGEST] for prefix in prefixes).decode("latin-1")
    if _DAY_OF_YEAR.search(text, 0, 20 * _LONGEST):
        text = _DAY_OF_YEAR.sub(lambda match: _date(match[1], match[2]), text)
    return _BEFORE_CLOCK.sub(" ", _TAG_CHECK.sub("", text)).split("\n")


@lru_cache(16)
def _date(year: str, day: str) -> str:
    """Research ships write the year and its day, as in 19+085 or 2019:085."""
    short = "%y" if len(year) == 3 else "%Y"
    try:
        return f"{datetime.datetime.strptime(f'{year[:-1]} {day}', f'{short} %j'):%Y-%m-%d} "
    except ValueError:
        return "? "


def _placed(texts: list[str]) -> list[tuple[str, _Place]]:
    shapes = "\n".join(texts).translate(_ZEROS).split("\n")
    return list(zip(texts, map(_place, shapes), strict=True))


@lru_cache(256)
def _place(shape: str) -> _Place:
    """The longest run of words that is a stamp, or else a number, with only names beside it."""
    words = list(_WORD.finditer(shape))[:_MOST_WORDS]
    found = []
    for i, k in combinations_with_replacement(range(len(words)), 2):
        start, end = words[i].start(), words[k].end()
        if all(_NAME.fullmatch(word[0]) for word in words[:i] + words[k + 1 :]):
            if is_stamp(shape[start:end]):
                found.append(_Place("stamp", start, end))
            elif is_number(shape[start:end], "."):
                found.append(_Place("number", start, end))
    return max(
        found,
        key=lambda place: (place.kind == "stamp", place.end - place.start),
        default=_Place("text", 0, 0),
    )
