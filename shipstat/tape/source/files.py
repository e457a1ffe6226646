"""Lists the files that a source names."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...errors import DataError, ShipstatError
from ...io.folders import recordings_in
from ...io.recording import check_file, is_path
from ...io.streams import is_standard_input
from ..notices import Notices


@dataclass(frozen=True, eq=False)
class Source:
    """A file as the user named it, or data in memory, which has no name."""

    name: str
    data: Any  # for a file, a path that holds in any working folder
    size: int | None = None  # in bytes, for a file that can be read more than once
    remark: str = ""  # for its errors

    def blamed(self, error: ShipstatError) -> ShipstatError:
        return type(error)(f"{self.name}: {error}{self.remark}" if self.name else str(error))


def named_sources(source: Any, notices: Notices, logbook: Any = None) -> list[Source]:
    """All the files are checked before any is read. A folder's logbook is no recording."""
    besides = [Path(logbook)] if is_path(logbook) else []
    if isinstance(source, Iterator):
        source = list(source)
        if not source:
            raise DataError("There is nothing to reduce: no file matched, or no sample came.")
    paths = [source] if is_path(source) else source
    if not isinstance(paths, list | tuple) or not paths or not all(map(is_path, paths)):
        return [Source("", source)]
    files: dict[Path | None, Source] = {}
    for given in paths:
        found, remark = [given], ""
        if not is_standard_input(given) and Path(given).is_dir():
            found = list(recordings_in(Path(given), notices.about(os.fspath(given)), besides))
            remark = f" ({given} is a folder: if this file is no recording, name the others.)"
        for path in found:
            name = os.fspath(path)
            real = None if is_standard_input(path) else Path(path).resolve()
            if real in files:
                notices.about(name)("The file is named twice, and is read once.")
            elif real is None:
                files[real] = Source(name, path)
            else:
                check_file(Path(path))
                size = real.stat().st_size if real.is_file() else None
                files[real] = Source(name, Path(path).absolute(), size, remark)
    return list(files.values())


def input_files(source: Any) -> list[str]:
    """Every file that would be read, so that no output replaces one."""
    return [each.name for each in named_sources(source, Notices())]
