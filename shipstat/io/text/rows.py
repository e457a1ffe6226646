"""Parses whole lines of a text table. pandas does the work, once it cannot misread them."""

import io
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...counting.samples import Column
from ...errors import DataError
from .cells import (
    MISSING,
    SPACES,
    TEXT_TYPE,
    has_odd_minus,
    has_thousands,
    is_comment,
    is_number,
    split,
)
from .layout import Layout

_MANY = 32  # columns, which are slow to take from a DataFrame one by one
_STEP = 1 << 17
_TIDY_SEPARATOR = "\x1f"
_COMMENT_LINE = re.compile(rb"\n\s*(?:[#%]|//)")


def line_ends(block: bytes) -> NDArray[np.intp]:
    return np.flatnonzero(np.frombuffer(block, np.uint8) == ord("\n"))


def count_lines(block: bytes, end: str = "\n") -> int:
    """Several times as fast as `bytes.count`. The steps stay in cache."""
    text = np.frombuffer(block, np.uint8)
    steps = (text[i : i + _STEP] for i in range(0, len(text), _STEP))
    return sum(int(np.count_nonzero(step == ord(end))) for step in steps)


class RowParser:
    """Gives one row for each line. Text comes as bytes."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._width = len(layout.headings)
        # Remarks at the end of a row may be left off.
        self._least = max(c + 1 for c, h in enumerate(layout.headings) if h.kind != "text")
        self._has_marks = False  # looking for missing marks slows pandas, so it waits for the first
        # Once it has freed a block this large, glibc keeps the buffers from piece to piece.
        np.empty(30 << 20, np.uint8)

    def parse(self, block: bytes, rows: int, line: int, wanted: Sequence[int]) -> list[Column]:
        """The wanted columns of a block of so many lines, which starts on the given line."""
        if not wanted:
            return []
        with suppress(ValueError):
            columns = self._regular(block, rows, wanted)
            if columns is not None and len(columns[0]) == rows:
                return columns
        tidy = self._tidy(block, wanted, line)
        return self._read(tidy, wanted, self._width, sep=_TIDY_SEPARATOR, quoting=3)

    def _regular(self, block: bytes, rows: int, wanted: Sequence[int]) -> list[Column] | None:
        """The columns if each line is a whole row. pandas would pad or cut the others."""
        separator, width = self._layout.separator, self._width
        reads_all = len({*wanted}) == width
        if b"\0" in block or _has_comments(block):
            return None
        # A header that comes again is no number, but might pass in the columns that are read.
        if not reads_all and any(f"{s}\n".encode() in block for s in self._layout.header[-1:]):
            return None
        first = block[: block.index(b"\n")]
        if separator == SPACES:
            if len(first.split()) != width:
                return None
            *columns, last = self._read(
                block, [*wanted, width - 1], width, sep=r"\s+", usecols=None
            )
            is_short = np.asarray(last == b"" if last.dtype.kind == "S" else np.isnan(last))
            return None if width > 1 and is_short.any() else columns

        mark = separator.encode()
        total = count_lines(block, separator)
        # Asked for all columns, pandas refuses a long row; so with this total none is short.
        if not (reads_all and total == rows * (width - 1) == rows * first.count(mark)):
            found, ends = np.frombuffer(block, np.uint8) == ord(mark), line_ends(block)
            starts = np.r_[0, ends[:-1] + 1]
            counts = np.add.reduceat(found.view("u1"), starts, dtype="u1" if width < 250 else "u4")
            if (
                counts.sum() != total  # a count has wrapped round
                or int(counts.min()) + 1 < self._least
                or not max(wanted) <= int(counts.max()) <= width
                or not found[ends[counts == width] - 1].all()
            ):
                return None
            width = int(counts.max()) + 1
        is_padded = separator != "\t" and (first.startswith(b" ") or mark + b" " in first)
        return self._read(block, wanted, width, sep=separator, skipinitialspace=is_padded)

    def _read(self, block: bytes, wanted: Sequence[int], width: int, **given: Any) -> list[Column]:
        headings = self._layout.headings
        types = {c: np.dtype(float if headings[c].kind == "number" else TEXT_TYPE) for c in wanted}
        options: dict[str, Any] = {
            "decimal": self._layout.decimal,
            "header": None,
            "names": range(width),
            "usecols": sorted(types) if len(types) < width else None,
            "dtype": types,
            "keep_default_na": False,
            "skip_blank_lines": False,
            "encoding_errors": "replace",
            "low_memory": False,
            **given,
        }
        if not self._has_marks:
            try:
                frame = pd.read_csv(io.BytesIO(block), na_filter=False, **options)
            except ValueError:
                self._has_marks = True
        if self._has_marks:
            frame = pd.read_csv(io.BytesIO(block), na_values=list(MISSING), **options)
        if len(types) >= _MANY and all(kind.kind == "f" for kind in types.values()):
            columns = dict(zip(frame.columns, frame.to_numpy().T, strict=True))
            return [columns[c] for c in wanted]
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
            for c in numeric:  # pandas 2 refuses a number beyond the range of floats
                if c < len(cells) and is_number(cells[c]):
                    value = float(cells[c].replace(",", "."))
                    cells[c] = cells[c] if np.isfinite(value) else str(value)
            rows.append(_TIDY_SEPARATOR.join((cells + [""] * width)[:width]) + "\n")
        # pandas would end a cell at a NUL, and finds no columns if the first line is empty.
        tidy = "".join(rows).replace("\0", "?").encode()
        return b"NaN" + tidy if tidy.startswith(b"\n") else tidy


def _has_comments(block: bytes) -> bool:
    """The quick tests come first."""
    may_have = b"#" in block or b"%" in block
    if not may_have and b"/" in block:
        slashes = np.frombuffer(block, np.uint8) == ord("/")
        may_have = bool((slashes[1:] & slashes[:-1]).any())
    return may_have and _COMMENT_LINE.search(b"\n" + block) is not None


def _is_utf8(raw: bytes) -> bool:
    return raw.isascii() or raw.decode(errors="ignore").encode() == raw


def _remedy(cell: str) -> str:
    if is_number(cell):
        return "It has the other decimal mark: set `decimal`, or correct the cell."
    if has_odd_minus(cell):
        return "If it is negative, save the file with the minus sign first."
    if has_thousands(cell):
        return "Save the file without thousands separators."
    return "Correct it, write NaN to mark it as missing, or pick another `channel`."
