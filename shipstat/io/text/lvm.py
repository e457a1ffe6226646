"""LabVIEW measurement files: a file header, then segments that may each have a header."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np
import pandas as pd

from ...counting.samples import Column
from ...errors import DataError
from ..limits import check_columns
from ..table import Heading, Notify, Piece, Table, make_headings
from .cells import is_number
from .layout import Layout
from .lines import Lines, decoded
from .plain import HEAD_LINES
from .rows import RowParser, count_lines

_FIRST_WORDS = b"LabVIEW Measurement"
_NO_SAMPLES = rb"Channels|Notes|X_Value|LabVIEW M|\*\*\*|[\t, ]*\n"
_OTHER_LINE = re.compile(_NO_SAMPLES)
_END_OF_SAMPLES = re.compile(rb"\n(?=%b|\Z)" % _NO_SAMPLES)
_MOST_HEADER_KEYS = 100


@dataclass(frozen=True)
class _Segment:
    names: list[str]
    units: list[str]
    columns: list[int]  # of the samples
    times: list[int]  # the columns of time, which may be empty
    first: float
    step: float
    step_error: float
    start: pd.Timestamp | None


@dataclass(frozen=True)
class _Run:
    """Consecutive lines of samples. Their times are X + `offset`, or else count on from it."""

    text: bytes
    line: int
    rows: int
    segment: _Segment
    has_times: bool
    offset: float


def is_lvm(start: bytes) -> bool:
    return re.match(_FIRST_WORDS + rb"[\t,]", start) is not None


def lvm_table(blocks: Iterator[Lines], notify: Notify) -> Table:
    start = next(blocks)
    scanner = _Scanner(start.text[len(_FIRST_WORDS) :][:1], notify)
    found = ((place, [*scanner.runs(block)]) for block, place in chain([start], blocks))
    found = (each for each in found if each[1])
    if (first := next(found, None)) is None:
        raise DataError("The file holds no samples under a LabVIEW header and its X_Value row.")
    segment = first[1][0].segment
    channels = make_headings(segment.names, ["number"] * len(segment.names), segment.units)
    headings = [Heading("X_Value", "s", "X_Value"), *channels]
    by_place = dict(zip(segment.columns, channels, strict=True))
    cells = [by_place.get(c, headings[0]) for c in range(segment.columns[-1] + 1)]
    cells.append(Heading("Comment", kind="text"))
    layout = Layout(scanner.separator.decode(), ".", 0, cells, open_end=True, double_spaced=False)
    read = partial(_read, RowParser(layout))

    def pieces() -> Iterator[Piece]:
        for position, runs in chain([first], found):
            yield Piece(position, sum(run.rows for run in runs), partial(read, runs))

    head: list[Column] = [column[:HEAD_LINES] for column in read(first[1][:1], [0])]
    head += [np.empty(0)] * len(channels)
    stated = segment.start if segment.first == 0 else None
    return Table(headings, head, pieces, times=(0,), start=stated)


def _read(parser: RowParser, runs: list[_Run], wanted: Sequence[int]) -> list[Column]:
    """Column 0 is the time, and the others are the channels."""
    segment = runs[0].segment
    has_times = 0 in wanted and any(run.has_times for run in runs)
    places = [segment.columns[c - 1] for c in wanted if c] + segment.times * has_times
    text = b"".join(run.text for run in runs)
    try:
        columns = dict(zip(places, parser.parse(text, count_lines(text), 1, places), strict=True))
    except DataError:
        for run in runs:  # once more, to name the right line
            parser.parse(run.text, run.rows, run.line, places)
        raise
    times, row = [], 0
    for run in runs if 0 in wanted else ():
        if run.has_times:
            each = np.array([columns[c][row : row + run.rows] for c in segment.times])
            seconds = np.fmax.reduce(each)
            if (differ := np.fmin.reduce(each) < seconds).any():
                raise DataError(
                    f"The channels' times differ at line {run.line + differ.argmax()}. Export "
                    "them to separate files."
                )
        else:
            seconds = run.segment.step * np.arange(run.rows)
        times.append(seconds + run.offset)
        row += run.rows
    return [columns[segment.columns[c - 1]] if c else np.concatenate(times) for c in wanted]


class _Scanner:
    """Reads the headers line by line, and passes over the samples between them."""

    def __init__(self, separator: bytes, notify: Notify) -> None:
        self.separator, self._notify = separator, notify
        self._line = 1
        self._header: dict[str, list[str]] = {}
        self._earliest: _Segment | None = None
        self._segment: _Segment | None = None  # None inside a header
        self._is_special = False
        self._last: _Run | None = None
        self._count = 0  # the rows of the last run's segment
        self._shift = 0.0  # from its X values to seconds in the file

    def runs(self, block: bytes) -> Iterator[_Run]:
        if not block.endswith(b"\n"):
            if block.strip():
                self._notify(
                    f"The last line, {self._line}, has no end. It may be cut short, and is left "
                    "out."
                )
            return
        at = 0
        while at < len(block):
            if self._segment is None or self._is_special or _OTHER_LINE.match(block, at):
                end = block.index(b"\n", at) + 1
                self._other(block[at:end].split(self.separator))
                self._line += 1
            else:
                found = _END_OF_SAMPLES.search(block, at)
                end = found.end() if found else len(block)
                self._last = self._run(block[at:end], self._segment)
                self._line += self._last.rows
                yield self._last
            at = end

    def _other(self, cells: list[bytes]) -> None:
        key = cells[0].strip().decode("latin-1")
        if self._is_special or key == "***Start_Special***":
            self._is_special = key != "***End_Special***"
        elif key == "X_Value":
            names = [name.strip() for name in decoded(cells, self._notify)]
            new = self._segment = _segment(self._header, names, self._notify)
            old = self._earliest = self._earliest or new
            if (new.names, new.units, new.columns) != (old.names, old.units, old.columns):
                raise DataError(f"The channels change at line {self._line}. Split the file there.")
        elif key in ("Channels", _FIRST_WORDS.decode()) or self._segment is None:
            self._segment = None
            if key in self._header or len(self._header) < _MOST_HEADER_KEYS:
                self._header[key] = [cell.strip() for cell in decoded(cells, self._notify)]
            second = b"".join(cells[1:2]).strip().decode("latin-1")
            if self._last and is_number(second) and not key[:1].isalpha():
                raise DataError(f"Line {self._line} has samples inside a header. Mend the header.")

    def _run(self, text: bytes, segment: _Segment) -> _Run:
        text = text.replace(b",", b".") if self.separator != b"," else text
        x = text[: text.index(b"\n")].partition(self.separator)[0].strip().decode("latin-1")
        if x and not (is_number(x) and math.isfinite(float(x))):
            raise DataError(f"Line {self._line}: the X value {x[:40]!r} is not a number. Mend it.")
        last, rows = self._last, text.count(b"\n")
        has_times = last.has_times if last and last.segment is segment else bool(x)
        if not last or last.segment is not segment:
            first = float(x) if x else segment.first
            self._shift, self._count = self._place(segment, first, has_times), 0
        offset = self._shift + (0 if has_times else segment.first + self._count * segment.step)
        self._count += rows
        return _Run(text, self._line, rows, segment, has_times, offset)

    def _place(self, segment: _Segment, first: float, has_times: bool) -> float:
        """The X values of a segment may start again at zero; its stamp then places it."""
        if (last := self._last) is None or self._earliest is None:
            return -first
        zero = self._earliest.start
        if not (segment.start and zero) or segment.start == last.segment.start:
            return self._shift
        seconds = (segment.start - zero).total_seconds()
        if not has_times and not last.has_times and last.segment.start and segment.step_error:
            # With a rounded step, a segment that follows straight on would seem not to.
            since = (segment.start - last.segment.start).total_seconds()
            slack = segment.step / 2 + self._count * segment.step_error
            if abs(since - self._count * segment.step) < slack:
                seconds = last.offset + last.rows * segment.step
        return seconds - first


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
    step_error = 5e-7 if is_rounded and abs(1 / step - round(1 / step)) > 1e-6 else 0.0
    if has_no_times and step_error:
        notify(
            f"Delta_X is rounded to {step:g} s, so the rate may be off by {step_error / step:.2%}. "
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
    return _Segment(labels, each("Y_Unit_Label"), columns, times, first, step, step_error, start)
