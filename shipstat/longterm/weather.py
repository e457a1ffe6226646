"""Sorts records into groups: by weather, as SSC-196 does, or by any column."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import DataError, SettingError
from ..models.arguments import Floats
from .beaufort import forces, known_unit
from .bins import MOST_BINS, binned, is_measured
from .columns import Columns
from .heights import written_heights
from .risk import shares_of_one

WEATHER_GROUPS = ("I", "II", "III", "IV", "V")
UNKNOWN = "unknown"

_FIRST_BEAUFORT = (4, 6, 8, 10)  # of groups II to V
_MIDDLE_BEAUFORT = (1.5, 4.5, 6.5, 8.5, 11.0)
_MOST_GROUPS = 200
LEAST_RECORDS = 30  # measured ones, for a group to stand on its own


@dataclass(frozen=True, eq=False)
class Grouping:
    """Each record's group. A group with a `severity` lies on the trend that thin ones follow."""

    by: str
    names: tuple[str, ...]
    severity: Floats
    index: NDArray[np.intp]

    def take(self, rows: Any) -> "Grouping":
        return Grouping(self.by, self.names, self.severity, self.index[rows])

    def given_shares(self, probability: Any) -> Floats:
        """The user's share of time for each group: by name, or in order for groups I to V."""
        probability = _by_name(probability)
        if not self.by:
            raise SettingError(
                "`probability` needs groups, but the table has no Beaufort or wind column. "
                "Add one, or group with `by`."
            )
        needed = [name for name in self.names if name != UNKNOWN]
        if not isinstance(probability, Mapping):
            if not np.isfinite(self.severity).any() or np.shape(probability) != (len(needed),):
                raise SettingError(f"`probability` needs a share for each of {needed}, by name.")
            probability = dict(zip(needed, probability, strict=True))
        given = {
            str(key) if str(key) in self.names else cell_name(key): share
            for key, share in probability.items()
        }
        if strangers := [name for name in given if name not in self.names]:
            raise SettingError(
                f"`probability` names {strangers[0]!r}, but the groups are {needed}."
            )
        if absent := [name for name in needed if name not in given]:
            raise SettingError(f"`probability` lacks group {absent[0]!r}. Give it a share, even 0.")
        return shares_of_one("probability", [given.get(name, 0) for name in self.names])


def one_group(records: int) -> Grouping:
    return Grouping("", ("all",), np.full(1, np.nan), np.zeros(records, np.intp))


def _by_name(probability: Any) -> Any:
    """A Series as a mapping, unless its index only counts."""
    if isinstance(probability, pd.Series) and not pd.api.types.is_integer_dtype(probability.index):
        return probability.to_dict()
    return probability


def find_grouping(
    columns: Columns,
    by: str | None,
    warn: Callable[[str], None],
    probability: Any = None,
    chosen: NDArray[np.bool_] | None = None,
) -> Grouping:
    """By the named column, or else by weather if the table tells it, or else one group.

    A measured number is binned, to suit the `chosen` rows, unless `probability` names its values.
    """
    if by is not None:
        by = columns.named(by, "by")
    for role in ("weather_group", "beaufort", "wind"):
        if by is None:
            found = columns.find(role)
        else:
            found = next((each for each in columns.candidates(role) if each.label == by), None)
        if found is None:
            continue
        cells = columns.table[found.label]
        if role == "weather_group":
            return _by_weather(found.label, named_groups(cells))
        unit = "beaufort" if role == "beaufort" else known_unit(found.unit)
        if unit is not None:
            return _by_weather(found.label, group_of(forces(cells, unit)))
        cause = (
            f"The wind column {found.label!r} is not in a known unit. Name it "
            "'wind [kn]' or 'wind [m/s]' to group by weather."
        )
        if by is not None:
            raise DataError(cause)
        warn(cause)
    if by is None:
        return one_group(len(columns.table))
    cells, named = columns.table[by], _by_name(probability)
    names = set(map(cell_name, named)) - {UNKNOWN} if isinstance(named, Mapping) else set()
    if names and names & set(map(cell_name, cells.unique())):
        return by_values(by, cells)
    chosen = np.ones(len(cells), bool) if chosen is None else chosen
    if is_measured(columns, by, warn):
        values = cells.infer_objects().to_numpy(np.float64, na_value=np.nan)
        return _by_bins(columns, by, values, chosen)
    for column in columns.candidates("hs"):
        if column.label == by and cells.dtype.kind not in "iuf":
            # Heights written as text, such as 2-3.
            values = written_heights(cells, column.unit or "m")
            if not (values < 0).any() and cells.nunique() > MOST_BINS:
                return _by_bins(columns, by, values, chosen)
            order = np.argsort(values, kind="stable")
            return by_values(by, cells.iloc[order]).take(np.argsort(order))
    return by_values(by, cells)


def _by_bins(columns: Columns, label: Any, values: Floats, chosen: NDArray[np.bool_]) -> Grouping:
    sample = values[chosen] if np.isfinite(values[chosen]).any() else values
    # No bin is left thin, unless the table is too small for that to leave several.
    channels = len(set(columns.text("channel")))
    least = min(LEAST_RECORDS * channels, max(np.isfinite(sample).sum() // 8, 1))
    names, index = binned(values, sample, least)
    index = np.where(index < 0, len(names), index)
    names += [UNKNOWN] * bool(np.any(index == len(names)))
    return Grouping(str(label), tuple(names), np.full(len(names), np.nan), index)


def group_of(force: Floats) -> NDArray[np.intp]:
    """The place in `WEATHER_GROUPS` of each Beaufort number, or -1 for NaN."""
    return np.where(np.isnan(force), -1, np.searchsorted(_FIRST_BEAUFORT, force, "right"))


def named_groups(cells: "pd.Series[Any]") -> NDArray[np.intp]:
    known = {"": -1} | {
        name: k for k, group in enumerate(WEATHER_GROUPS) for name in (group, str(k + 1))
    }
    names = [cell_name(cell).upper() for cell in cells]
    if strangers := [name for name in names if name not in known]:
        raise DataError(
            f"{strangers[0]!r} in column {cells.name!r} is no weather group. Use I to V."
        )
    return np.array([known[name] for name in names], np.intp)


def _by_weather(label: Any, index: NDArray[np.intp]) -> Grouping:
    if np.all(index < 0):
        return one_group(len(index))
    extra = int(np.any(index < 0))
    return Grouping(
        str(label),
        WEATHER_GROUPS + (UNKNOWN,) * extra,
        np.array(_MIDDLE_BEAUFORT + (np.nan,) * extra),
        np.where(index < 0, len(WEATHER_GROUPS), index),
    )


def by_values(label: str, cells: "pd.Series[Any]") -> Grouping:
    index, names = pd.factorize(np.array([cell_name(cell) or UNKNOWN for cell in cells], object))
    if len(names) > _MOST_GROUPS:
        raise SettingError(
            f"Column {label!r} has {len(names)} different values, too many for `by`. "
            "Sort them into classes first."
        )
    return Grouping(str(label), tuple(names), np.full(len(names), np.nan), index)


def cell_name(cell: Any) -> str:
    if pd.isna(cell):
        return ""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()
