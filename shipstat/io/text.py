"""Text tables. pandas parses each block; this module makes sure that it cannot misread one."""

import io
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ..counting.samples import Column
from ..errors import DataError
from .cells import MISSING, SPACES, has_thousands, is_comment, is_number, split
from .layout import Layout, find_layout
from .lines import decoded
from .table import HEAD_ROWS, Notify, Table

_SURVEY_LINES = 1000
_TIDY_SEPARATOR = "\x1f"


def text_table(
    blocks: Iterator[bytes],
    decimal: str | None,
    notify: Notify,
    find: Callable[[list[str], str | None, Notify], Layout] = find_layout,
) -> Table:
    """A table that goes once through blocks of whole lines."""
    start = next(blocks, b"") + next(blocks, b"")
    raw_lines = start.split(b"\n", _SURVEY_LINES + HEAD_ROWS)[: _SURVEY_LINES + HEAD_ROWS]
    if len(raw_lines) > 3 and not start.endswith(b"\n"):
        raw_lines.pop()  # it may be cut short
    if b"\0" in b"".join(raw_lines[:10]):
        raise DataError(
            "This is not a text table or a known binary format. Export it as CSV, or give "
            "`raw_type` and `raw_channels` if it is bare samples."
        )
    lines = decoded(raw_lines, notify)
    layout = find(lines[:_SURVEY_LINES], decimal, notify)
    data = b"".join(start.split(b"\n", layout.first_line)[layout.first_line :])

    def read(wanted: Sequence[int]) -> Iterator[list[Column]]:
        line, block = layout.first_line + 1, data
        for following in chain(blocks, [b""]):
            if not following or not following.endswith(b"\n"):
                block = _without_broken_end(block + following, layout, line, notify)
                yield _parse(block, layout, wanted, line)
                return
            yield _parse(block, layout, wanted, line)
            line, block = line + block.count(b"\n"), following

    head = _head(lines[layout.first_line :], layout)
    # pandas and spreadsheets write their row labels as a first column with no name.
    first, *others = layout.headings
    labels_rows = not first.label and others and others[0].label and first.kind == "number"
    return Table(layout.headings, head, read, 0 if labels_rows else layout.counter)


def _head(lines: list[str], layout: Layout) -> list[Column]:
    """The first rows, read leniently: a fault is reported only in a column that is wanted."""
    rows = [split(line, layout.separator) for line in lines[:200] if not is_comment(line)]
    head: list[Column] = []
    for c, heading in enumerate(layout.headings):
        cells = [row[c] for row in rows if c < len(row) and row[c] not in MISSING]
        if heading.kind == "number":
            numbers = [cell.replace(",", ".") for cell in cells if is_number(cell, layout.decimal)]
            head.append(np.array(numbers, dtype=np.float64))
        else:
            head.append(np.array(cells, dtype=object))
    return head


def _without_broken_end(block: bytes, layout: Layout, line: int, notify: Notify) -> bytes:
    """The last block, less closing comments, empty rows and a line that was never finished."""
    lines = block.rsplit(b"\n", 21)
    last = lines[-1].decode(errors="replace")
    if last.strip() and not is_comment(last) and len(lines) > 1:
        cells = split(last, layout.separator)
        numeric = [c for c, heading in enumerate(layout.headings) if heading.kind == "number"]
        widths = {len(whole) for whole in lines[1:-1]}
        if (
            len(cells) <= numeric[-1]
            or cells[numeric[-1]][-1:] in ("", "-", "+", "e", "E")
            or (len(lines) > 20 and len(widths) == 1 and len(lines[-1]) < widths.pop())
        ):
            number = line + block.count(b"\n")
            notify(f"The last line, {number}, is cut short ({last[:40]!r}) and is left out.")
            block = block[: -len(lines[-1])]
    end = len(block)
    while end > 0:
        start = block.rfind(b"\n", 0, end) + 1
        text = block[start:end].decode(errors="replace")
        if text.strip(" \t,;") and not is_comment(text):
            break
        end = start - 1
    return block[: max(end, 0)] + b"\n"


