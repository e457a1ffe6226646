"""Numbers as Fortran writes them: with D for E, or with no blank before a minus."""

import re

from .lines import Lines

_GLANCE = 1 << 15
_D = re.compile(rb"[dD](?<=\d[dD])(?=[+-]\d\d)")
_JOINED = re.compile(rb"-(?<=\d-)(?=\d*\.\d\d)")
_ROW = re.compile(rb"(?m)^ *-?\d*\.\d[-+\d.eEdD ]*$")


def is_fortran(start: bytes) -> bool:
    if not (_D.search(start, 0, _GLANCE) or _JOINED.search(start, 0, _GLANCE)):
        return False  # the quick test
    rows = b"\n".join(_ROW.findall(start, 0, _GLANCE))
    return bool(_D.search(rows) or _JOINED.search(rows))


def with_plain_numbers(block: Lines) -> Lines:
    return block._replace(text=_JOINED.sub(b" -", _D.sub(b"E", block.text)))
