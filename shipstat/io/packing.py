"""Turns stored values into samples, by NetCDF's attributes for scale, offset and missing data."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import DataError
from .missing import is_marked
from .table import Notify


def unpacker(
    name: str,
    read: Callable[[Any], Any],
    attributes: Mapping[str, Any],
    fills: Sequence[float],
    notify: Notify,
) -> Callable[[Any], Any]:
    """A `read` that gives stored × scale_factor + add_offset, and NaN for missing data."""

    def numbers(key: str, count: int | None = None) -> NDArray[Any]:
        values = np.ravel(attributes.get(key, []))
        try:
            values = values if values.dtype.kind in "iuf" else values.astype(np.float64)
            if count and len(values) not in (0, count):
                raise ValueError
        except (ValueError, TypeError):
            raise DataError(f"The {key} of {name!r} is {values}. Correct it in the file.") from None
        return values

    scale, offset = numbers("scale_factor", 1), numbers("add_offset", 1)
    marks = [*fills, *numbers("_FillValue"), *numbers("missing_value")]
    valid = numbers("valid_range", 2)
    low = valid[:1] if len(valid) else numbers("valid_min", 1)
    high = valid[1:] if len(valid) else numbers("valid_max", 1)
    unsigned = "true" in str(attributes.get("_Unsigned", "")).lower()
    if not (marks or unsigned or any(map(len, (scale, offset, low, high)))):
        return read

    def as_meant(values: NDArray[Any]) -> NDArray[Any]:
        is_signed = unsigned and values.dtype.kind == "i"
        return values.view(values.dtype.str.replace("i", "u")) if is_signed else values

    def unpacked(index: Any) -> Any:
        stored = np.asarray(read(index))
        missing = is_marked(stored, marks)
        stored = as_meant(stored)
        missing |= is_marked(stored, marks) if unsigned else False
        values = stored.astype(np.float64)
        with np.errstate(all="ignore"):
            values = values * (float(scale[0]) if len(scale) else 1)
            values = values + (float(offset[0]) if len(offset) else 0)
        for bound, beyond in ((low, np.less), (high, np.greater)):
            if len(bound):
                # Bounds are on stored values, but fractions for packed integers can only be meant
                # for unpacked ones.
                is_unpacked = bound.dtype.kind == "f" and stored.dtype.kind != "f"
                outside = beyond(values if is_unpacked else stored, as_meant(bound)[0]) & ~missing
                if outside.any():
                    notify(f"{name!r} has values outside its valid range. They are missing data.")
                missing |= outside
        return np.where(missing, np.nan, values)

    return unpacked
