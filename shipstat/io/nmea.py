"""Logs of NMEA sentences, from which Seapath's $PSXN,23 gives roll, pitch, heading and heave."""

import math
import re
from collections.abc import Iterator
from functools import reduce
from itertools import chain, islice
from operator import xor
from typing import Any

from ..errors import DataError
from .cells import is_number, is_stamp
from .lines import numbered_lines
from .table import Heading, Notify, Table, table_of_rows

_CHANNELS = {"roll": "deg", "pitch": "deg", "heading": "deg", "heave": "m"}
_SENTENCE = re.compile(rb"[$!][A-Z]{4,6},")
_PSXN = re.compile(rb"\$(PSXN,2[03],[^$*]*)(?:\*([0-9A-Fa-f]{2}))?")
_QUALITY_FIELD = (3, 3, 2, 1)  # of $PSXN,20, for each channel
_INVALID = "2"


def is_nmea(start: bytes) -> bool:
    lines = [line for line in start[:8192].split(b"\n") if line.strip()]
    return 2 * sum(_SENTENCE.search(line) is not None for line in lines) > len(lines)


def nmea_table(blocks: Iterator[bytes], notify: Notify) -> Table:
    samples = _samples(blocks, notify)
    head = list(islice(samples, 200))
    prefixes = [prefix for prefix, values in head if not all(map(math.isnan, values))]
    if not head:
        raise DataError("This NMEA log has no $PSXN,23 sentence, which is the only one read.")
    headings = [Heading(name, unit, name) for name, unit in _CHANNELS.items()]
    rows: Iterator[list[Any]]
    if 2 * sum(map(is_stamp, prefixes)) > len(prefixes):
        headings.append(Heading("time", "", "time", "stamp"))
        rows = ([*row, t if is_stamp(t) else None] for t, row in chain(head, samples))
    elif 2 * sum(is_number(prefix, ".") for prefix in prefixes) > len(prefixes):
        headings.append(Heading("time", "", "time"))
        rows = ([*row, t if is_number(t, ".") else math.nan] for t, row in chain(head, samples))
    else:
        if any(prefixes):
            notify(f"{max(prefixes)[:40]!r} before a sentence is not a time, and is ignored.")
        rows = (row for _, row in chain(head, samples))
    return table_of_rows(headings, rows)


def _samples(blocks: Iterator[bytes], notify: Notify) -> Iterator[tuple[str, list[float]]]:
    """What stands before each sentence, and its values. A bad sentence is a missing sample."""
    quality = ["0"] * 4
    damaged = first_damaged = invalid = 0
    heading, wraps = math.nan, False
    for number, line in numbered_lines(blocks, None):
        for match in _PSXN.finditer(line):
            _, kind, *fields = match[1].decode("latin-1").split(",")
            sound = match[2] and int(match[2], 16) == reduce(xor, match[1]) and len(fields) == 4
            if kind == "20":
                quality = fields if sound else quality
                continue
            if not sound or not all(is_number(field, ".") for field in fields if field):
                damaged, first_damaged, fields = damaged + 1, first_damaged or number, [""] * 4
            invalid += _INVALID in quality[1:]
            values = [
                float(field) if field and quality[q] != _INVALID else math.nan
                for field, q in zip(fields, _QUALITY_FIELD, strict=True)
            ]
            wraps, heading = wraps or abs(values[2] - heading) > 180, values[2]
            prefix = re.split(r"[$!]", line[:100].decode("latin-1"))[0].strip(" \t,;[]")
            yield re.sub(r"[,;\t] ?(?=\d\d?:)", " ", prefix), values
    if damaged:
        notify(
            f"$PSXN,23 sentences with a wrong or missing checksum or value: {damaged}, the first "
            f"on line {first_damaged}. They are missing data."
        )
    if invalid:
        notify(f"Samples that $PSXN,20 calls invalid, and so are missing data: {invalid}.")
    if wraps:
        notify("The heading passes north, where it jumps by 360°, so its cycles mean nothing.")
