"""Lists the recordings in a folder."""

import os
import re
from collections.abc import Collection, Iterator
from pathlib import Path

from .._figures import some_of
from .table import Notify

PROGRESS_ENDING = ".shipstat-progress"

_CLUTTER = re.compile(
    r"\..*|~\$.*|thumbs\.db|desktop\.ini|.*\.tdms_index|__macosx|\$recycle\.bin"
    rf"|system volume information|lost\+found|.*{re.escape(PROGRESS_ENDING)}(?:-\w+)?",
    re.IGNORECASE,
)
_DOCUMENT = re.compile(
    r"(?:readme|licen[cs]e)(?:\.txt)?|.*\.(?:md|pdf|docx?|html?|png|jpe?g|json|toml|xml|ini)",
    re.IGNORECASE,
)
_OWN_TABLE = re.compile(rb".*,format_version,shipstat_version\s")
_OWN_PARQUET = b'{"format": "shipstat-'
_FOOTER = 1 << 17  # bytes


def recordings_in(
    folder: Path, notify: Notify, besides: Collection[Path] = (), *, recursive: bool = False
) -> list[Path]:
    """Its files in order of name, with numbers in order of size: 2 comes before 10.

    The files `besides` are known to be something else, such as the logbook.
    """
    known = {path.resolve() for path in besides}
    files, subfolders, others = [], [], []
    for path in _entries(folder, {folder.resolve()} if recursive else None):
        if known and path.resolve() in known:
            continue
        if os.path.isdir(path) and not recursive:  # noqa: PTH112
            subfolders.append(path.name)
        elif _may_be_recording(path):
            files.append(path)
        else:
            others.append(os.fspath(path.relative_to(folder)))
    if subfolders:
        notify(
            f"Subfolders are not read: {some_of(subfolders, 10)}. Give `recursive` to read them."
        )
    if others:
        notify(
            f"Documents and tables of records are not read: {some_of(others, 10)}. Name any that "
            "hold samples."
        )
    return files


def _entries(folder: Path, visited: set[Path] | None) -> Iterator[Path]:
    """With a set of the folders so far, what its subfolders hold comes in their place."""
    for path in sorted(
        (path for path in folder.iterdir() if not _CLUTTER.fullmatch(path.name)),
        key=lambda path: (re.sub(r"\d+", lambda number: number[0].zfill(30), path.name), path.name),
    ):
        if visited is None or not os.path.isdir(path) or not os.access(path, os.R_OK):  # noqa: PTH112
            yield path
        elif path.resolve() not in visited:  # a link may lead in a circle
            visited.add(path.resolve())
            yield from _entries(path, visited)


def _may_be_recording(path: Path) -> bool:
    """What cannot be opened may be one, so that reading it fails where the user sees it."""
    if _DOCUMENT.fullmatch(path.name):
        return False
    try:
        if path.exists() and not (path.is_file() or path.is_dir()):
            return False
        with path.open("rb") as file:
            start = file.read(8000)
            if not start.startswith(b"PAR1"):
                return not _OWN_TABLE.match(start)
            file.seek(max(path.stat().st_size - _FOOTER, 0))
            return _OWN_PARQUET not in file.read()
    except OSError:
        return True
