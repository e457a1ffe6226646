"""From recordings of stress to fatigue damage and life."""

import math
from dataclasses import dataclass
from typing import Any, Literal, Unpack

import numpy as np
import pandas as pd

from ... import _checks
from ...counting.rainflow import RESIDUES, Residue
from ...errors import DataError, ShipstatError
from ...io.stored import clock_column
from ...io.table import Notify
from ...loads.miner import YEAR, Damage
from ...loads.quantity import Quantity
from ...loads.sn_curves import SNCurve, checked_curve
from ...longterm.risk import seconds_at_sea
from ..engine.playback import play
from ..engine.screening import Screen
from ..notices import Notices
from ..settings.analyses import settings_with
from ..settings.options import SourceOptions
from .ledger import BINS
from .stress_history import SPANS, WAVE_BAND_TOP, History, Rules
from .stress_units import checked_units

# Shares of the damage that call for a warning.
_MOST_IN_ONE_CYCLE = 1 / 3
_MOST_IN_OUTLIERS = 0.1
_MOST_ACROSS_GAPS = 0.05
_MOST_WHIPPING = 0.9
_MOST_RANGE = 1000.0  # MPa, about twice the yield stress of the strongest hull steels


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
    """

    totals: pd.DataFrame
    records: pd.DataFrame
    spectrum: pd.DataFrame
    curve: SNCurve
    settings: dict[str, Any]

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
    **options: Unpack[SourceOptions],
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
        `rate`, `record`, `channel` and the other options by which `reduce` reads.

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
    >>> stress = 50 * np.cos(2 * np.pi * np.arange(72_001) / 200)
    >>> found = fatigue(stress, rate=20, curve="D", unit="MPa")
    >>> found.totals[["cycles", "equivalent_range", "life_years"]].round(3)
       cycles  equivalent_range  life_years
    0   360.0             100.0       0.462
    """
    _checks.one_of("residue", residue, RESIDUES)
    checked = settings_with(options)
    rules = Rules(
        checked_curve(curve).at_detail(scf=scf, thickness=thickness),
        residue,
        _checks.one_of("span", span, SPANS),
        None if cutoff is None else _checks.positive("cutoff", cutoff),
        checked.join,
    )
    units, notices, screen = checked_units(unit, modulus), Notices(), Screen()
    seconds_at_sea(days_at_sea)
    histories: dict[str, History] = {}
    headings = None
    for record in play(source, checked, notices):
        notify = notices.about(record.source)
        try:
            if record.number == 1 or record.channels != headings:
                headings = record.channels
                sizes = [units.megapascals(heading, notify) for heading in headings]
            for channel, (heading, size) in enumerate(zip(record.channels, sizes, strict=True)):
                screen.add(record, channel)
                if heading.name not in histories:
                    histories[heading.name] = History(rules)
                stress = np.multiply(record.signals[channel], size, dtype=float)
                histories[heading.name].add(record, stress, notify)
        except ShipstatError as error:
            raise type(error)(
                f"{record.source}: {error}" if record.source else str(error)
            ) from None
    if not histories:
        raise DataError("There are no samples, and so no cycles to count. Check the source.")

    screen.report(notices)
    totals, records, spectra = [], [], []
    for name, history in histories.items():
        history.finish()
        records.append(_records(name, history))
        totals.append(_total(name, history, records[-1], days_at_sea))
        spectra.append(_spectrum(name, history))
        _doubt(totals[-1], history, records[-1], notices.about(f"Channel {name!r}"))
    notices.warn(stacklevel=2)
    by_record, by_range = (pd.concat(parts, ignore_index=True) for parts in (records, spectra))
    settings = {
        **checked.stated(),
        "unit": unit,
        "modulus_mpa": units.modulus,
        "scf": float(scf),
        "thickness_mm": None if thickness is None else thickness.to("mm"),
        "cutoff": rules.cutoff or WAVE_BAND_TOP,
        "span": span,
        "residue": residue,
        "days_at_sea": float(days_at_sea),
    }
    return Fatigue(pd.DataFrame(totals), by_record, by_range, rules.curve, settings)


