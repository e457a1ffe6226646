"""Reads the weather of each entry in a logbook."""

import numpy as np
from numpy.typing import NDArray

from ...errors import SettingError
from ...io.table import Notify
from ...longterm.beaufort import WIND_UNITS, forces, known_unit
from ...longterm.columns import Columns
from ...longterm.weather import group_of, named_groups
from ...models.arguments import Floats
from .wording import spans

WEATHER_ROLES = ("beaufort", "weather_group", "wind")

_DISAGREE = 3  # forces


def read_weather(
    log: Columns, wind_unit: str | None, notify: Notify
) -> tuple[Floats, NDArray[np.intp]]:
    """Each entry's Beaufort number and group. What is stated goes before what is worked out."""
    force = np.full(len(log.table), np.nan)
    stated, grouped, wind = map(log.find, WEATHER_ROLES)
    if stated and (log.is_chosen("beaufort") or not log.is_chosen("wind")):
        force = forces(log.table[stated.label], "beaufort")
    if wind:
        unit = known_unit(wind.unit)
        if unit and wind_unit not in (None, unit):
            raise SettingError(f"`wind_unit` is {wind_unit}, but the column is {wind.label!r}.")
        if unit := unit or wind_unit:
            measured = forces(log.table[wind.label], unit)
            if (apart := np.flatnonzero(np.abs(measured - force) >= _DISAGREE)).size:
                notify(
                    f"The Beaufort number, which is used, is far from {wind.label!r} in logbook "
                    f"rows {spans(apart + 1)}. Check those rows and the unit."
                )
            force = np.where(np.isnan(force), measured, force)
        elif np.isnan(force).all() and not grouped:
            raise SettingError(
                f"The unit of the wind column {wind.label!r} is not known. Name it as in "
                f"'wind [kn]', or set `wind_unit` to one of {', '.join(WIND_UNITS)}."
            )
    group = group_of(force)
    if grouped:
        given = named_groups(log.table[grouped.label])
        group = np.where(given < 0, group, given)
    if np.all(group < 0) and not log.candidates("hs"):
        notify(
            "The logbook gives no wind speed or Beaufort number, so there are no weather groups. "
            "If it has one, choose it with `columns`, as in wind=NAME or beaufort=NAME."
        )
    return force, group
