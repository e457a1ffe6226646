"""Tells the last rows of a text table from what follows them: totals, a footer, a cut line."""

import math
import re
from collections import Counter

from ..table import Notify
from .cells import MISSING, is_comment, is_number, is_stamp, split, sums_up
from .layout import Layout, is_data

MOST_FOOT_LINES = 200

_STARTS_ROW = re.compile(r"[+-]?\.?\d")
_SENTENCE = re.compile(
    r"\b([^\W\d_]{2,}) (?!\1\b)[^\W\d_]{2,}|^\s*\d[\d.]* (?:[a-z] )?[a-z]{4,}\.?\s*$"
)
_FAULT = re.compile(r"#.*|(?!END|EOF|RMS|STOP|DONE)[A-Z]+|\?+|(?i:error|over\w+|true|false)")


def foot_start(block: bytes, layout: Layout, most_empty: float = math.inf) -> int:
    """Where the lines start that follow the last row, be that sound or damaged."""
    end, foot = len(block), list[tuple[int, str]]()
    while end > 0:
        start = block.rfind(b"\n", 0, end - 1) + 1
        line = block[start:end].decode(errors="replace").rstrip("\n")
        if _is_empty(line):
            most_empty -= 1
        elif _is_row(line, layout):
            break
        else:
            foot.append((start, line))
        if len(foot) > MOST_FOOT_LINES or most_empty < 0:
            return len(block)
        end = start
    # Rows whose first cell is a logger's or a spreadsheet's mark of a fault are still rows.
    if foot and foot[-1][0] == end and _are_faults([line for _, line in foot[::-1]], layout):
        return len(block)
    return end


def without_foot(block: bytes, layout: Layout, line: int, notify: Notify) -> bytes:
    """The last block, which starts on the given line, up to the end of its last whole row."""
    end = foot_start(block, layout)
    if end == len(block) and not block.endswith(b"\n"):
        lines = block.rsplit(b"\n", 21)
        last = lines[-1].decode(errors="replace")
        if len(lines) < 2 or not _is_cut(last, lines[1:-1], layout):
            return block + b"\n" if block else b""
        number = line + block.count(b"\n")
        notify(f"The last line, {number}, is cut short ({last[:40]!r}) and is left out.")
        return without_foot(block[: -len(lines[-1])], layout, line, notify)

    words = []
    for i, text in enumerate(block[end:].decode(errors="replace").split("\n")):
        if _is_empty(text):
            continue
        if sums_up(split(text, layout.separator), is_foot=True):
            notify(f"The line {text.strip()[:40]!r} sums up other rows, and is left out.")
        else:
            words.append((i, text.strip()))
    if words:
        number = line + block.count(b"\n", 0, end) + words[0][0]
        notify(
            f"The text after the last row is left out. It starts on line {number}: "
            f"{words[0][1][:60]!r}."
        )
    return block[:end]


def _is_empty(line: str) -> bool:
    return not line.strip(" \t,;") or is_comment(line)


def _is_row(line: str, layout: Layout) -> bool:
    cells, kinds = split(line, layout.separator), [heading.kind for heading in layout.headings]
    if is_data(cells, kinds):
        return True
    numbers = sum(
        kind == "number" and is_number(cell)
        for cell, kind in zip(cells[1:], kinds[1:], strict=False)
    )
    is_phrase = len(cells) == 1 < len(kinds) and re.search(r"\s[^\W\d_]", cells[0])
    if is_phrase or (not numbers and _SENTENCE.search(line)):
        return False
    if kinds[0] == "text":
        return numbers > 0 and len(cells) <= len(kinds) + 1
    first = next(filter(None, cells), "")
    if first in MISSING:
        return len(cells) > 1 or first.strip("-") != "" or len(kinds) == 1
    return bool(_STARTS_ROW.match(first) or is_stamp(first) or first in ("+", "."))


def _are_faults(lines: list[str], layout: Layout) -> bool:
    rows = [split(line, layout.separator) for line in lines]
    if sums_up(rows[0], is_foot=True) or len(rows[0]) != len(layout.headings) + layout.open_end:
        return False
    is_repeated = Counter(row[0] for row in rows)[rows[0][0]] > 2
    return is_repeated or bool(_FAULT.fullmatch(rows[0][0]) and all(rows[0][1:2]))


def _is_cut(last: str, before: list[bytes], layout: Layout) -> bool:
    """Whether a last line with no line end stops short of what the lines before it show."""
    cells = split(last, layout.separator)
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