def _records(name: str, history: History) -> pd.DataFrame:
    source, number, start, clock, duration, lost = zip(*history.rows, strict=True)
    measured = np.where(np.array(lost) < duration, 1, np.nan)
    whole, waves = history.whole, history.waves
    return pd.DataFrame(
        {
            "source": source,
            "channel": name,
            "record": number,
            "start": start,
            "duration": duration,
            "start_time": clock_column(clock),
            "missing_time": lost,
            "cycles": np.array(whole.cycles),
            "max_range": np.where(np.array(whole.cycles) > 0, whole.largest, np.nan),
            "damage": measured * np.array(whole.damage),
            "wave_damage": measured * (np.array(waves.damage) if waves else np.nan),
        }
    )


def _total(name: str, history: History, records: pd.DataFrame, days: float) -> dict[str, Any]:
    whole, lost = history.whole, records["missing_time"]
    recorded = float((records["duration"] - lost).sum())
    found = Damage(whole.total, float(records["cycles"].sum()), recorded, whole.curve)
    known = 1 if found.cycles else math.nan  # a dead gauge is not an everlasting detail
    waves = history.waves.total if history.waves else math.nan
    return {
        "channel": name,
        "recorded_time": recorded,
        "missing_time": float(lost.sum()),
        "cycles": found.cycles,
        "max_range": float(records["max_range"].max()),
        "equivalent_range": known * found.equivalent_range().to("MPa"),
        "damage": known * found.damage,
        "life_years": found.life(days_at_sea=days) if found.damage else math.nan,
        "days_at_sea": float(days),
        "wave_damage": known * waves,
        "whipping_share": 1 - waves / (found.damage or math.nan),
        "largest_cycle_share": whole.largest_cycle_damage() / (found.damage or math.nan),
        "damage_across_gaps": known * (history.bridged or whole).total,
    }


def _spectrum(name: str, history: History) -> pd.DataFrame:
    edges = history.whole.bin_width * np.arange(BINS + 1)
    cycles, damage = history.whole.spectrum
    columns = {"range_from": edges[:-1], "range_to": edges[1:], "cycles": cycles, "damage": damage}
    return pd.DataFrame({"channel": name, **columns}).head(BINS if cycles.any() else 0)


def _doubt(total: dict[str, Any], history: History, records: pd.DataFrame, notify: Notify) -> None:
    if total["missing_time"]:
        notify(f"{total['missing_time']:g} s are missing, and are left out of the recorded time.")
    if not total["damage"] > 0:
        notify("There are no cycles, so damage and life are not known. Check the gauge.")
        return
    worst = records.iloc[int(records["max_range"].argmax())]
    place = f"record {worst['record']}" + (f" of {worst['source']}" if worst["source"] else "")
    largest = f"{total['max_range']:.4g} MPa in {place}"
    remedy = "Look at the signal there. For a spike, use `despike`, or name its value in `missing`."
    count, damage = history.whole.outliers()
    if count > 1 and damage > _MOST_IN_OUTLIERS * total["damage"]:
        notify(
            f"{count:g} cycles stand far above the rest, and do {damage / total['damage']:.0%} of "
            f"the damage. The largest is {largest}. {remedy}"
        )
    elif total["largest_cycle_share"] > (_MOST_IN_OUTLIERS if count else _MOST_IN_ONE_CYCLE):
        share = total["largest_cycle_share"]
        notify(f"The largest cycle, {largest}, does {share:.0%} of the damage. {remedy}")
    elif total["whipping_share"] > _MOST_WHIPPING:
        notify(
            f"{total['whipping_share']:.0%} of the damage comes from above the wave band. Look for "
            "spikes or noise, and check `cutoff` and the rate: a model's waves are faster."
        )
    if total["max_range"] > _MOST_RANGE:
        notify(f"A range of {largest} is beyond any hull steel. Check the unit, and the signal.")
    if (more := total["damage_across_gaps"] / total["damage"] - 1) > _MOST_ACROSS_GAPS:
        notify(
            f"Cycles across gaps, pauses and separate files are not counted, and would add "
            f"{more:.0%} to the damage. If the gauge kept its zero, set `span` to gaps."
        )
