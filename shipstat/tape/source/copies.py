"""Finds the files that are copies of others, byte for byte, though either may be gzipped."""

import gzip
import hashlib
import re
import zlib
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from typing import Any

from .files import Source

_START = 1 << 14  # bytes
_LEAST = 256  # bytes; smaller files can be equal by chance


def copies_among(sources: Sequence[Source]) -> dict[Source, Source]:
    """Each copy's original: of equal files, the one that is named as most others are.

    Only files of one size are looked into, and only those that start alike are read whole.
    """
    groups = [[source for source in sources if (source.size or 0) >= _LEAST]]
    for key in (_size, _digest_of_start, _digest):
        groups = [alike for group in groups for alike in _alike(group, key)]
    uses = Counter(map(_pattern, sources if groups else ()))
    copies: dict[Source, Source] = {}
    for group in groups:
        # A whole folder may have been copied, so the shorter name settles a tie.
        original = min(group, key=lambda source: (-uses[_pattern(source)], len(source.name)))
        copies |= {source: original for source in group if source is not original}
    return copies


def _pattern(source: Source) -> str:
    return re.sub(r"\d+", "0", source.name)


def _alike(sources: list[Source], key: Callable[[Source], Hashable]) -> list[list[Source]]:
    groups: dict[Hashable, list[Source]] = {}
    for source in sources:
        with suppress(OSError, EOFError, zlib.error):  # its reader will report it
            groups.setdefault(key(source), []).append(source)
    return [group for group in groups.values() if len(group) > 1]


def _is_packed(source: Source) -> bool:
    return source.name.lower().endswith(".gz")


def _size(source: Source) -> int:
    """Unpacked, and modulo 2 ** 32, as a gzip file's last bytes give it."""
    if not _is_packed(source):
        return (source.size or 0) % 2**32
    with source.data.open("rb") as file:
        file.seek(-4, 2)
        return int.from_bytes(file.read(), "little")


def _opened(source: Source) -> Any:
    return gzip.open(source.data) if _is_packed(source) else source.data.open("rb")


def _digest_of_start(source: Source) -> bytes:
    with _opened(source) as file:
        return hashlib.sha256(file.read(_START)).digest()


def _digest(source: Source) -> bytes:
    with _opened(source) as file:
        return hashlib.file_digest(file, "sha256").digest()
