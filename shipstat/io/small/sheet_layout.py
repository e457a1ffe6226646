"""Finds the layout of a table that a person made, which may hold few numbers or none."""

import re

from ..table import Notify, make_headings
from ..text.cells import is_comment, split
from ..text.header import is_unit
from ..text.layout import Layout, NoNumbersError, find_layout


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
