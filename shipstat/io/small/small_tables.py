"""The lines of a small table whose header may hold numbers, which `read_frame` takes for data."""

from contextlib import ExitStack
from pathlib import Path

from ...errors import DataError
from ..binary.workbooks import sheet_rows
from ..libraries import reporting_damage
from ..streams import on_disk, open_bytes
from ..table import Notify
from .frames import cell_text, text_lines


def table_lines(path: Path, notify: Notify) -> list[str]:
    """Of a text file, or of a workbook's first sheet that is not empty. Either may be gzipped."""
    with ExitStack() as stack:
        file = open_bytes(str(path), stack, lambda _: None, unpack=True)
        start = file.peek()
        if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            return _sheet_lines(on_disk(file, stack), notify)
        if start.startswith(b"PAR1"):
            raise DataError("This is not a text table or a workbook. Save it as CSV.")
        return text_lines(file, notify)


def _sheet_lines(path: Path, notify: Notify) -> list[str]:
    with reporting_damage("a workbook"):
        texts = {
            name: ["\t".join(map(cell_text, row)) for row in rows]
            for name, (rows, _) in sheet_rows(path).items()
        }
    if not (names := [name for name, lines in texts.items() if any(map(str.strip, lines))]):
        raise DataError("The workbook is empty.")
    if others := ", ".join(map(repr, names[1:])):
        notify(
            f"Sheet {names[0]!r} is read, and not {others}. To read another, move it to the front."
        )
    lines = texts[names[0]]
    margin = min(len(line) - len(line.lstrip("\t")) for line in lines if line.strip())
    return [line[margin:] for line in lines]
