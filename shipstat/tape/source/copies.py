"""Finds the files that are copies of others, byte for byte."""

import hashlib
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress

from .files import Source

_ENDS = 1 << 14  # bytes
_LEAST = 256  # bytes; smaller files can be equal by chance


def copies_among(sources: Iterable[Source]) -> dict[Source, Source]:
    """Each copy's original: of equal files, the one with the shortest name, and then the first.

    Only files of one size are looked into, and only those whose ends agree are read whole.
    """
    groups = [[source for source in sources if (source.size or 0) >= _LEAST]]
    for key in (lambda source: source.size, _digest_of_ends, _digest):
        groups = [alike for group in groups for alike in _alike(group, key)]
    copies: dict[Source, Source] = {}
    for group in groups:
        original = min(group, key=lambda source: (len(source.data.name), len(source.name)))
        copies |= {source: original for source in group if source is not original}
    return copies


def _alike(sources: list[Source], key: Callable[[Source], Hashable]) -> list[list[Source]]:
    groups: dict[Hashable, list[Source]] = {}
    for source in sources:
        with suppress(OSError):  # its reader will report it
            groups.setdefault(key(source), []).append(source)
    return [group for group in groups.values() if len(group) > 1]


def _digest_of_ends(source: Source) -> bytes:
    with source.data.open("rb") as file:
        start = file.read(_ENDS)
        file.seek(max((source.size or 0) - _ENDS, 0))
        return hashlib.sha256(start + file.read(_ENDS)).digest()


def _digest(source: Source) -> bytes:
    with source.data.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()
