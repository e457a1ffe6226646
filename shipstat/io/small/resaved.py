"""Finds the records in shipstat's own table, after a spreadsheet or a person has saved it again.

Its header is known, so neither that nor what is a record need be guessed from the cells.
"""

import re
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from ...errors import DataError
from ..stored import NUMBER_COLUMNS, TEXT_COLUMNS, is_summary
from ..table import Notify, make_headings
from ..text.cells import is_comment, is_number, is_stamp, split, sums_up
from ..text.layout import LAYOUT_LINES, find_layout
from .sheets import Rows, evened, with_whole_cells

_TELLING = re.compile(r"""([\t;,|])[ "']*(?:(?:format|shipstat)_version|missing_time)\b""", re.I)
_OWN_NAMES = re.compile(
    "|".join([NUMBER_COLUMNS.pattern, *TEXT_COLUMNS, r"start_time|format_version|shipstat_\w+"]),
    re.I,
)
_MARKS = ("counting", "shipstat_version")  # in which only a record has words
_TRUTHS = dict.fromkeys("true wahr vrai sann sant sand waar vero verdadero tosi".split(), True)
_TRUTHS |= dict.fromkeys("false falsch faux usann falskt falsk onwaar falso epätosi".split(), False)
_COARSE = 0.05  # the last digit, as a share of the usual rms


def record_rows(
    lines: list[str], decimal: str | None, notify: Notify
) -> tuple[list[str], Rows, str, list[int]] | None:
    """The names, records, decimal mark and lines of headers; or None for another table."""
    if not any(map(_header, lines[:LAYOUT_LINES])):
        return None
    lines = with_whole_cells(lines)
    starts = [(i, *found) for i, line in enumerate(lines) if (found := _header(line))]
    for start, _, names in starts[1:]:
        if sum(map(is_number, (name.partition("#")[0] for name in names))) > 2:
            raise DataError(
                f"Line {start + 1} holds both a record and the header of the next table. Start a "
                "new line before the header."
            )
    ends = [start for start, _, _ in starts[1:]] + [len(lines)]
    parts = [
        (names, _records(lines, range(start + 1, end), names, separator, notify))
        for (start, separator, names), end in zip(starts, ends, strict=True)
    ]
    # Tables that were put end to end need not have the same columns, or the same order.
    every = list(dict.fromkeys(name for names, _ in parts for name in names))
    rows: Rows = {}
    for (start, _, _), (names, part) in zip(starts, parts, strict=True):
        if lacking := [n for n in every if n not in names and not n.startswith("shipstat_")]:
            notify(f"The table from line {start + 1} has no column {lacking[0]!r}. It stays empty.")
        places = [names.index(name) if name in names else -1 for name in every]
        rows |= part if names == every else {n: _at(cells, places) for n, cells in part.items()}
    # A spreadsheet may save empty columns beside the table.
    kept = [c for c, n in enumerate(every) if n[0] != "\0" or any(r[c] for r in rows.values())]
    if len(kept) < len(every):
        rows = {n: _at(cells, kept) for n, cells in rows.items()}
    names = [every[c].lstrip("\0") for c in kept]
    if "rms_range" in names:
        _check_digits([cells[names.index("rms_range")] for cells in rows.values()], notify)
    return names, rows, decimal or _decimal(names, rows), [start + 1 for start, _, _ in starts]


def with_truths(cells: "pd.Series[Any]") -> "pd.Series[Any]":
    """A column of TRUE and FALSE, as a spreadsheet writes them in its language, as booleans."""
    if cells.dtype.kind != "O" or not all(c.lower() in _TRUTHS for c in cells.dropna().unique()):
        return cells
    return cells.map(lambda cell: _TRUTHS[cell.lower()], na_action="ignore")


def _header(line: str) -> tuple[str, list[str]] | None:
    """The separator, and distinct names. A column with none has NUL and its number."""
    if "_version" not in (lower := line.lower()) and "missing_time" not in lower:
        return None
    if is_comment(line) or not (found := _TELLING.search(line)):
        return None
    cells = split(line, found[1])
    labels = [c.lower() if _OWN_NAMES.fullmatch(c) and c.lower() not in cells else c for c in cells]
    has_version = "format_version" in labels or "shipstat_version" in labels
    if not has_version and not {"missing_time", "rms_range"} <= {*labels}:
        return None
    headings = make_headings(labels, ["text"] * len(labels))
    return found[1], [
        h.label if labels.count(h.label) == 1 and h.label else "\0" * (not h.label) + h.name
        for h in headings
    ]