def _parse(block: bytes, layout: Layout, wanted: Sequence[int], line: int) -> list[Column]:
    """The wanted columns of a block that starts on the given line."""
    columns = _parse_regular(block, layout, wanted)
    if columns is None:
        tidy = _tidy(block, layout, wanted, line)
        columns = _read_csv(
            tidy, layout, wanted, _TIDY_SEPARATOR, usecols=sorted({*wanted}), quoting=3
        )
    return columns


def _parse_regular(block: bytes, layout: Layout, wanted: Sequence[int]) -> list[Column] | None:
    """Parse a block in which each line is a whole row; otherwise return None.

    Left alone, pandas pads short rows and may drop the end of long ones.
    """
    width, rows = len(layout.headings), block.count(b"\n")
    if b"\0" in block:
        return None
    try:
        if layout.separator == SPACES:
            *columns, last = _read_csv(block, layout, [*wanted, width - 1], r"\s+")
            first_row = block[: block.find(b"\n")].split()
            if len(first_row) != width or (width > 1 and pd.isna(last).any()):
                return None
        else:
            separator = layout.separator.encode()
            if layout.open_end:
                block = block.replace(separator + b"\n", b"\n")
            others = bytes(set(range(256)) - set(separator + b"\n#%"))
            if block.translate(None, others) != (separator * (width - 1) + b"\n") * rows:
                return None
            columns = _read_csv(block, layout, wanted, layout.separator, usecols=sorted({*wanted}))
    except ValueError:
        return None
    return columns if len(columns[0]) == rows else None


def _read_csv(
    block: bytes, layout: Layout, wanted: Sequence[int], separator: str, **options: Any
) -> list[Column]:
    if not block:
        return [np.empty(0) for _ in wanted]
    frame = pd.read_csv(
        io.BytesIO(block),
        sep=separator,
        decimal=layout.decimal,
        header=None,
        names=range(len(layout.headings)),
        dtype={c: np.float64 if layout.headings[c].kind == "number" else object for c in wanted},
        na_values=list(MISSING),
        keep_default_na=False,
        skip_blank_lines=False,
        skipinitialspace=separator != "\t",
        encoding_errors="replace",
        low_memory=False,
        **options,
    )
    return [frame[c].to_numpy() for c in wanted]


def _tidy(block: bytes, layout: Layout, wanted: Sequence[int], first_line: int) -> bytes:
    """Rewrite a block line by line as plain rows, or say exactly what is wrong with it."""
    headings, width = layout.headings, len(layout.headings)
    least = max(c + 1 for c, heading in enumerate(headings) if heading.kind != "text")
    numeric = [c for c in wanted if headings[c].kind == "number"]
    rows = []
    for number, line in enumerate(block.decode(errors="replace").split("\n")[:-1], first_line):
        if layout.double_spaced and not line.strip():
            continue
        # An empty line or a comment may stand where samples were lost, so it is a missing row.
        # With a time column, such a row is dropped again, and the times show what is missing.
        if is_comment(line) or not line.strip():
            cells = [""] * width
        else:
            cells = split(line.replace(_TIDY_SEPARATOR, " "), layout.separator)
        if layout.open_end and len(cells) == width + 1 and not is_number(cells[-1]):
            cells.pop()  # a remark, in a column that was empty at first
        if len(cells) < least or any(cells[width:]):
            raise DataError(
                f"Line {number} has {len(cells)} values where the rows before have {width}: "
                f"{line[:60]!r}. Mend the line, write NaN for a missing value, or start the line "
                "with # to make it a gap."
            )
        for c in numeric:
            if cells[c] not in MISSING and not is_number(cells[c], layout.decimal):
                raise DataError(
                    f"Line {number}, column {headings[c].name!r}: {cells[c][:40]!r} is not a "
                    f"number. {_remedy(cells[c])}"
                )
        rows.append(_TIDY_SEPARATOR.join((cells + [""] * width)[:width]) + "\n")
    return "".join(rows).encode()


def _remedy(cell: str) -> str:
    if is_number(cell):
        return "It has the other decimal mark: set `decimal`, or correct the cell."
    if has_thousands(cell):
        return "Save the file without thousands separators."
    return "Correct it, write NaN to mark it as missing, or pick another `channel`."
