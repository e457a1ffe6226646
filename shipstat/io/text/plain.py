"""Text tables: where their rows start and end, and the pieces between."""

import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain

import numpy as np

from ...counting.samples import Column
from ...errors import DataError
from ..table import Notify, Piece, Table
from .cells import MISSING, is_comment, is_number, split, sums_up
from .layout import LAYOUT_LINES, Layout, find_layout
from .lines import Lines, decoded
from .rows import RowParser, count_lines

HEAD_LINES = 200

_END = Lines(b"", math.nan)
_GLANCE = 1 << 20


def text_table(
    blocks: Iterator[Lines],
    decimal: str | None,
    notify: Notify,
    find: Callable[[list[str], str | None, Notify], Layout] = find_layout,
) -> Table:
    """A table that goes once through blocks of whole lines."""
    first = next(blocks, _END)
    start, position = first.text, first.position
    if start.count(b"\n", 0, _GLANCE) < 2 * LAYOUT_LINES:
        start += next(blocks, _END).text
    raw_lines = start.split(b"\n", LAYOUT_LINES + HEAD_LINES)[: LAYOUT_LINES + HEAD_LINES]
    if len(raw_lines) > 3 and not start.endswith(b"\n"):
        raw_lines.pop()  # it may be cut short
    if b"\0" in b"".join(raw_lines[:10]):
        raise DataError(
            "This is not a text table or a known binary format. Export it as CSV, or give "
            "`raw_type` and `raw_channels` if it is bare samples."
        )
    lines = decoded(raw_lines, notify)
    layout = find(lines[:LAYOUT_LINES], decimal, notify)
    data = b"".join(start.split(b"\n", layout.first_line)[layout.first_line :])
    pieces = partial(_pieces, data, position, blocks, layout, notify)
    head = _head(lines[layout.first_line :], layout)
    # pandas and spreadsheets write their row labels as a first column with no name.
    left, *others = layout.headings
    labels_rows = not left.label and others and others[0].label and left.kind == "number"
    return Table(layout.headings, head, pieces, index=0 if labels_rows else layout.counter)


def _pieces(
    block: bytes, position: float, blocks: Iterator[Lines], layout: Layout, notify: Notify
) -> Iterator[Piece]:
    parser, line = RowParser(layout), layout.first_line + 1
    for following, place in chain(blocks, [_END]):
        if is_last := not following.endswith(b"\n"):
            block = _without_broken_end(block + following, layout, line, notify)
        rows = re.sub(rb"\n\s*\n", b"\n", b"\n" + block)[1:] if layout.double_spaced else block
        if count := count_lines(rows):
            yield Piece(position, count, partial(parser.parse, rows, count, line))
        if is_last:
            return
        line += count_lines(block) if layout.double_spaced else count
        block, position = following, place


def _head(lines: list[str], layout: Layout) -> list[Column]:
    """The first rows, read leniently: a fault is reported only in a column that is wanted."""
    rows = [
        split(line, layout.separator)
        for line in lines[:HEAD_LINES]
        if not is_comment(line) and line not in layout.header
    ]
    if layout.headings[0].kind != "text":
        rows = [row for row in rows if not sums_up(row, is_foot=True)]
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
    """The last block, less closing comments, totals, empty rows and an unfinished line."""
    lines = block.rsplit(b"\n", 21)
    last = lines[-1].decode(errors="replace")
    if last.strip() and len(lines) > 1 and _is_cut(last, lines[1:-1], layout):
        number = line + block.count(b"\n")
        notify(f"The last line, {number}, is cut short ({last[:40]!r}) and is left out.")
        block = block[: -len(lines[-1])]
    end = len(block)
    while end > 0:
        start = block.rfind(b"\n", 0, end) + 1
        text = block[start:end].decode(errors="replace")
        cells = split(text, layout.separator)
        if layout.headings[0].kind != "text" and sums_up(cells, is_foot=True):
            notify(f"The line {text.strip()[:40]!r} sums up other rows, and is left out.")
        elif text.strip(" \t,;") and not is_comment(text):
            return block[:end] + b"\n"
        end = start - 1
    return b""


def _is_cut(last: str, before: list[bytes], layout: Layout) -> bool:
    """Whether a last line with no line end stops short of what the lines before it show."""
    cells = split(last, layout.separator)
    if is_comment(last) or sums_up(cells, is_foot=True):
        return False
    c = max(c for c, heading in enumerate(layout.headings) if heading.kind != "text")
    if len(cells) <= c or cells[c][-1:] in ("", "-", "+", "e", "E"):
        return True
    if len(before) < 19 or len(cells) > c + 1 or not is_number(cells[c]):
        return False
    if len({*map(len, before)}) == 1 and len(last.encode()) < len(before[0]):
        return True
    rows = [split(line.decode(errors="replace"), layout.separator) for line in before]
    # The rest may show that a fraction or an exponent is due, or so many decimals.
    forms = {_form("".join(row[c : c + 1])) for row in rows}
    form = _form(cells[c])
    return all(other.startswith(form) and other != form for other in forms) and (
        len(forms) == 1 or not form
    )


def _form(number: str) -> str:
    """What follows the whole part, with each digit as 0 and each sign as +."""
    return re.sub(r"\d", "0", number.lstrip("+-0123456789")).replace("-", "+")
