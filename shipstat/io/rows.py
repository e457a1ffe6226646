"""Parses whole lines of a text table. pandas does the work, once it cannot misread them."""

import io
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..counting.samples import Column
from ..errors import DataError
from .cells import MISSING, SPACES, TEXT_TYPE, has_thousands, is_comment, is_number, split
from .layout import Layout

_TIDY_SEPARATOR = "\x1f"
_COMMENT_LINE = re.compile(rb"\n\s*(?:[#%]|//)")


def line_ends(block: bytes) -> NDArray[np.intp]:
    return np.flatnonzero(np.frombuffer(block, np.uint8) == ord("\n"))


class RowParser:
    """Gives one row for each line. Text comes as bytes."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._width = len(layout.headings)
        # Remarks at the end of a row may be left off.
        self._least = max(c + 1 for c, h in enumerate(layout.headings) if h.kind != "text")
        self._has_marks = False  # looking for missing marks slows pandas, so it waits for the first

    def parse(
        self, block: bytes, ends: NDArray[np.intp], line: int, wanted: Sequence[int]
    ) -> list[Column]:
        """The wanted columns of a block that starts on the given line."""
        if not wanted:
            return []
        try:
            columns = self._regular(block, ends, wanted)
        except ValueError:
            columns = None
        if columns is not None and len(columns[0]) == len(ends):
            return columns
        tidy = self._tidy(block, wanted, line)
        return self._read(tidy, wanted, self._width, sep=_TIDY_SEPARATOR, quoting=3)

    def _regular(
        self, block: bytes, ends: NDArray[np.intp], wanted: Sequence[int]
    ) -> list[Column] | None:
        """The columns if each line is a whole row. pandas pads short rows and cuts long ones."""
        layout, width = self._layout, self._width
        if b"\0" in block or self._has_other_lines(block, ends):
            return None
        if layout.separator == SPACES:
            if len(block[: ends[0]].split()) != width:
                return None
            *columns, last = self._read(
                block, [*wanted, width - 1], width, sep=r"\s+", usecols=None
            )
            is_short = last == b"" if last.dtype.kind == "S" else np.isnan(last)
            return None if width > 1 and is_short.any() else columns
        text = np.frombuffer(block, np.uint8)
        found = text == ord(layout.separator)
        starts = np.r_[0, ends[:-1] + 1]
        counts = np.add.reduceat(found.view("u1"), starts, dtype="u1" if width < 250 else "u4")
        if counts.sum() != np.count_nonzero(found):  # a count has wrapped round
            return None
        most = int(counts.max()) + 1
        if int(counts.min()) + 1 < self._least or not max(wanted) < most <= width + 1:
            return None
        if most > width and not found[ends[counts == width] - 1].all():
            return None
        return self._read(block, wanted, most, sep=layout.separator)

    def _has_other_lines(self, block: bytes, ends: NDArray[np.intp]) -> bool:
        """Whether there are comments, or the header again."""
        names = self._layout.header[-1].encode() if self._layout.header else None
        if names and (np.diff(ends, prepend=-1) == len(names) + 1).any() and names + b"\n" in block:
            return True
        may_have = b"#" in block or b"%" in block
        if not may_have and b"/" in block:
            may_have = bool((np.frombuffer(block, np.uint8)[np.r_[0, ends[:-1] + 1]] == 47).any())
        return may_have and _COMMENT_LINE.search(b"\n" + block) is not None

    def _read(self, block: bytes, wanted: Sequence[int], width: int, **given: Any) -> list[Column]:
        layout = self._layout
        types = {c: "f8" if layout.headings[c].kind == "number" else TEXT_TYPE for c in wanted}
        options: dict[str, Any] = {
            "decimal": layout.decimal,
            "header": None,
            "names": range(width),
            "usecols": sorted(types),
            "dtype": types,
            "na_values": list(MISSING),
            "keep_default_na": False,
            "skip_blank_lines": False,
            "skipinitialspace": layout.separator != "\t",
            "encoding_errors": "replace",
            "low_memory": False,
            **given,
        }
        try:
            frame = pd.read_csv(io.BytesIO(block), na_filter=self._has_marks, **options)
        except ValueError:
            if self._has_marks:
                raise
            self._has_marks = True
            frame = pd.read_csv(io.BytesIO(block), **options)
        return [np.asarray(frame[c].to_numpy(), types[c]) for c in wanted]

    def _tidy(self, block: bytes, wanted: Sequence[int], first_line: int) -> bytes:
        """Rewrite a block line by line as plain rows, or say exactly what is wrong with it."""
        layout, width = self._layout, self._width
        numeric = [c for c in wanted if layout.headings[c].kind == "number"]
        rows = []
        for i, raw in enumerate(block.split(b"\n")[:-1]):
            number = first_line + i * (1 + layout.double_spaced)
            line = raw.decode("utf-8" if _is_utf8(raw) else "cp1252", "replace")
            # Such a line may stand where samples were lost, so it is a missing row. With a time
            # column it is dropped again, and the times show what is missing.
            if is_comment(line) or not line.strip() or line in layout.header:
                cells = [""] * width
            else:
                cells = split(line.replace(_TIDY_SEPARATOR, " "), layout.separator)
            if layout.open_end and len(cells) == width + 1 and not is_number(cells[-1]):
                cells.pop()  # a remark, in a column that was empty at first
            if len(cells) < self._least or any(cells[width:]):
                raise DataError(
                    f"Line {number} has {len(cells)} values where the rows before have {width}: "
                    f"{line[:60]!r}. Mend the line, write NaN for a missing value, or start the "
                    "line with # to make it a gap."
                )
            for c in numeric:
                if cells[c] not in MISSING and not is_number(cells[c], layout.decimal):
                    raise DataError(
                        f"Line {number}, column {layout.headings[c].name!r}: {cells[c][:40]!r} is "
                        f"not a number. {_remedy(cells[c])}"
                    )
            rows.append(_TIDY_SEPARATOR.join((cells + [""] * width)[:width]) + "\n")
        # pandas would end a cell at a NUL, and finds no columns if the first line is empty.
        tidy = "".join(rows).replace("\0", "?").encode()
        return b"NaN" + tidy if tidy.startswith(b"\n") else tidy


def _is_utf8(raw: bytes) -> bool:
    return raw.isascii() or raw.decode(errors="ignore").encode() == raw


def _remedy(cell: str) -> str:
    if is_number(cell):
        return "It has the other decimal mark: set `decimal`, or correct the cell."
    if has_thousands(cell):
        return "Save the file without thousands separators."
    return "Correct it, write NaN to mark it as missing, or pick another `channel`."
