"""Three simulated ships on real series of sea states, with the records that each would log.

    wave   the range is the wave height: a linear response
    hull   midship bending of a 180 m hull at a random heading, which avoids the worst of each storm
    liner  a 100 m hull that also slows down, so that its response levels off

Each logs half an hour in every three, and the wave height with an error of 12 %. A series is a CSV
file with the columns time, hs and tz, in steps of three hours.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal

SHIPS = ("wave", "hull", "liner")
STEP, RECORD, PER_DAY = 3 * 3600.0, 1800.0, 8
LIFE, RISK = 20 * 180 * 86_400.0, 0.01


@dataclass
class Window:
    """Records, the other half of the series as their climate, and the truths to find."""

    ship: str
    days: int
    records: pd.DataFrame
    climate: pd.DataFrame
    truth: dict[str, float]  # for storms, that of the whole series; for climate, of its own half


def with_steps(sea: pd.DataFrame) -> pd.DataFrame:
    return sea.assign(step=((sea.time - sea.time.iloc[0]).dt.total_seconds() // STEP).astype(int))


def read_sea(path: Path) -> pd.DataFrame:
    return with_steps(pd.read_csv(path, parse_dates=["time"]))


@cache
def bending(length: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Rms range per metre of Hs, and period, by Tz and heading: Jensen and Mansour's formula."""
    tz, w = np.arange(1.5, 20, 0.25), np.linspace(0.15, 2.5, 300)
    angle = np.radians(np.arange(0, 180, 15) + 7.5)
    k, draught = w[:, None] ** 2 / 9.81, length / 20
    x = k * np.abs(np.cos(angle)) * length
    rao = np.exp(-x / length * draught) * np.clip(1 - k * draught, 0, 1) / x**2
    rao *= (1 - np.cos(x / 2) - x / 4 * np.sin(x / 2)) * np.abs(np.cos(angle)) ** (1 / 3)
    spread = np.cos(angle[:, None] - angle) ** 2
    power = (2000 * rao) ** 2 @ (spread / spread.sum(0))
    b = (2 * np.pi / tz[:, None]) ** 4 / np.pi
    spectrum = b / 4 * w**-5 * np.exp(-b / w**4) * (w[1] - w[0])
    m0, m2 = spectrum @ power, (spectrum * w**2) @ power
    return tz, np.sqrt(8 * m0), 2 * np.pi * np.sqrt(m0 / m2)


def sail(sea: pd.DataFrame, ship: str, rng: np.random.Generator) -> pd.DataFrame:
    """The sea as the ship meets it, with the true rms range and period of her response."""
    if ship == "wave":
        return sea.assign(rms=sea.hs / np.sqrt(2), period=sea.tz)
    hs = sea.hs - np.maximum(sea.hs - sea.hs.quantile(0.97), 0) / 2
    tz, gain, period = bending(180.0 if ship == "hull" else 100.0)
    row = np.clip(np.searchsorted(tz, sea.tz * np.sqrt(hs / sea.hs)), 0, len(tz) - 1)
    watch = sea.step.to_numpy() // 4
    heading = rng.integers(gain.shape[1], size=watch[-1] + 1)[watch]
    scatter = np.exp(0.08 * rng.standard_normal(watch[-1] + 1))[watch]
    if ship == "liner":
        scatter = scatter * np.sqrt(np.minimum(hs.median() / hs, 1))
    return sea.assign(hs=hs, rms=hs * gain[row, heading] * scatter, period=period[row, heading])


