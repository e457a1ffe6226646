"""The tables that the reports publish. tables/README.md describes each."""

from __future__ import annotations

from importlib.resources import files
from typing import TYPE_CHECKING

from .. import _checks

if TYPE_CHECKING:
    import pandas as pd

_TABLES = files(__package__) / "tables"


def names() -> list[str]:
    """The names that `load` takes, in alphabetical order.

    Examples
    --------
    >>> [name for name in names() if name.startswith("dtmb1251")]
    ['dtmb1251_mission_profile', 'dtmb1251_stress_conditions']
    """
    found = (file.name for file in _TABLES.iterdir())
    return sorted(name.removesuffix(".csv") for name in found if name.endswith(".csv"))


def load(name: str) -> pd.DataFrame:
    """Read one of the published tables.

    A model transcribed them from OCR text. They keep the reports' units, which end the columns'
    names. Stresses are peak-to-trough ranges, and "rms" is the root of their mean square.
    ``tables/README.md``, beside this module, gives the sources and the changes from the print.

    Parameters
    ----------
    name : str
        ``"dtmb1251_mission_profile"``
            An Essex-class carrier's shares of time by wave height, speed and heading.
        ``"dtmb1251_stress_conditions"``
            Its stresses in those conditions, counted in whole cycles.
        ``"iacs_rec34_rev1_scatter"``
            North Atlantic sea states by wave height and period, per 100,000.
        ``"iacs_rec34_rev2_scatter"``
            The same in revision 2, against the period T0m1.
        ``"ssc153_stress_records"``
            271 stress records of two cargo ships, counted in half cycles.
        ``"ssc196_range_histogram"``
            293,449 half cycles of the Wolverine State's stress, in 16 levels.
        ``"ssc196_rms_by_weather"``
            3,597 records by rms stress and weather group.
        ``"ssc196_weather_groups"``
            The mean and deviation of rms stress by ship, route and weather group.

    Returns
    -------
    pandas.DataFrame
        A fresh copy, which the caller may change.

    Raises
    ------
    SettingError
        If there is no such table. The message lists the names.

    Examples
    --------
    >>> int(load("ssc196_range_histogram")["count"].sum())
    293449
    """
    _checks.one_of("name", name, names())

    import pandas as pd

    with (_TABLES / f"{name}.csv").open("rb") as file:
        return pd.read_csv(file)
