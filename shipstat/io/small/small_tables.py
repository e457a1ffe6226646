"""The lines of a small table whose header may hold numbers, which `read_frame` takes for data."""

from contextlib import ExitStack
from pathlib import Path

from ...errors import DataError
from ..streams import on_disk, open_bytes
from ..table import Notify
from .frames import sheet_lines, text_lines


def table_lines(path: Path, notify: Notify) -> list[str]:
    """Of a text file, or of a workbook's first sheet that is not empty. Either may be gzipped."""
    with ExitStack() as stack:
        file = open_bytes(str(path), stack, lambda _: None, unpack=True)
        start = file.peek()
        if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            return _first_sheet(on_disk(file, stack), notify)
        if start.startswith(b"PAR1"):
            raise DataError("This is not a text table or a workbook. Save it as CSV.")
        return text_lines(file, notify)


def _first_sheet(path: Path, notify: Notify) -> list[str]:
    texts = sheet_lines(path)
    if not (names := [name for name, lines in texts.items() if any(map(str.strip, lines))]):
        raise DataError("The workbook is empty.")
    if others := ", ".join(map(repr, names[1:])):
        notify(
            f"Sheet {names[0]!r} is read, and not {others}. To read another, move it to the front."
        )
    lines = texts[names[0]]
    margin = min(len(line) - len(line.lstrip("\t")) for line in lines if line.strip())
    return [line[margin:] for line in lines]
