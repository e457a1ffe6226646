"""Lists the recordings in a folder."""

import re
from collections.abc import Collection
from pathlib import Path

from ..errors import DataError
from .table import Notify

_CLUTTER = re.compile(r"\..*|~\$.*|thumbs\.db|desktop\.ini|.*\.tdms_index", re.IGNORECASE)
_DOCUMENT = re.compile(
    r"(?:readme|licen[cs]e)(?:\.txt)?|.*\.(?:md|pdf|docx?|html?|png|jpe?g|json|toml|xml|ini)",
    re.IGNORECASE,
)
_OWN_TABLE = re.compile(rb".*,format_version,shipstat_version\s")
_OWN_PARQUET = b'{"format": "shipstat-'
_FOOTER = 1 << 17  # bytes


def recordings_in(folder: Path, notify: Notify, besides: Collection[Path] = ()) -> list[Path]:
    """Its files in order of name, with numbers in order of size: 2 comes before 10.

    The files `besides` are known to be something else, such as the logbook.
    """
    known = {path.resolve() for path in besides}
    entries = sorted(
        (path for path in folder.iterdir() if not _CLUTTER.fullmatch(path.name)),
        key=lambda path: (re.sub(r"\d+", lambda number: number[0].zfill(30), path.name), path.name),
    )
    entries = [path for path in entries if path.resolve() not in known]
    files = [path for path in entries if _may_be_recording(path)]
    if others := sorted(path.name for path in {*entries} - {*files}):
        more = f" and {len(others) - 10} more" if len(others) > 10 else ""
        notify(
            "Subfolders, documents and tables of records are not read: "
            f"{', '.join(others[:10])}{more}. Name any that hold samples."
        )
    if not files:
        raise DataError(f"{folder} is a folder with no recordings. Name files, or its subfolders.")
    return files


def _may_be_recording(path: Path) -> bool:
    if not path.is_file() or _DOCUMENT.fullmatch(path.name):
        return False
    with path.open("rb") as file:
        start = file.read(8000)
        if not start.startswith(b"PAR1"):
            return not _OWN_TABLE.match(start)
        file.seek(max(path.stat().st_size - _FOOTER, 0))
        return _OWN_PARQUET not in file.read()
