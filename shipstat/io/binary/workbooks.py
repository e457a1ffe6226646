"""The rows of a workbook's sheets, in bounded memory.

calamine loads a sheet whole. So a sheet of an .xlsx file is cut between rows, and calamine is
given each part as a workbook of its own. Other kinds of workbook must be small.
"""

import io
import math
import posixpath
import re
import zipfile
from collections.abc import Iterator
from itertools import repeat
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree

from ...errors import DataError
from ..libraries import optional
from ..limits import MOST_CHUNK_BYTES, MOST_UNPACKED_BYTES, check_columns, check_size

_BOOK, _LINKS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
_SHARED = (_BOOK, _LINKS, "_rels/.rels", "xl/styles.xml", "xl/sharedStrings.xml")
_PART_BYTES = 1 << 22
_MOST_WHOLE_BYTES = 40 << 20
_MOST_CELLS = 1 << 22  # in the rectangle round a part's cells, all of which calamine stores
_REMEDY = "Save the samples alone, as .xlsx or CSV."

_OPENING = re.compile(rb"<(\w+:|)sheetData\s*>")
_FILLED = re.compile(rb'[<:]c (?:[^>]*? )?r="([A-Z]+)(\d+)"[^>/]*>')


def sheet_rows(path: Path) -> dict[str, tuple[Iterator[list[Any]], float]]:
    """Each sheet's rows, and how many it claims, or NaN. An empty cell or an error is ""."""
    calamine = optional("python_calamine", "excel")
    size = path.stat().st_size
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
            check_size("The workbook", size, MOST_UNPACKED_BYTES)
            if _BOOK in archive.namelist():
                shared = [each for each in archive.infolist() if each.filename in _SHARED]
                size = sum(member.file_size for member in shared)
                check_size("The workbook's text", size, MOST_CHUNK_BYTES, "Save it as CSV.")
                return {
                    name: (_cut_rows(calamine, path, name, member), _height(archive, member))
                    for name, member in _members(archive).items()
                }
    check_size("A workbook that is not .xlsx", size, _MOST_WHOLE_BYTES, _REMEDY)
    with path.open("rb") as file:
        book = calamine.CalamineWorkbook.from_filelike(file)
    sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
    return {name: (iter(s.iter_rows()), s.end[0] + 1) for name, s in sheets.items() if s.height}


def _members(archive: zipfile.ZipFile) -> dict[str, str]:
    """The name in the archive of each worksheet."""
    links = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.attrib["Target"]))[1:]
        for link in ElementTree.fromstring(archive.read(_LINKS))
        if link.get("Type", "").endswith("/worksheet")
    }
    return {
        sheet.attrib["name"]: links[value]
        for sheet in ElementTree.fromstring(archive.read(_BOOK)).iterfind("{*}sheets/{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and value in links
    }


def _height(archive: zipfile.ZipFile, member: str) -> float:
    with archive.open(member) as file:
        match = re.search(rb'dimension ref="\w+:[A-Z]+([1-9]\d*)"', file.read(1 << 13))
    return float(match[1]) if match else math.nan


def _cut_rows(calamine: Any, path: Path, name: str, member: str) -> Iterator[list[Any]]:
    done, width, left = 0, 0, None
    with zipfile.ZipFile(path) as archive, archive.open(member) as file:
        for part in _parts(file):
            is_numbered = _check_extent(part, name)
            with zipfile.ZipFile(packed := io.BytesIO(), "w") as copy:
                for each in {*_SHARED} & {*archive.namelist()}:
                    copy.writestr(each, archive.read(each))
                copy.writestr(member, part)
            packed.seek(0)
            sheet = calamine.CalamineWorkbook.from_filelike(packed).get_sheet_by_name(name)
            del packed
            if sheet.start is None:
                continue
            top, column = sheet.start
            left = column if left is None else left
            if column < left:
                raise DataError(f"Sheet {name!r} has cells to the left of its table. {_REMEDY}")
            width = max(width, column + sheet.width - left)
            check_columns(width)
            skipped = top - done if is_numbered else top
            yield from repeat([""] * width, skipped)
            for row in sheet.to_python(skip_empty_area=True):
                yield [""] * (column - left) + row + [""] * (width - len(row) - column + left)
            done += skipped + sheet.height


def _parts(file: IO[bytes]) -> Iterator[bytes]:
    """A sheet's XML as several sheets, each with some of the rows."""
    data = file.read(_PART_BYTES)
    if not (match := _OPENING.search(data)):
        yield data  # it has no rows, or calamine will refuse it
        return
    opening, data, prefix = data[: match.end()], data[match.end() :], match[1]
    row_end, end = b"</%brow>" % prefix, b"</%bsheetData>" % prefix
    while end not in data:
        if not (more := file.read(_PART_BYTES)):
            raise ValueError("a sheet has no end")
        rows, found, data = data.rpartition(row_end)
        if found:
            yield b"".join([opening, rows, row_end, end, b"</%bworksheet>" % prefix])
        data += more
        check_size("One row", len(data), MOST_CHUNK_BYTES, _REMEDY)
    while file.read(_PART_BYTES):
        pass  # the checksum is tested at the end
    yield b"".join([opening, data.partition(end)[0], end, b"</%bworksheet>" % prefix])


def _check_extent(part: bytes, name: str) -> bool:
    """Refuse cells that lie too far apart. Tell whether the cells have their places written."""
    if not (places := _FILLED.findall(part)):
        return re.search(rb'[<:]row [^>]*?\br="', part) is not None
    columns = [
        sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))
        for letters in {letters for letters, _ in places}
    ]
    rows = [int(digits) for digits in {digits for _, digits in places}]
    if (max(columns) - min(columns) + 1) * (max(rows) - min(rows) + 1) > _MOST_CELLS:
        raise DataError(f"Sheet {name!r} has cells far from the rest. {_REMEDY}")
    return True
