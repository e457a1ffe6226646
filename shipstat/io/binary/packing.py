"""NetCDF's conventions for units, scale, offset and missing data, which HDF5 files use too."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import DataError
from ..missing import is_marked
from ..table import Heading, Notify
from ..time.times import hints_time, says_time
from .variables import Variable, fields_of, leave_out, named_rate

_REAL_CALENDARS = ("", "standard", "gregorian", "proleptic_gregorian")


def text_of(attributes: Mapping[str, Any], key: str) -> str:
    value = np.asarray(attributes.get(key, ""))
    text = value.item() if value.size == 1 else ""
    text = text.decode(errors="replace") if isinstance(text, bytes) else text
    return text.strip() if isinstance(text, str) else ""


def described(
    variable: Variable, attributes: Mapping[str, Any], fills: Sequence[float], notify: Notify
) -> list[Variable]:
    """The stored variable, or each of its fields, as its attributes say that it is meant."""
    name = variable.name
    keys = ("units", "unit", "Units", "Unit")
    unit = next(filter(None, (text_of(attributes, key) for key in keys)), "")
    heading = Heading(name, unit, name)
    is_time = says_time(heading) or hints_time(heading)
    if variable.dimensions == (variable.path,) and not is_time:
        if variable.dtype.kind in "iuf":
            leave_out(variable.path, "it is a coordinate, and not one of time", notify)
        return []
    if " since " in unit and text_of(attributes, "calendar").lower() not in _REAL_CALENDARS:
        unit = f"{unit.split()[0]} since a day of another calendar"
    rate, doubt = named_rate(attributes)
    variable = replace(variable, unit=unit, rate=rate, rate_doubt=doubt)
    if variable.dtype.kind in "iuf":
        return [replace(variable, read=_unpacker(name, variable.read, attributes, fills, notify))]
    if variable.dtype.names and {"scale_factor", "add_offset"} & {*attributes}:
        raise DataError(f"{name!r} has one scale for several fields. Save each on its own.")
    return fields_of(variable)


def _unpacker(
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
        values = stored
        if len(scale) or len(offset):
            with np.errstate(all="ignore"):
                values = stored.astype(np.float64) * (float(scale[0]) if len(scale) else 1)
                values += float(offset[0]) if len(offset) else 0
        for bound, beyond in ((low, np.less), (high, np.greater)):
            if len(bound):
                # Bounds are on stored values, but fractions for packed integers can only be meant
                # for unpacked ones.
                is_unpacked = bound.dtype.kind == "f" and stored.dtype.kind != "f"
                with np.errstate(over="ignore"):
                    held = bound.astype(stored.dtype) if stored.dtype.kind == "f" else bound
                outside = beyond(values if is_unpacked else stored, as_meant(held)[0]) & ~missing
                if outside.any():
                    notify(f"{name!r} has values outside its valid range. They are missing data.")
                missing |= outside
        return np.where(missing, np.nan, values) if missing.any() else values

    return unpacked
