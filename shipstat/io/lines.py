"""Reads a text file as blocks of whole lines, whatever its encoding and line ends."""

import codecs
from collections.abc import Iterator
from typing import BinaryIO

from ..errors import DataError
from .table import Notify

BLOCK_BYTES = 1 << 22

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def line_blocks(file: BinaryIO) -> Iterator[bytes]:
    """Blocks whose lines end in LF. Only the last may lack its line end.

    Wide encodings come out as UTF-8. Other bytes pass as they are.
    """
    held = b""
    for data in _narrow_bytes(file):
        data = held + data
        body = data.rstrip(b"\r")  # its LF may be in the next block
        lines, end, rest = _with_lf(body).rpartition(b"\n")
        held = rest + data[len(body) :]
        if len(held) > BLOCK_BYTES and held.strip(b"\0"):
            raise DataError(
                f"A line is over {BLOCK_BYTES >> 20} MB long. Save the table with one sample a row."
            )
        if end:
            yield _with_hyphens(lines + end)
    # A logger that loses power may leave NUL bytes, and old programs end a file with Ctrl-Z.
    if last := _with_lf(held).rstrip(b"\0\x1a"):
        yield _with_hyphens(last)


def numbered_lines(blocks: Iterator[bytes], notify: Notify | None) -> Iterator[tuple[int, bytes]]:
    """Each line with its number. Given `notify`, a last line with no end is left out."""
    number = 0
    for block in blocks:
        *lines, rest = block.split(b"\n")
        yield from enumerate(lines, number + 1)
        number += len(lines)
        if rest.strip() and notify:
            notify(
                f"The last line, {number + 1}, has no end. It may be cut short, and is left out."
            )
        elif rest:
            yield number + 1, rest


def decoded(lines: list[bytes], notify: Notify) -> list[str]:
    text = b"\n".join(lines)
    try:
        return text.decode().split("\n")
    except UnicodeDecodeError:
        notify("The text is not UTF-8, so names and units are read as Windows-1252. Check them.")
        return text.decode("cp1252", "replace").split("\n")


def _with_hyphens(data: bytes) -> bytes:
    """Typeset minus signs become the plain ones that parsers know."""
    return data if data.isascii() else data.replace("\N{MINUS SIGN}".encode(), b"-")


def _with_lf(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    return data.replace(b"\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _narrow_bytes(file: BinaryIO) -> Iterator[bytes]:
    data = file.read(BLOCK_BYTES)
    encoding = _wide_encoding(data[:200])
    decoder = codecs.getincrementaldecoder(encoding)("replace") if encoding else None
    data = data.removeprefix(codecs.BOM_UTF8)
    while data:
        yield decoder.decode(data).encode() if decoder else data
        data = file.read(BLOCK_BYTES)


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for encoding, high, low in (
        ("utf-16-le", start[1::2], start[::2]),
        ("utf-16-be", start[::2], start[1::2]),
    ):
        if high.count(0) > 0.8 * len(high) and 0 not in low:
            return encoding
    return None
