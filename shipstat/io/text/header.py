"""Finds a text table's names and units in the lines above its data."""

import re

from ..table import Heading, Notify
from ..time.headers import says_time
from .cells import SPACES, is_comment, is_number, split

_BRACKETED = re.compile(r"\[(.*)\]|\((.*)\)")
_UNIT = re.compile(
    r"-|%|°[CF]?|(?:[kMGmuµμ]?(?:s|sec|m|g|Pa|N|Nm|V|Hz|rad|strain|ε|e)|cm|deg|min|h|kn|kpsi|ksi|psi"
    r"|ft|t|seconds|degrees|counts|UTC)(?:/\w+)?(?:\^?[23²³])?"
)


def is_unit(cell: str) -> bool:
    return bool(_BRACKETED.fullmatch(cell) or _UNIT.fullmatch(cell))


def commented_header(lines: list[str], width: int) -> list[str]:
    """The last comments, which is where numpy.savetxt puts the names."""
    comments = [line for line in lines if is_comment(line) and not line.startswith("sep=")]
    bare = [text for line in comments if (text := line.strip().lstrip("#%/").strip())][-3:]
    if width == 1:
        return [line for line in bare[-1:] if len(names_in(line, SPACES, 0)) == 1]
    return bare if bare and any(map(is_unit, re.split(r"[,;|\s]+", bare[-1]))) else bare[-1:]


def names_and_units(
    lines: list[str], separator: str, least: int, width: int, notify: Notify
) -> tuple[list[str], list[str]]:
    """A name and a unit for each column, or "". A header names at least `least` columns."""
    rows: list[list[str]] = []
    for line in reversed(lines):
        row = names_in(line, separator, width)
        if len(row) < least or any(row[width:]):
            break
        rows.insert(0, (row + [""] * width)[:width])
    if not rows:
        return [""] * width, [""] * width
    at = _names_row([row[:least] for row in rows], notify)
    units = rows[at + 1] if at + 1 < len(rows) else [""] * width
    units = [unit[1:-1] if _BRACKETED.fullmatch(unit) else unit for unit in units]
    # A name that has the same unit in brackets is split as if there were no row of units.
    return rows[at], [
        "" if name.endswith((f"[{unit}]", f"({unit})")) else unit
        for name, unit in zip(rows[at], units, strict=True)
    ]


def _names_row(rows: list[list[str]], notify: Notify) -> int:
    """Which of these rows holds the names. Titles stand above it, and units and the like below."""
    # A padded title has empty cells, and a setting such as "rate,20" has a number.
    full = [i for i, row in enumerate(rows) if all(row[1:]) and not any(map(is_number, row))]
    last = len(rows) - 1
    timed = [i for i in full if any(says_time(Heading(c, label=c)) for c in rows[i])]
    if timed and (timed[-1] < last or last - 1 not in timed or not any(map(is_unit, rows[last]))):
        return timed[-1]
    for i in full:
        if i < last and any(map(is_unit, rows[i + 1])):
            return i
    if last - 1 in full and len(rows[last]) > 1:
        notify(
            f"The header has several rows, and {', '.join(rows[last])[:60]!r} is taken for the "
            "names. If that is wrong, put a row of units in brackets, as in [MPa]."
        )
    return last


def names_in(line: str, separator: str, width: int) -> list[str]:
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
