"""Works out how a text table is laid out, from its first lines."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from ..errors import DataError, SettingError
from .cells import MISSING, has_thousands, is_number, is_stamp, kind_of_cells
from .table import Heading, Kind, Notify, make_headings

SPACES = " "  # as a separator: any run of blanks

_SEPARATORS = ("\t", ";", ",", "|", SPACES)
# A spreadsheet's errors, such as #N/A and #DIV/0!, stand for samples and are no comments.
_COMMENT = re.compile(r"\s*(?:%|//|sep=.$|#(?!N/A|n/a|[A-Z/0]+[!?]|#+\s*[,;\t]))")
_BODY_LINES = 200
_BRACKETED = re.compile(r"\[(.*)\]|\((.*)\)")
_UNIT = re.compile(
    r"-|%|°[CF]?|(?:[kMGmuµμ]?(?:s|sec|m|g|Pa|N|Nm|V|Hz|rad|strain|ε|e)|cm|deg|min|h|kn|kpsi|ksi|psi"
    r"|ft|t|seconds|degrees|counts|UTC)(?:/\w+)?(?:\^?[23²³])?"
)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Layout:
    separator: str
    decimal: str
    first_line: int  # of the data, from 0
    headings: list[Heading]


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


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


def find_layout(lines: list[str], decimal: str | None, notify: Notify) -> Layout:
    content = [i for i, line in enumerate(lines) if line.strip(" \t,;") and not is_comment(line)]
    # The later half is taken to be data, whatever stands above it.
    body = [lines[i] for i in content[len(content) // 2 :][-_BODY_LINES:]]
    if not body:
        raise DataError("The file holds no samples.")
    separator = _separator(body, [lines[i] for i in content], decimal)
    rows = {i: split(lines[i], separator) for i in content}
    samples = [split(line, separator) for line in body]
    width = Counter(map(len, samples)).most_common(1)[0][0]
    columns = [[row[c] for row in samples if c < len(row)] for c in range(width)]
    kinds = [kind_of_cells(cells) for cells in columns]

    first = next((i for i in content if _is_data(rows[i], kinds)), None)
    if first is None or "number" not in kinds:
        raise DataError(
            f"Found no column of numbers; line {content[-1] + 1} is {lines[content[-1]][:60]!r}. "
            "Give a text table with one sample a row, or a .npy file."
        )
    above = [i for i in content if i < first]
    while above and _is_damaged_data(rows[above[-1]], kinds, alone=len(above) == 1):
        first = above.pop()
    if not above and _is_numbered_header(rows[first], samples):
        notify(f"Line {first + 1}, {lines[first].strip()[:40]!r}, is read as the columns' names.")
        above, first = [first], content[1]

    # A column with neither a name nor a value comes from a separator at the end of each line.
    empty = [all(cell == "" for cell in cells) for cells in columns]
    least = max((c + 1 for c in range(width) if kinds[c] != "text" and not empty[c]), default=1)
    header = [lines[i] for i in above] or _commented_header(lines[:first], width)
    labels, units = _header(header, separator, least, width)
    if above and not any(labels):
        notify(
            f"Line {above[-1] + 1} does not have one name for each of the {width} columns, "
            "so they are named by number."
        )
    kinds = ["text" if empty[c] and not labels[c] else kinds[c] for c in range(width)]
    numbers = [
        cell
        for i in content
        if i >= first
        for cell, kind in zip(rows[i], kinds, strict=False)
        if kind == "number" and "," in cell
    ]
    decimal = decimal or _decimal(numbers, columns, kinds)
    return Layout(separator, decimal, first, make_headings(labels, kinds, units))


def _separator(body: list[str], content: list[str], decimal: str | None) -> str:
    def understood(separator: str) -> tuple[bool, float]:
        """Whether it splits most lines, and the share of their text that then makes sense."""
        rows = [split(line, separator) for line in body]
        cells = [cell for row in rows for cell in row if cell not in MISSING]
        good = [
            cell
            for cell in cells
            if is_number(cell, decimal or "")
            or is_stamp(cell)
            or (separator not in (",", SPACES) and has_thousands(cell))
        ]
        splits = 2 * sum(len(row) > 1 for row in rows) > len(rows)
        return splits, len("".join(good)) / max(len("".join(cells)), 1)

    scores = {separator: understood(separator) for separator in _SEPARATORS}
    best = max(share for _, share in scores.values())
    # Any separator that splits the lines well will do; a single column is split by none.
    fitting = [s for s, (splits, share) in scores.items() if splits and share >= 0.9 * best > 0]
    if not fitting:
        return SPACES
    separator = max(fitting, key=lambda s: round(scores[s][1], 1))
    if separator != "," or decimal == "." or not all(is_number(s.strip(), ",") for s in body):
        return separator

    # Lines such as 1,5 are two columns or one with a decimal comma.
    header = [line for line in content if not is_number(line.strip(), ",")]
    if decimal == "," or (header and "," not in header[-1]):
        return SPACES
    if header and not _UNIT.fullmatch(split(header[-1], ",")[-1]):
        return ","
    raise SettingError(
        f"A line such as {body[-1].strip()!r} may be two columns, or one number with a decimal "
        "comma. Set `decimal` to '.' for two columns, or to ',' for one."
    )


def _decimal(with_commas: list[str], columns: list[list[str]], kinds: list[Kind]) -> str:
    commas = [cell for cell in with_commas if is_number(cell, ",")]
    points = sum(
        "." in cell
        for cells, kind in zip(columns, kinds, strict=True)
        if kind == "number"
        for cell in cells
    )
    if not commas or points > len(commas):
        return "."
    if all(map(_THOUSANDS.fullmatch, commas)):
        raise SettingError(
            f"The comma in {commas[0]!r} may mark decimals or thousands. Set `decimal` to ',' "
            "for decimals, or save the file without thousands separators."
        )
    return ","


def _is_data(row: list[str], kinds: list[Kind]) -> bool:
    cells = [(cell, kind) for cell, kind in zip(row, kinds, strict=False) if kind != "text"]
    return (
        len(cells) == sum(kind != "text" for kind in kinds)
        and not any(row[len(kinds) :])
        and any(cell not in ("", "-", "--") for cell, _ in cells)
        and all(
            cell in MISSING
            or (is_number(cell) or has_thousands(cell) if kind == "number" else is_stamp(cell))
            for cell, kind in cells
        )
    )


def _is_damaged_data(row: list[str], kinds: list[Kind], *, alone: bool) -> bool:
    """Whether a line above the first sound row is a row with a bad cell, and not a header."""
    if row[0].startswith("#"):
        return True
    if len(row) != len(kinds):
        return len(row) > 1 and all(map(is_number, row))
    if kinds[0] != "text" and (is_number(row[0]) or is_stamp(row[0])):
        return not alone or any(not cell.isdigit() for cell in row if is_number(cell))
    return any(is_number(cell) and not cell.isdigit() for cell in row)


def _is_numbered_header(row: list[str], samples: list[list[str]]) -> bool:
    """Whether the first row is 0, 1, 2, … over fractions, as pandas writes for unnamed columns."""
    names = row[1:] if row[0] == "" else row
    return (
        len(row) > 1
        and names in ([str(i + first) for i in range(len(names))] for first in (0, 1))
        and all(set(sample[-1]) & set(".,") for sample in samples)
    )


def _commented_header(lines: list[str], width: int) -> list[str]:
    """The last comment, which is where numpy.savetxt puts the names."""
    last = [line.strip().lstrip("#%/").strip() for line in lines if is_comment(line)][-1:]
    last = [line for line in last if not line.startswith("sep=")]
    return [line for line in last if width > 1 or len(_names(line, SPACES, 0)) == 1]


def _names(line: str, separator: str, width: int) -> list[str]:
    if separator != SPACES:
        return split(line, separator)
    if width == 1:
        return [line.strip().strip('"')]
    words = split(line, SPACES)
    if len(words) == width and not any(map(_BRACKETED.fullmatch, words[1::2])):
        return words
    joined: list[str] = []
    for word in words:
        if joined and _BRACKETED.fullmatch(word) and not _BRACKETED.fullmatch(joined[-1]):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined if len(joined) == width or not width else re.split(r"\s{2,}|\t", line.strip())


def _header(
    lines: list[str], separator: str, least: int, width: int
) -> tuple[list[str], list[str]]:
    """The names and the units, from the lines above the data."""
    rows: list[list[str]] = []
    for line in reversed(lines):
        row = _names(line, separator, width)
        if len(row) < least or any(row[width:]):
            break
        rows.insert(0, (row + [""] * width)[:width])
    blank = [""] * width
    if not rows:
        return blank, blank

    def names_columns(row: list[str]) -> bool:
        units = all(not c or _BRACKETED.fullmatch(c) or _UNIT.fullmatch(c) for c in row)
        return not units and len(set(row[:least])) == least

    at = next((i for i in reversed(range(len(rows))) if names_columns(rows[i])), None)
    if at is None:
        at = max(len(rows) - 2, 0) if all(rows[max(len(rows) - 2, 0)][1:least]) else len(rows) - 1
    units = rows[at + 1] if at + 1 < len(rows) else blank
    return rows[at], [unit[1:-1] if _BRACKETED.fullmatch(unit) else unit for unit in units]
