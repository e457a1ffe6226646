"""WAV files. Their header is read here, since SciPy cannot stream 24 bits or a file cut short."""

import re
import struct
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import DataError
from ..limits import check_columns
from ..table import Notify, Sizing, Table, converted
from .raw import raw_table

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_TYPES = {
    (_PCM, 8): "uint8",
    (_PCM, 16): "int16",
    (_PCM, 24): "int24",
    (_PCM, 32): "int32",
    (_PCM, 64): "int64",
    (_FLOAT, 32): "float32",
    (_FLOAT, 64): "float64",
}
_COMPRESSIONS = {2: "ADPCM", 6: "A-law", 7: "µ-law", 0x11: "ADPCM", 0x31: "GSM", 0x55: "MP3"}
_MOST_CHUNKS = 1000
_TAG_BYTES = 128  # of an ID3v1 tag, which stands outside the chunks


def wav_table(path: Path, sizing: Sizing, notify: Notify) -> Table:
    chunks, data = _chunks(path, notify)
    form = chunks.get(b"fmt ", b"")
    if len(form) < 16:
        raise DataError("The WAV header does not give the samples' format. Export the file again.")
    code, channels, rate, bytes_a_second, frame, bits = struct.unpack_from("<HHIIHH", form)
    if code == _EXTENSIBLE:
        code = int.from_bytes(form[24:26], "little")
    bits += -bits % 8 * (code == _PCM)  # 12 or 20 bits fill the top of whole bytes
    if (code, bits) not in _TYPES:
        kind = f"compressed ({_COMPRESSIONS.get(code, f'format {code}')})"
        raise DataError(
            f"This WAV file's samples are {f'of {bits} bits' if code in (_PCM, _FLOAT) else kind}, "
            "and are not read. Export it as PCM or floating point."
        )
    if not bytes_a_second or frame != channels * bits // 8 or bytes_a_second != rate * frame:
        raise DataError("The WAV header's sizes and rate contradict each other. Export it again.")
    check_columns(channels)
    unit = "counts" if code == _PCM else ""
    table = raw_table(path, _TYPES[code, bits], channels, sizing, notify, data, unit)
    if bits == 8:  # which alone are unsigned, with their zero at 128
        table = converted(table, lambda _, column: (np.asarray(column) ^ 128).view(np.int8))
    return replace(table, rate=rate)


def _chunks(path: Path, notify: Notify) -> tuple[dict[bytes, bytes], range]:
    """The start of each chunk before the samples, and the samples' bytes."""
    chunks: dict[bytes, bytes] = {}
    at, end = 12, path.stat().st_size
    with path.open("rb") as file:
        for _ in range(_MOST_CHUNKS):
            if at + 8 > end:
                break
            file.seek(at)
            name, size = struct.unpack("<4sI", file.read(8))
            at += 8
            if name != b"data":
                chunks[name] = file.read(min(size, 40))
                at += size + size % 2
                continue
            if size == 0xFFFFFFFF and b"ds64" in chunks:
                size = int.from_bytes(chunks[b"ds64"][8:16], "little")
            file.seek(min(at + size, end))
            after = file.read(9)
            # A recorder that lost power has not brought the size up to date.
            chunk = re.match(rb"\0?(?:ID3.|[\w ]{4}(....))", after, re.DOTALL)
            fits = chunk and at + size + int.from_bytes(chunk[1] or b"", "little") <= end
            is_tag = after.startswith(b"TAG") and at + size + _TAG_BYTES == end
            if at + size > end or (len(after) > 1 and not (fits or is_tag)):
                notify(
                    f"The WAV header promises {size:,} bytes of samples, but {end - at:,} follow. "
                    "Every whole frame of these is read."
                )
                size = end - at
            return chunks, range(at, at + size)
    raise DataError("The WAV file ends before its samples begin. Copy or export it again.")
