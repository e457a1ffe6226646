"""xarray's and polars' objects, as pandas objects with the same names, units and times."""

from typing import Any

import numpy as np
import pandas as pd

from ..counting.samples import as_array, as_channels, library_of, time_dimensions
from ..errors import DataError


def as_pandas(x: Any, *, units: bool = True) -> Any:
    """Anything else is returned as it is. Numbers are not copied where that can be helped."""
    if library_of(x) == "polars" and hasattr(x, "shape"):
        columns = x.get_columns() if hasattr(x, "get_columns") else [x]
        return _frame([(column.name, _polars_values(column)) for column in columns])
    if library_of(x) == "xarray" and hasattr(x, "coords"):
        return _from_xarray(x, units)
    return x


def _frame(columns: list[tuple[str, Any]], index: Any = None) -> pd.DataFrame:
    frame = pd.DataFrame(dict(enumerate(values for _, values in columns)), index, copy=False)
    return frame.set_axis([label for label, _ in columns], axis="columns")


def _polars_values(column: Any) -> Any:
    if column.dtype.is_numeric():
        return as_array(column)
    if column.dtype.is_nested():
        raise DataError(f"Column {column.name!r} holds {column.dtype}. Unnest it, or drop it.")
    if str(column.dtype) == "Boolean":
        return pd.array(column.to_list(), dtype="boolean")
    if getattr(column.dtype, "time_zone", None):
        return pd.DatetimeIndex(column.to_numpy(), tz="UTC").array
    return column.to_numpy()


def _from_xarray(x: Any, units: bool) -> pd.DataFrame:
    variables = list(x.data_vars.values()) if hasattr(x, "data_vars") else [x]
    along = _sample_dimension(x, variables)
    columns: list[tuple[str, Any]] = []
    for variable in (each for each in variables if along in each.dims):
        name = "" if variable.name is None else str(variable.name)
        if variable.ndim > 2:
            raise DataError(
                f"{name or 'The array'} has the dimensions {variable.dims}. Select from it until "
                "only time and the channels are left."
            )
        values = variable.transpose(along, ...).to_numpy()
        if variable.ndim == 1:
            named = [(name, values)]
        else:
            (across,) = set(variable.dims) - {along}
            parts = variable[across].to_numpy().astype(str) if across in variable.coords else None
            if len(variables) > 1:
                numbers = range(1, values.shape[1] + 1)
                parts = [f"{name} {part}" for part in (numbers if parts is None else parts)]
            labels = [""] * values.shape[1] if parts is None else parts
            named = list(zip(labels, values.T, strict=True))
        for label, column in named:
            label = str(label)
            if units and (unit := variable.attrs.get("units")):
                label = f"{label or len(columns) + 1} [{unit}]"
            columns.append((label, column))
    return _frame(columns, _times(x, along))


def _sample_dimension(x: Any, variables: list[Any]) -> Any:
    used = list(dict.fromkeys(dim for variable in variables for dim in variable.dims))
    found = [dim for dim in time_dimensions(x) if dim in used] or used
    if len(found) == 1:
        return found[0]
    if found and len(variables) == 1 and not time_dimensions(x):
        as_channels(np.broadcast_to(0.0, variables[0].shape))
        return found[0]
    raise DataError(
        f"The samples could run along any of the dimensions {found}. Select the variables that "
        "share one, and name it 'time'."
        if found
        else "There is no dimension, and so there are no samples."
    )


def _times(x: Any, along: Any) -> "pd.Index[Any] | None":
    """Dates or durations; or else a coordinate named time, or that of the dimension itself."""
    coordinates = [each for each in x.coords.values() if each.dims == (along,)]
    for suits in (
        lambda each: each.dtype.kind in "Mm" and each.name == along,
        lambda each: each.dtype.kind in "Mm",
        lambda each: str(each.name).lower() == "time",
        lambda each: each.name == along,
    ):
        for each in filter(suits, coordinates):
            unit = each.attrs.get("units") if each.dtype.kind in "iuf" else None
            index: pd.Index[Any] = each.to_index()
            return index.rename(f"{each.name} [{unit}]" if unit else str(each.name))
    return None
