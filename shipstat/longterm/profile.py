"""Weights measured conditions by a mission profile (DTMB Report 1251)."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..errors import DataError, SettingError
from .columns import Columns
from .risk import shares_of_one


def weigh_conditions(
    conditions: pd.DataFrame,
    profile: pd.DataFrame,
    fill: str | None,
    warn: Callable[[str], None],
) -> pd.DataFrame:
    """A row for each condition in each cell that it serves, with its share of all the time."""
    measured, cells = Columns(conditions), Columns(profile)
    factors = [c for c in profile.columns if str(c).endswith(("fraction", "share", "probability"))]
    keys = [c for c in profile.columns if c not in factors]
    if not factors or not keys:
        raise DataError(
            "The profile needs columns that name its cells, and one or more whose names end in "
            f"fraction, share or probability. Its columns are {cells.listed()}."
        )
    if absent := [c for c in (*keys, "cycles_per_hour") if c not in conditions]:
        raise DataError(f"The conditions have no column {absent[0]!r}, only {measured.listed()}.")
    if fill is not None and fill not in keys:
        raise SettingError(f"`fill` must be one of the columns {keys}, not {fill!r}.")
    if (twice := profile.duplicated(keys)).any():
        raise DataError(f"Row {twice.argmax() + 1} of the profile repeats a cell. Merge the two.")
    share = shares_of_one("profile", np.prod([cells.numbers(c) for c in factors], axis=0))
    rms, rate = measured.rms()[0], measured.numbers("cycles_per_hour") / 3600
    if (blank := np.isnan(rms + rate)).any():
        raise DataError(f"Row {blank.argmax() + 1} of the conditions lacks its rms or its rate.")

    places = list(profile[keys].itertuples(index=False, name=None))
    rows: dict[tuple[Any, ...], list[int]] = {place: [] for place in places}
    strays: list[int] = []
    for row, place in enumerate(conditions[keys].itertuples(index=False, name=None)):
        rows.get(place, strays).append(row)
    if len(strays) == len(conditions):
        raise DataError(f"No condition lies in a cell of the profile. Compare their {keys}.")
    if strays:
        listed = ", ".join(str(row + 1) for row in strays[:10])
        warn(f"Conditions in no cell of the profile are left out: {len(strays)} (row {listed}).")

    out = []
    for place, time in zip(places, share, strict=True):
        serving = rows[place]
        if not serving and fill is not None:
            serving = _borrowed(place, keys.index(fill), _classes(profile[fill]), rows)
        out += [(*place, time / len(serving), rms[i], rate[i], not rows[place]) for i in serving]
    return pd.DataFrame(out, columns=[*keys, "probability", "rms", "cycle_rate", "borrowed"])


def _classes(column: "pd.Series[Any]") -> list[Any]:
    classes = column.unique().tolist()
    return sorted(classes) if column.dtype.kind in "iuf" else classes


def _borrowed(
    place: tuple[Any, ...], axis: int, classes: list[Any], rows: dict[tuple[Any, ...], list[int]]
) -> list[int]:
    """The conditions of the nearest measured cell along one axis; of both, if two are as near."""
    here = classes.index(place[axis])
    for distance in range(1, len(classes)):
        near = [classes[k] for k in (here - distance, here + distance) if 0 <= k < len(classes)]
        if found := [i for c in near for i in rows.get((*place[:axis], c, *place[axis + 1 :]), [])]:
            return found
    return []
