"""NetCDF's conventions for units, scale, offset and missing data, which HDF5 files use too."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._units import SECONDS
from ...errors import DataError
from ..missing import is_marked
from ..table import Heading, Notify
from ..time.epochs import PROLEPTIC
from ..time.headers import hints_time, says_time
from .rates import named_rate, seconds_in, written
from .variables import Variable, as_text, fields_of, leave_out

_REAL_CALENDARS = ("", "standard", "gregorian", "proleptic_gregorian")
_UNIT_KEYS = ("units", "unit", "Units", "Unit", "yunit")
_EPOCH_KEYS = ("time_origin", "epoch", "reference_time")
_DESCRIPTION_KEYS = ("long_name", "description", "comment")
_PACKING_KEYS = "scale_factor add_offset _FillValue missing_value valid_range valid_min valid_max"
# UDUNITS has five words for it.
_SINCE = re.compile(
    r"\s*(\w*sec\w*|[mnuµ]?s|min\w*|h|hrs?|hours?|d|days?|weeks?|months?|\w*years?|yr)"
    r"(?:[\s_]+(?:since|after|from|ref)(?![a-z])|\s*@)",
    re.IGNORECASE,
)
# What stands for no value where a variable names no fill of its own. Bytes have none.
_DEFAULT_FILLS = {
    "i2": -32767,
    "u2": 65535,
    "i4": -2147483647,
    "u4": 4294967295,
    "i8": -9223372036854775806,
    "u8": 18446744073709551614,
    "f4": 9.969209968386869e36,
    "f8": 9.969209968386869e36,
}


def text_of(attributes: Mapping[str, Any], key: str) -> str:
    value = np.asarray(attributes.get(key, ""))
    text = value.item() if value.size == 1 else ""
    return as_text(text).strip() if isinstance(text, str | bytes) else ""


def default_fills(dtype: np.dtype[Any], attributes: Mapping[str, Any]) -> list[float]:
    """NetCDF's fill for the type. Programs write it for missing data even with fill mode off."""
    fill = _DEFAULT_FILLS.get(dtype.str[1:])
    return [] if fill is None or "_FillValue" in attributes else [fill]


def described(
    variable: Variable, attributes: Mapping[str, Any], fills: Sequence[Any], notify: Notify
) -> list[Variable]:
    """The stored variable, or each of its fields, as its attributes say that it is meant."""
    name = variable.name
    variable = _with_unit(variable, attributes)
    heading = Heading(name, variable.unit, name)
    is_time = variable.is_time or says_time(heading) or hints_time(heading)
    if variable.dimensions == (variable.path,) and not is_time:
        if variable.dtype.kind in "iuf":
            leave_out(variable.path, "it is a coordinate, and not one of time", notify)
        return []
    rate, doubt = named_rate(attributes, notify)
    variable = replace(variable, rate=rate, rate_doubt=doubt)
    if "delta" in attributes and ("start" in attributes or "xunit" in attributes):
        along = text_of(attributes, "xunit")
        if not seconds_in(along or "s"):
            leave_out(variable.path, f"it runs along {along!r}, and not along time", notify)
            return []
        variable = _as_sima_signal(variable, f"{written(attributes['delta'])} {along}")
    if variable.dtype.kind in "iuf":
        return [replace(variable, unpack=_unpacker(name, attributes, fills, notify))]
    if not variable.dtype.names:
        return [variable]
    return [_field(each, variable, attributes, fills, notify) for each in fields_of(variable)]


def _with_unit(variable: Variable, attributes: Mapping[str, Any]) -> Variable:
    unit = next(filter(None, (text_of(attributes, key) for key in _UNIT_KEYS)), "")
    if unit.lower() in SECONDS:  # the epoch may stand in an attribute of its own
        named = (text_of(attributes, key).partition(" since ")[2] for key in _DESCRIPTION_KEYS)
        epochs = [*(text_of(attributes, key) for key in _EPOCH_KEYS), *named]
        unit += next((f" since {each}" for each in epochs if re.search(r"\d{4}", each)), "")
    since = _SINCE.match(unit)
    calendar = text_of(attributes, "calendar").lower()
    if since and calendar not in _REAL_CALENDARS:
        unit = f"{since[1]} since a day of another calendar"
    elif since and calendar.startswith(PROLEPTIC):
        unit = f"{unit} {PROLEPTIC}"
    is_time = since or text_of(attributes, "axis") == "T"
    return replace(variable, unit=unit, is_time=bool(is_time) and not variable.dtype.names)


