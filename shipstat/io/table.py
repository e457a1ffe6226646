"""What every reader gives: named columns, read in blocks."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from ..counting.samples import Column

Kind = Literal["number", "stamp", "text"]
Notify = Callable[[str], None]

HEAD_ROWS = 2000

_NAME_AND_UNIT = re.compile(r"(.*\S)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\))")


@dataclass(frozen=True)
class Heading:
    """A column. One with no header is named by its number, from 1, and has no `label`."""

    name: str
    unit: str = ""
    label: str = ""  # the header as it was written
    kind: Kind = "number"


@dataclass(frozen=True)
class Table:
    """A source of samples.

    `head` has the first rows of each column, from which the time column is recognised.
    `blocks` reads the columns with the given indices. Stamps are text, dates or durations.
    `index` is the column that labels a pandas object's rows: it is time, or it is ignored.
    """

    headings: list[Heading]
    head: list[Column]
    blocks: Callable[[Sequence[int]], Iterator[list[Column]]]
    index: int | None = None


def make_headings(
    labels: Sequence[str], kinds: Sequence[Kind], units: Sequence[str] | None = None
) -> list[Heading]:
    """Headings with distinct names. A unit in brackets is split from its name."""
    parts = []
    for number, label in enumerate(labels):
        match = _NAME_AND_UNIT.fullmatch(label)
        if units and units[number] not in ("", "-"):
            parts.append((label, units[number]))
        elif match:
            parts.append((match[1], (match[2] or match[3] or "").strip()))
        else:
            parts.append((label, ""))
    uses = Counter(name for name, _ in parts)
    names = [
        (label if uses[name] > 1 else name) or str(number)
        for number, (label, (name, _)) in enumerate(zip(labels, parts, strict=True), 1)
    ]
    uses = Counter(names)
    return [
        Heading(f"{name}#{number + 1}" if uses[name] > 1 else name, unit, labels[number], kind)
        for number, (name, (_, unit), kind) in enumerate(zip(names, parts, kinds, strict=True))
    ]
