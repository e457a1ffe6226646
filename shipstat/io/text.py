"""Text tables: where their rows start and end, and the pieces between."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from ..counting.samples import Column
from ..errors import DataError
from .cells import MISSING, is_comment, is_number, split
from .layout import SURVEY_LINES, Layout, find_layout
from .lines import decoded, position_of
from .rows import RowParser, line_ends
from .table import Heading, Notify, Piece, Table

HEAD_LINES = 200


def text_table(
    blocks: Iterator[bytes],
    decimal: str | None,
    notify: Notify,
    find: Callable[[list[str], str | None, Notify], Layout] = find_layout,
) -> Table:
    """A table that goes once through blocks of whole lines."""
    first = next(blocks, b"")
    start, position = first + next(blocks, b""), position_of(first)
    raw_lines = start.split(b"\n", SURVEY_LINES + HEAD_LINES)[: SURVEY_LINES + HEAD_LINES]
    if len(raw_lines) > 3 and not start.endswith(b"\n"):
        raw_lines.pop()  # it may be cut short
    if b"\0" in b"".join(raw_lines[:10]):
        raise DataError(
            "This is not a text table or a known binary format. Export it as CSV, or give "
            "`raw_type` and `raw_channels` if it is bare samples."
        )
    lines = decoded(raw_lines, notify)
    layout = find(lines[:SURVEY_LINES], decimal, notify)
    data = b"".join(start.split(b"\n", layout.first_line)[layout.first_line :])
    pieces = partial(_pieces, data, position, blocks, layout, notify)
    head = _head(lines[layout.first_line :], layout)
    # pandas and spreadsheets write their row labels as a first column with no name.
    left, *others = layout.headings
    labels_rows = not left.label and others and others[0].label and left.kind == "number"
    return table_of_pieces(
        layout.headings, head, pieces, index=0 if labels_rows else layout.counter
    )


def table_of_pieces(
    headings: list[Heading],
    head: list[Column],
    pieces: Callable[[], Iterator[Piece]],
    **stated: Any,
) -> Table:
    if "blocks" in Table.__dataclass_fields__:
        stated["blocks"] = lambda wanted: (piece.read(wanted) for piece in pieces())
    return Table(headings, head, pieces=pieces, **stated)


def _pieces(
    block: bytes, position: float, blocks: Iterator[bytes], layout: Layout, notify: Notify
) -> Iterator[Piece]:
    parser, line = RowParser(layout), layout.first_line + 1
    for following in chain(blocks, [b""]):
        if is_last := not following.endswith(b"\n"):
            block = _without_broken_end(block + following, layout, line, notify)
        rows = re.sub(rb"\n\s*\n", b"\n", b"\n" + block)[1:] if layout.double_spaced else block
        if len(ends := line_ends(rows)):
            yield Piece(position, len(ends), partial(parser.parse, rows, ends, line))
        if is_last:
            return
        line += block.count(b"\n") if layout.double_spaced else len(ends)
        block, position = following, position_of(following)


def _head(lines: list[str], layout: Layout) -> list[Column]:
    """The first rows, read leniently: a fault is reported only in a column that is wanted."""
    rows = [
        split(line, layout.separator)
        for line in lines[:HEAD_LINES]
        if not is_comment(line) and line not in layout.header
    ]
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
            return block[:end] + b"\n"
        end = start - 1
    return b""
