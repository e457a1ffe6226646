"""Splits a line of a text table into cells, and tells what each holds."""

import csv
import re
from collections.abc import Sequence

from ..table import Kind

SPACES = " "  # as a separator: any run of blanks
TEXT_TYPE = "S48"  # of a column of stamps, with room for the longest
_MARKS = "NaN -NaN NA N/A n.a. #N/A #NV <NA> NaT Null None Missing - -- --- nan(ind) -nan(ind)"
MISSING = frozenset(
    spelling
    for mark in ("", *_MARKS.split(), "1.#QNAN", "-1.#IND", "\N{EN DASH}", "\N{EM DASH}")
    for spelling in (mark, mark.lower(), mark.upper())
)

_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+{digits}|[{mark}]\d+)(?:e[+-]?\d+)?|inf(?:inity)?)",
        re.ASCII | re.IGNORECASE,
    )
    for mark, digits in ((".", r"(?:\.\d*)?"), (",", r"(?:,\d+)?"))
}
# A spreadsheet's errors, such as #N/A and #DIV/0!, stand for samples and are no comments.
_COMMENT = re.compile(r"\s*(?:%|//|```|sep=.$|#(?!N/A|n/a|NV\b|[A-Z/0]+[!?]|##+\s*(?:[,;\t]|$)))")
_TOTAL = re.compile(r"(?:grand |sub-?)?(?:total[set]?|sum|summe|summa|gesamt|Σ)\b.{0,20}", re.I)
_SUMMARY = re.compile(r"(?:average|avg|mean|median|max|maximum|min|minimum|count|std)[.:]?", re.I)
_GROUPED = re.compile(r"[+-]?\d{1,3}(?:[,.'\s]\d{3})+(?:[.,]\d+)?")
_ODD_MINUS = re.compile(r"\(\d+[.,]\d+\)|\d+[.,]\d+-")
_MONTH_NAMES = (
    "jan january januar, feb february februar, mar march mars mär märz mrz, apr april, may mai, "
    "jun june juni, jul july juli, aug august, sep sept september, oct october okt oktober, "
    "nov november, dec december des desember dez dezember"
)
MONTHS = {n: i for i, names in enumerate(_MONTH_NAMES.split(","), 1) for n in names.split()}
_MONTH = f"(?:{'|'.join(sorted(MONTHS, key=len, reverse=True))})"
WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}[.,]? )?"
_DATES = "|".join(
    [
        *(rf"[0-9]{{1,4}}{s}[0-9]{{1,2}}{s}[0-9]{{1,4}}(?![0-9])" for s in ("-", "/", r"\.")),
        rf"[0-9]{{1,4}}[-/. ]{{0,2}}{_MONTH}[-/.,]? ?[0-9]{{1,4}}(?![0-9:])",
        rf"{_MONTH}[-/.]? ?[0-9]{{1,2}}[-/., ] ?(?:[0-9]{{4}}|[0-9]{{2}})(?![0-9:])",
    ]
)
DATE = f"{WEEKDAY}(?:{_DATES})"
_ZONE = r"(?: ?(?:Z|UTC|GMT)| ?(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)?"
_CLOCK = rf"\d{{1,3}}:\d\d(?::\d\d(?:[.,]\d+|:\d{{3}})?)?(?: ?[AP]\.?M\.?)?{_ZONE}"
_STAMP = re.compile(
    rf"(?:{DATE})(?:,?[T_ ]+{_CLOCK})?|(?:\d{{8}}[T_ ]|\d+ days?,? )?{_CLOCK}"
    rf"|\d{{4}}(?:-\d\d){{3}}|{DATE} \d\d?\.\d\d\.\d\d(?:[.,]\d+)?"
    rf"|\d{{8}}[T_]\d{{6}}(?:\.\d+)?{_ZONE}",
    re.ASCII | re.IGNORECASE,
)
_DATE_ALONE = re.compile(DATE, re.IGNORECASE)


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def sums_up(cells: Sequence[str], *, is_foot: bool) -> bool:
    """Whether the row starts with a word such as Total, or at the foot with one such as Mean."""
    label = next(filter(None, cells), "")
    return bool(_TOTAL.fullmatch(label) or (is_foot and _SUMMARY.fullmatch(label)))


def split(line: str, separator: str) -> list[str]:
    if '"' not in line:
        cells = line.split() if separator == SPACES else line.split(separator)
    else:
        line = " ".join(line.split()) if separator == SPACES else line
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = [line]
    return [cell.strip() for cell in cells]


def is_number(cell: str, decimal: str = "") -> bool:
    """Whether the cell is a number with this decimal mark, or with either if none is given."""
    return _NUMBERS[decimal or ("," if "," in cell else ".")].fullmatch(cell) is not None


def has_thousands(cell: str) -> bool:
    """Whether the cell looks like a number with its digits in groups, as in 1,234.5."""
    return _GROUPED.fullmatch(cell) is not None


def has_odd_minus(cell: str) -> bool:
    """Whether the cell is a negative number as accountants write it: (1.5) or 1.5-."""
    return _ODD_MINUS.fullmatch(cell) is not None


def is_numeral(cell: str) -> bool:
    """Whether the cell is meant for a number, even if in a form that is refused."""
    return is_number(cell) or has_thousands(cell) or has_odd_minus(cell)


def is_stamp(cell: str) -> bool:
    return _STAMP.fullmatch(cell) is not None


def is_date(cell: str) -> bool:
    """Whether the cell is a date with no time of day."""
    return _DATE_ALONE.fullmatch(cell) is not None


def kind_of_cells(cells: Sequence[str]) -> Kind:
    """What most of a column's cells are. One with nothing in it is a channel with no data."""
    filled = [cell for cell in cells if cell not in MISSING]
    if 2 * sum(map(is_numeral, filled)) >= len(filled):
        return "number"
    return "stamp" if 2 * sum(map(is_stamp, filled)) >= len(filled) else "text"
