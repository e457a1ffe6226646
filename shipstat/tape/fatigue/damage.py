"""From recordings of stress to fatigue damage and life."""

from dataclasses import dataclass
from typing import Any, Literal, Unpack

import pandas as pd

from ... import _checks
from ...counting.rainflow import RESIDUES, Residue
from ...errors import DataError
from ...io.table import Notify
from ...loads.miner import YEAR
from ...loads.quantity import Quantity
from ...loads.sn_curves import SNCurve, checked_curve
from ...longterm.risk import seconds_at_sea
from ..engine.analysis import Outcome
from ..engine.rows import Rows, add_flag_notices
from ..engine.runner import run
from ..settings.analyses import settings_with
from ..settings.running import RunOptions, split_running
from .stress_history import SPANS, WAVE_BAND_TOP, History, Rules
from .stress_units import checked_units
from .tables import add_doubts, place_of_largest, record_table, spectrum_table, total_row
from .taking import FatigueMethod


@dataclass(frozen=True, eq=False, repr=False)
class Fatigue:
    """What `fatigue` found. Ranges are in MPa as measured, before the curve's `stress_factor`.

    docs/fatigue.md describes the columns.

    Attributes
    ----------
    totals : DataFrame
        One row a channel: damage, equivalent range, life and the share of whipping.
    records : DataFrame
        One row for each channel and record. Their damage sums to the total.
    spectrum : DataFrame
        For each channel, the cycles and the damage in 64 bins of range.
    curve : SNCurve
        With the factors of the detail.
    settings : dict
        The other options, as plain values.
    failures : tuple of dict
        The ``source`` and the ``error`` of each file that was left out.
    """

    totals: pd.DataFrame
    records: pd.DataFrame
    spectrum: pd.DataFrame
    curve: SNCurve
    settings: dict[str, Any]
    failures: tuple[dict[str, str], ...] = ()

    def __repr__(self) -> str:
        pairs = zip(self.totals["channel"], self.totals["damage"], strict=True)
        return f"<Fatigue: damage {', '.join(f'{d:.4g} in {name!r}' for name, d in pairs)}>"


def fatigue(
    source: Any,
    *,
    curve: SNCurve | str,
    unit: str | None = None,
    modulus: Quantity | None = None,
    scf: float = 1.0,
    thickness: Quantity | None = None,
    cutoff: float | None = None,
    span: Literal["records", "files", "gaps"] = "files",
    residue: Residue = "half",
    days_at_sea: float = YEAR,
    **options: Unpack[RunOptions],
) -> Fatigue:
    """Count the rainflow cycles of stress recordings, and sum their damage by Miner's rule.

    Parameters
    ----------
    source : array_like, Series, DataFrame, path, or several paths
        As in `reduce`. Channels of one name are one gauge.
    curve : SNCurve or str
        A name, such as "D", stands for `loads.SNCurve.dnv`.
    unit : str, optional
        A unit of stress, or "microstrain" or "strain". It is needed unless the header gives it,
        and may not contradict the header.
    modulus : Quantity, optional
        Young's modulus, for channels of strain.
    scf, thickness
        As in `loads.SNCurve.at_detail`.
    cutoff : float, optional
        Where the wave band ends and whipping begins, in Hz; by default, at 0.33. It changes the
        share of whipping, and not the damage.
    span : {"records", "files", "gaps"}
        What a cycle may span: only the records of a file; also files that follow each other by
        their clocks, or that have none; or also gaps and pauses.
    residue : {"half", "repeat", "drop"}
        As in `rainflow`.
    days_at_sea : float
        For the life: the days of each year that are like those recorded. By default all, which
        gives the shortest life.
    **options
        `rate`, `channel`, `workers`, `errors` and the other options by which `reduce` reads.

    Returns
    -------
    Fatigue

    Warns
    -----
    ShipstatWarning
        If a few cycles dominate the damage, as spikes do; if cycles across gaps would add to it;
        for ranges beyond any steel's; and for a gauge that is clipped, stuck or has no cycles.

    Examples
    --------
    >>> import numpy as np
    >>> stress = 50 * np.cos(2 * np.pi * np.arange(72_001) / 200)
    >>> found = fatigue(stress, rate=20, curve="D", unit="MPa")
    >>> found.totals[["cycles", "equivalent_range", "life_years"]].round(3)
       cycles  equivalent_range  life_years
    0   360.0             100.0       0.462
    """
    _checks.one_of("residue", residue, RESIDUES)
    running, reading = split_running(options)
    checked = settings_with(reading | {"unit": unit})
    rules = Rules(
        checked_curve(curve).at_detail(scf=scf, thickness=thickness),
        residue,
        _checks.one_of("span", span, SPANS),
        None if cutoff is None else _checks.positive("cutoff", cutoff),
        checked.join,
    )
    method = FatigueMethod(rules, checked_units(unit, modulus))
    seconds_at_sea(days_at_sea)
    settings = {
        **checked.stated(),
        "unit": checked.chosen.get("unit"),
        "modulus_mpa": method.units.modulus,
        "scf": float(scf),
        "thickness_mm": None if thickness is None else thickness.to("mm"),
        "cutoff": rules.cutoff or WAVE_BAND_TOP,
        "span": span,
        "residue": residue,
        "days_at_sea": float(days_at_sea),
    }
    found: Fatigue = run(source, checked, [FatigueAnalysis(method, settings)], running)[0]
    return found


class FatigueAnalysis:
    """`settings` are for the result, and hold the days at sea."""

    def __init__(self, method: FatigueMethod, settings: dict[str, Any]) -> None:
        self.method, self._settings = method, settings
        self._channels: dict[str, tuple[History, Rows]] = {}

    def merge(self, partial: list[dict[str, Any]], notify: Notify) -> None:
        for part in partial:
            if (name := part["rows"]["channel"][0]) not in self._channels:
                self._channels[name] = History(self.method.rules), Rows()
            history, rows = self._channels[name]
            history.merge(part, notify)
            rows.extend(part["rows"])

    def finish(self, outcome: Outcome) -> Fatigue:
        if not self._channels:
            raise DataError("There are no samples, and so no cycles to count. Check the source.")
        totals, records, spectra = [], [], []
        for name in list(self._channels):
            history, gathered = self._channels.pop(name)
            history.finish()
            add_flag_notices(rows := gathered.table(), outcome)
            records.append(record_table(rows, history))
            totals.append(total_row(name, history, records[-1], self._settings["days_at_sea"]))
            spectra.append(spectrum_table(name, history).assign(quality=totals[-1]["quality"]))
            place = place_of_largest(rows, records[-1])
            add_doubts(totals[-1], history, place, outcome.notices.about_channel(name))
        by_record, by_range = (pd.concat(parts, ignore_index=True) for parts in (records, spectra))
        curve, failures = self.method.rules.curve, tuple(outcome.failures)
        return Fatigue(pd.DataFrame(totals), by_record, by_range, curve, self._settings, failures)
