"""Lists the files that a source names."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..errors import DataError
from ..io.folders import recordings_in
from ..io.recording import check_file, is_path
from ..io.streams import is_standard_input
from .notices import Notices


def named_sources(source: Any, notices: Notices) -> list[tuple[str, Any, str]]:
    """Each file with its name and a remark for its errors; or the data, with neither.

    All the files are checked before any is read.
    """
    if isinstance(source, Iterator):
        source = list(source)
        if not source:
            raise DataError("There is nothing to reduce: no file matched, or no sample came.")
    paths = [source] if is_path(source) else source
    if not isinstance(paths, list | tuple) or not paths or not all(map(is_path, paths)):
        return [("", source, "")]
    files: dict[Path | None, tuple[str, Any, str]] = {}
    for given in paths:
        found, remark = [given], ""
        if not is_standard_input(given) and Path(given).is_dir():
            found = list(recordings_in(Path(given), notices.about(os.fspath(given))))
            remark = f" ({given} is a folder: if this file is no recording, name the others.)"
        for path in found:
            real = None if is_standard_input(path) else Path(path).resolve()
            if real:
                check_file(Path(path))
            if real in files:
                notices.about(os.fspath(path))("The file is named twice, and is read once.")
            files.setdefault(real, (os.fspath(path), path, remark))
    return list(files.values())


def input_files(source: Any) -> list[str]:
    """Every file that would be read, so that no output replaces one."""
    return [name for name, _, _ in named_sources(source, Notices())]
