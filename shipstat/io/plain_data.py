"""Packs plain data as bytes: JSON, and then the bytes of its arrays. Unpacking runs no code."""

import json
import math
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

_KINDS = ("<f8", "<i8", "<c16", "|u1")
_clock_time = lru_cache(maxsize=256)(pd.Timestamp)  # each record's comes once for each channel


def packed(value: Any) -> bytes:
    """Tuples come back as lists. No key of a dict may start with $."""
    arrays: dict[bytes, int] = {}  # where each starts; equal ones are stored once
    size = 0

    def described(thing: Any) -> Any:
        nonlocal size
        if isinstance(thing, pd.Timestamp):
            return {"$time": thing.isoformat()}
        if isinstance(thing, np.generic):
            return thing.item()
        kind = thing.dtype.newbyteorder("<").str
        if (data := thing.astype(kind, copy=False).tobytes()) not in arrays:
            arrays[data], size = size, size + len(data)
        return {"$array": [_KINDS.index(kind), thing.shape, arrays[data]]}

    text = json.dumps(value, default=described, separators=(",", ":"))
    return b"".join([text.encode(), b"\n", *arrays])


def unpacked(data: bytes) -> Any:
    text, _, arrays = data.partition(b"\n")

    def rebuilt(fields: dict[str, Any]) -> Any:
        if "$time" in fields:
            return _clock_time(fields["$time"])
        if "$array" in fields:
            kind, shape, start = fields["$array"]
            return (
                np.frombuffer(arrays, _KINDS[kind], math.prod(shape), start).reshape(shape).copy()
            )
        return fields

    return json.loads(text, object_hook=rebuilt)
