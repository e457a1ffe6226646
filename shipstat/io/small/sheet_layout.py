"""Finds the layout of a table that a person made, which may hold few numbers or none."""

import re

from ...errors import DataError
from ..table import Notify, make_headings
from ..text.cells import is_comment, is_number, split
from ..text.header import is_unit
from ..text.layout import Layout, NoNumbersError, find_layout

_HEADER_LINES = 100
_CALENDAR = re.compile(
    r"#?(?:y+|year|yr|mo|mon|month|m+|d+|dy|day|h+|hr|hour|mn|min|date|time)", re.I
)


def with_all_units(lines: list[str]) -> list[str]:
    """Between blanks, a row of units may skip the columns that have none. Mark those."""
    for i in range(1, min(len(lines) - 1, _HEADER_LINES)):
        names, units, cells = (line.split() for line in lines[i - 1 : i + 2])
        if (
            0 < len(units) < len(names) == len(cells)
            and not any(re.search("[\t,;|]", line) for line in lines[i - 1 : i + 2])
            and not any(map(is_number, names + units))
            and not any(map(is_unit, set(names) - {*filter(_CALENDAR.fullmatch, names)}))
            and 2 * sum(map(is_unit, units)) > len(units)
            and 2 * sum(map(is_number, cells)) > len(cells)
        ):
            placed = _placed_units(*lines[i - 1 : i + 2])
            if placed is None:
                raise DataError(
                    f"Line {i + 1} has {len(units)} units for {len(names)} columns, and they do "
                    "not stand under their names. Write - for each column that has no unit."
                )
            full = (f"[{placed.get(c, '-').strip('[]')}]" for c in range(len(names)))
            return [*lines[:i], " ".join(full), *lines[i + 1 :]]
    return lines


def _placed_units(names: str, units: str, cells: str) -> dict[int, str] | None:
    """One unit for each column but those of the date; or else each under its name."""
    words = [m for m in re.finditer(r"\S+", units) if m[0].strip("[]()") not in ("UTC", "GMT")]
    measures = [c for c, name in enumerate(names.split()) if not _CALENDAR.fullmatch(name)]
    if len(measures) == len(words):
        return {c: word[0] for c, word in zip(measures, words, strict=True)}

    def under(word: re.Match[str], line: str) -> list[int]:
        spans = enumerate(m.span() for m in re.finditer(r"\S+", line))
        return [c for c, (start, end) in spans if start < word.end() and word.start() < end]

    places = [under(word, names) for word in words]
    if all(len(c) == 1 and c == under(w, cells) for c, w in zip(places, words, strict=True)):
        placed = {c: word[0] for (c,), word in zip(places, words, strict=True)}
        return placed if len(placed) == len(words) and {*placed} <= {*measures} else None
    return None


def sheet_layout(lines: list[str], decimal: str | None, notify: Notify) -> Layout:
    notices: list[str] = []
    try:
        layout = find_layout(lines, decimal, notices.append)
    except NoNumbersError:
        if of_words := _of_words(lines, decimal or "."):
            return of_words
        raise
    if _has_row_for_header(layout, lines) and (of_words := _of_words(lines, layout.decimal)):
        return of_words
    for notice in notices:
        notify(notice)
    return layout


def _has_row_for_header(layout: Layout, lines: list[str]) -> bool:
    """Whether a row of words, such as run1.csv,calm, was taken for the names over run2.csv,6."""
    if len(layout.header) < 2:
        return False
    below = split(lines[layout.first_line], layout.separator)
    return any(
        heading.kind == "text" and _pattern(heading.label) == _pattern(cell) != cell
        for heading, cell in zip(layout.headings, below, strict=False)
    )


def _pattern(cell: str) -> str:
    """What a numbered name, or a file's, shares with others of its kind."""
    return re.sub(r"\d+|.*(?=\.[A-Za-z]\w{1,6}$)", "*", cell)


def _of_words(lines: list[str], decimal: str) -> Layout | None:
    """With no numbers to show where the rows start, the first full row is the header."""
    content = [i for i, line in enumerate(lines) if line.strip(" \t,;") and not is_comment(line)]
    for separator in "\t;|,":
        rows = {i: split(lines[i], separator) for i in content}
        top = next((i for i, cells in rows.items() if sum(map(bool, cells)) > 1), len(lines))
        body = [cells for i, cells in rows.items() if i > top]
        only_units = len(body) == 1 and any(map(is_unit, body[0]))
        if 2 * sum(len(cells) > 1 for cells in body) > len(body) and not only_units:
            headings = make_headings(rows[top], ["text"] * len(rows[top]))
            return Layout(
                separator, decimal, top + 1, headings, open_end=False, double_spaced=False
            )
    return None