def log_records(met: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    n = np.round(RECORD / met.period)
    error = signal.lfilter([np.sqrt(1 - 0.75**2)], [1, -0.75], rng.standard_normal(len(met)))
    return pd.DataFrame(
        {
            "time": met.time,
            "duration": RECORD,
            "cycles": n,
            "rms_range": met.rms * np.sqrt(rng.gamma(n / 2) / (n / 2)),
            "max_range": met.rms * np.sqrt(-np.log(-np.expm1(np.log(rng.random(len(met))) / n))),
            "Hs [m]": met.hs * np.exp(0.12 * error),
        }
    )


def continuous(met: pd.DataFrame) -> pd.DataFrame:
    """The same service in every half hour, on straight lines between the sea states."""
    steps = (met.step.to_numpy()[:, None] + np.arange(6) / 6).ravel()
    time = met.time.iloc[0] + pd.to_timedelta(np.rint((steps - steps[0]) * STEP), unit="s")
    between = {name: np.interp(steps, met.step, met[name]) for name in ("hs", "rms", "period")}
    return pd.DataFrame({"time": time, **between})


def alongside(table: pd.DataFrame, days: float) -> tuple[pd.DataFrame, pd.Series]:
    """With so many days in every 15 in harbour, where the gauge shows its noise; and which rows."""
    passed = (table["time"] - table["time"].iloc[0]).dt.total_seconds() / 86_400
    in_port = passed % 15 >= 15 - days
    scatter = np.exp(0.15 * np.random.default_rng(2).standard_normal(len(table)))
    quiet = 0.03 * table["rms_range"].median() * scatter
    table = table.assign(status=np.where(in_port, "port", "sea"))
    table.loc[in_port, ["rms_range", "max_range"]] = np.outer(quiet, [1, 2.4])[in_port]
    return table, in_port


def true_level(
    sea: pd.DataFrame, ship: str, rng: np.random.Generator, life: float = LIFE, risk: float = RISK
) -> float:
    """Summed storm by storm. It allows no worse storm than the series holds, so it errs low."""
    rows = np.flatnonzero(sea.hs > sea.hs.quantile(0.9))
    storms = np.flatnonzero(np.diff(sea.step.to_numpy()[rows], prepend=-np.inf) > 2 * PER_DAY)
    voyages = [sail(sea, ship, rng).iloc[rows] for _ in range(1 if ship == "wave" else 12)]
    levels = voyages[0].rms.max() * np.geomspace(0.8, 8, 160)
    expected = 0.0  # storms that exceed each level
    for met in voyages:
        each = np.exp(-((levels / met.rms.to_numpy()[:, None]) ** 2).clip(max=600))
        in_storm = np.add.reduceat(STEP / met.period.to_numpy()[:, None] * each, storms)
        expected -= np.expm1(-in_storm).sum(0)
    expected *= life / STEP / len(sea) / len(voyages)
    return float(np.interp(-np.log(-np.log1p(-risk)), -np.log(expected + 1e-300), levels))


def spans(met: pd.DataFrame, days: int, count: int) -> list[slice]:
    """Spread over the years and seasons, and at least 80 % complete."""
    step, span = met.step.to_numpy(), days * PER_DAY
    ends = np.searchsorted(step, step + span)
    good = np.flatnonzero((ends - np.arange(len(step)) >= 0.8 * span) & (step + span <= step[-1]))
    place = (np.arange(count) + np.random.default_rng([days, len(met)]).random(count)) / count
    return [slice(first, ends[first]) for first in good[(place * len(good)).astype(int)]]


def windows(sea: pd.DataFrame, counts: dict[int, int]) -> Iterator[Window]:
    """So many of each length in days, for every ship."""
    halves = slice(len(sea) // 2), slice(len(sea) // 2, None)
    for ship in SHIPS:
        rng = np.random.default_rng([SHIPS.index(ship), len(sea), 1])
        met = sail(sea, ship, rng)
        records = log_records(met, rng)
        whole, *truths = (true_level(sea.iloc[part], ship, rng) for part in (slice(None), *halves))
        climates = [records.assign(Tz=met.tz)[["time", "Hs [m]", "Tz"]].iloc[h] for h in halves]
        for days, count in counts.items():
            for rows in spans(met, days, count):
                own = int(rows.start >= len(sea) // 2)
                truth = {"storms": whole, "climate": truths[own]}
                yield Window(ship, days, records.iloc[rows], climates[1 - own], truth)