def _as_sima_signal(variable: Variable, step: str) -> Variable:
    """SIMA states each signal's step, and sorts signals into groups by the part of the model."""
    rate, doubt = named_rate({"dt": step}, lambda _: None)
    has_unit = len(step.split()) > 1
    doubt = "" if has_unit else doubt.replace("'dt'", "'delta'")
    return replace(variable, rate=rate, rate_doubt=doubt, home="") if rate else variable


def _field(
    field: Variable,
    whole: Variable,
    attributes: Mapping[str, Any],
    fills: Sequence[Any],
    notify: Notify,
) -> Variable:
    """An attribute or a fill of a compound has one value for all its fields, or one for each."""
    names, name = whole.dtype.names or (), field.name
    own: dict[str, Any] = {}
    for key in (*_UNIT_KEYS, "calendar", *_PACKING_KEYS.split()):
        if key not in attributes:
            continue
        values = np.ravel(attributes[key])
        if values.dtype.names:
            own |= {key: values[name]} if name in values.dtype.names else {}
        elif key in _UNIT_KEYS and len(values) == len(names):
            own[key] = values[names.index(name)]
        elif key in ("scale_factor", "add_offset"):
            raise DataError(
                f"{whole.name!r} has one scale for several fields. Save each on its own."
            )
        else:
            own[key] = values
    field = _with_unit(field, own)
    if field.dtype.base.kind not in "iuf":
        return field

    # A compound fill has zeros in the fields that its writer left alone. Those are samples,
    # unless the whole row is the fill.
    rows = [fill for fill in fills if isinstance(fill, np.void)]
    if np.ravel(attributes.get("_FillValue", [])).dtype.names == names:
        rows += [*np.ravel(attributes["_FillValue"])]
        del own["_FillValue"]
    marks = [fill for fill in fills if not isinstance(fill, np.void)]
    marks += [row[name] for row in rows if np.ndim(row[name]) == 0 and row[name] != 0]
    blanks = [row for row in rows if np.all(row[name] == 0)]
    unpack = _unpacker(field.path, own, marks, notify) or np.asarray

    def unpacked(block: Any) -> Any:
        values = unpack(block[name])
        for row in blanks:
            if (is_blank := block == row).any():
                values = np.where(is_blank, np.nan, values)
        return values

    return replace(field, unpack=unpacked)


def _unpacker(
    name: str, attributes: Mapping[str, Any], fills: Sequence[float], notify: Notify
) -> Callable[[Any], Any] | None:
    """What gives stored × scale_factor + add_offset, and NaN for missing data."""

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
    marks = [mark for mark in marks if mark == mark]  # NaN is missing as it is
    is_plain = not (unsigned or any(map(len, (scale, offset, low, high))))
    if is_plain and not marks:
        return None

    def as_meant(values: NDArray[Any]) -> NDArray[Any]:
        is_signed = unsigned and values.dtype.kind == "i"
        return values.view(values.dtype.str.replace("i", "u")) if is_signed else values

    def unpacked(block: Any) -> Any:
        stored = np.asarray(block)
        if is_plain and _lies_clear_of(stored, marks):
            return stored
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


def _lies_clear_of(values: NDArray[Any], marks: Sequence[float]) -> bool:
    """A quick test that is mostly true, since fills are chosen to lie far from the samples."""
    if not values.size:
        return True
    above, below = [float(m) for m in marks if m > 0], [float(m) for m in marks if m <= 0]
    return (not above or float(values.max()) < 0.99 * min(above)) and (
        not below or float(values.min()) > 0.99 * max(below)
    )