def _records(
    lines: list[str], places: range, names: list[str], separator: str, notify: Notify
) -> Rows:
    numbers = [n for n in names if NUMBER_COLUMNS.fullmatch(n) or n == "format_version"]
    least = max(map(names.index, numbers), default=0) + 1
    found = {i: cells for i in places if any(cells := split(lines[i], separator))}
    named = {i: dict(zip(names, cells, strict=False)) for i, cells in found.items()}
    marked = {i for i, row in named.items() if any(_is_words(row.get(n, "")) for n in _MARKS)}
    channels = {named[i].get("channel", "") for i in marked}
    labels = Counter(cells[0] for cells in found.values())
    has_channels = 2 * sum(bool(row.get("channel")) for row in named.values()) > len(named)

    def is_record(i: int) -> bool:
        row, cells = named[i], found[i]
        if i in marked:  # pandas fills the columns of text too, in a row of maxima
            is_label = names[0] == "source" or names[0].startswith("\0")
            is_rare = 2 * labels[cells[0]] < len(found)
            return not (is_label and is_rare and is_summary(cells[0]))
        time, channel = row.get("start_time", ""), row.get("channel", "")
        label = next(filter(None, cells))
        if is_summary(label) and not (label == channel and labels[label] > 1):
            return False
        if (time and not re.search(r"\d", time)) or is_summary(time):
            return False
        if not any(is_number(row.get(name, "")) for name in numbers):
            return False
        is_keyed = bool(channel or not has_channels) and row.get("record") != ""
        if marked:
            return is_keyed and bool(channel) and channel in channels
        return is_keyed or (bool(time) and bool(channel))

    rows = {}
    for i, cells in found.items():
        # The name of a file may look like a comment, as //server/a.csv does, or like a total.
        if is_comment(lines[i]) and (len(cells) != len(names) or re.match(r"\s*# ", lines[i])):
            if i in marked or is_stamp(named[i].get("start_time", "")):
                notify(f"Line {i + 1} starts like a comment, so its record is left out.")
        elif is_record(i):
            rows[i + 1] = cells
        else:
            shown = " ".join(filter(None, cells))[:40]
            what = "sums up other rows" if sums_up(cells, is_foot=True) else "is not a record"
            notify(f"Line {i + 1}, {shown!r}, {what}, and is left out.")
    return evened(rows, lines, len(names), least)


def _is_words(cell: str) -> bool:
    """And not a count, a total's label, or an error such as #DIV/0!."""
    return bool(cell) and not (is_number(cell) or is_summary(cell) or cell.startswith("#"))


def _at(cells: list[str], places: list[int]) -> list[str]:
    return [cells[c] if c >= 0 else "" for c in places]


def _decimal(names: list[str], rows: Rows) -> str:
    """The mark of the columns that are known to hold numbers."""
    columns = [c for c, name in enumerate(names) if NUMBER_COLUMNS.fullmatch(name)]
    cells = (row[c] for row in rows.values() for c in columns if not row[c].isdigit())
    sample = [
        f"0\t{c}" for _, c in zip(range(LAYOUT_LINES), filter(is_number, cells), strict=False)
    ]
    return find_layout(["a\tb", *sample], None, lambda _: None).decimal if sample else "."


def _check_digits(cells: list[str], notify: Notify) -> None:
    """A spreadsheet saves a number with only the digits that it shows."""
    written = [cell.replace(",", ".").lower() for cell in cells if is_number(cell)]
    if len(written) < 10 or any("e" in cell for cell in written):
        return
    step = 10.0 ** -max(len(cell.partition(".")[2]) for cell in written)
    if step > _COARSE * np.median([float(cell) for cell in written]):
        notify(
            f"Column 'rms_range' is rounded to {step:g}, which is coarse for its values. Use the "
            "table as shipstat wrote it, or show more digits in the spreadsheet before you save."
        )
