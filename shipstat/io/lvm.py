"""LabVIEW measurement files: a file header, then segments that may each have a header."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain

import pandas as pd

from ..errors import DataError
from .cells import MISSING, is_number
from .limits import check_columns
from .lines import decoded, numbered_lines
from .table import Heading, Notify, Table, make_headings, table_of_rows

_FIRST_WORDS = b"LabVIEW Measurement"


@dataclass(frozen=True)
class _Segment:
    names: list[str]
    units: list[str]
    columns: list[int]  # of the samples
    times: list[int]  # the columns of time, which may be empty
    first: float
    step: float
    start: pd.Timestamp | None


def is_lvm(start: bytes) -> bool:
    return re.match(_FIRST_WORDS + rb"[\t,]", start) is not None


def lvm_table(blocks: Iterator[bytes], notify: Notify) -> Table:
    rows = _rows(numbered_lines(blocks, notify), notify)
    first = next(rows, None)
    if first is None:
        raise DataError("The file holds no samples under a LabVIEW header and its X_Value row.")
    segment = first[0]
    channels = make_headings(segment.names, ["number"] * len(segment.names), segment.units)
    return table_of_rows(
        [Heading("X_Value", "s", "X_Value"), *channels],
        (row for _, row in chain([first], rows)),
        times=(0,),
        start=segment.start if segment.first == 0 else None,
    )


def _rows(
    lines: Iterator[tuple[int, bytes]], notify: Notify
) -> Iterator[tuple[_Segment, list[float]]]:
    """Each row's seconds and samples."""
    separator = next(lines, (0, b""))[1][len(_FIRST_WORDS) :][:1] or b"\t"
    header: dict[str, list[str]] = {}
    earliest = segment = previous = None
    special, count, offset = False, 0, 0.0
    for number, line in lines:
        raw = line.split(separator)
        key = raw[0].strip().decode("latin-1")
        if special or key == "***Start_Special***":
            special = key != "***End_Special***"
        elif key == "X_Value":
            names = [name.strip() for name in decoded(raw, notify)]
            previous, segment, count = segment or previous, _segment(header, names, notify), 0
            earliest = earliest or segment
            if (segment.names, segment.units) != (earliest.names, earliest.units):
                raise DataError(f"The channels change at line {number}. Split the file there.")
        elif key == "Channels" or segment is None:
            previous, segment = segment or previous, None
            if key in ("Channels", "Notes") or len(header) < 100:
                header[key] = [cell.strip() for cell in decoded(raw, notify)]
            if (
                previous
                and len(raw) > 1
                and is_number(raw[1].decode("latin-1"))
                and not key[:1].isalpha()
            ):
                raise DataError(f"Line {number} has samples inside a header. Mend the header.")
        elif line.strip(b" \t,") and key not in ("Notes", "***End_of_Header***"):
            cells = [cell.strip().decode("latin-1") for cell in raw]
            if len(cells) <= segment.columns[-1]:
                raise DataError(
                    f"Line {number} has too few values for {len(segment.names)} channels. Mend "
                    "it, or export channels of different length to separate files."
                )
            times = {_number(cells[c], number) for c in segment.times if cells[c]}
            if len(times) > 1:
                raise DataError(
                    f"The channels' times differ at line {number}. Export them to separate files."
                )
            time = times.pop() if times else segment.first + count * segment.step
            # The X values of a segment may start again at zero; its stamp then places it.
            if not count and not previous:
                offset = -time
            elif not count and previous and segment.start != previous.start:
                zero = earliest.start if earliest else None
                offset = (
                    (segment.start - zero).total_seconds() - time
                    if segment.start and zero
                    else offset
                )
            count += 1
            yield segment, [time + offset, *(_number(cells[c], number) for c in segment.columns)]


def _number(cell: str, line: int) -> float:
    if cell in MISSING:
        return math.nan
    if not is_number(cell):
        raise DataError(f"Line {line}: {cell[:40]!r} is not a number. Correct it, or write NaN.")
    return float(cell.replace(",", "."))


def _segment(header: dict[str, list[str]], names: list[str], notify: Notify) -> _Segment:
    check_columns(len(names))
    while names[-1] == "":
        names.pop()
    names = names[:-1] if names[-1] == "Comment" else names
    times = [c for c, name in enumerate(names) if name == "X_Value"]
    columns = [c for c, name in enumerate(names) if name != "X_Value"]
    if not columns or header.get("Channels", [])[1:2] != [str(len(columns))]:
        raise DataError("The X_Value row does not name as many channels as the header. Mend it.")

    def each(key: str) -> list[str]:
        row = header.get(key, [])
        return [row[c] if c < len(row) else "" for c in columns]

    def common(key: str) -> float:
        values = {cell.replace(",", ".") for cell in each(key)}
        if not all(map(is_number, values)):
            raise DataError(f"The header lacks a number for each channel's {key}. Mend it.")
        if len({*map(float, values)}) > 1:
            raise DataError(f"The channels differ in {key}. Export them to separate files.")
        return float(values.pop())

    if other := {*each("X_Dimension")} - {"Time", ""}:
        raise DataError(f"The X axis is {min(other)!r}, not time. Export the time series.")
    step, first = common("Delta_X"), common("X0")
    if not (0 < step < math.inf and math.isfinite(first)):
        raise DataError(f"The header's Delta_X is {step:g} and its X0 {first:g}. Mend them.")
    has_no_times = header.get("X_Columns", [])[1:2] == ["No"]
    is_rounded = re.fullmatch(r"0[.,]00\d{4}", each("Delta_X")[0])
    if has_no_times and is_rounded and abs(1 / step - round(1 / step)) > 1e-6:
        notify(
            f"Delta_X is rounded to {step:g} s, so the rate may be off by {5e-7 / step:.2%}. "
            "Give `rate` if you know it."
        )
    stamps = [f"{d} {t}".replace(",", ".") for d, t in zip(each("Date"), each("Time"), strict=True)]
    if len({*stamps}) > 1:
        notify("The channels start at different times. The first channel's is given for them all.")
    start = None
    if stamp := re.match(
        r"(?:19[7-9]|2[01]\d)\d/\d\d/\d\d \d\d:\d\d:\d\d(?:\.\d{1,9})?", stamps[0]
    ):
        with suppress(ValueError):
            start = pd.Timestamp(stamp[0])
    labels = [names[c] for c in columns]
    return _Segment(labels, each("Y_Unit_Label"), columns, times, first, step, start)
