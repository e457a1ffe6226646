"""Measures how often the bootstrap's 90 % intervals cover the truth, when the model is right.

    python benchmarks/intervals.py [SERVICES [PROCESSES]]

It prints the figures in docs/validation.md. The services are simulated from each route's own law,
so this tests the bootstrap alone; real_seas.py tests the routes. The truth is the range exceeded
with a 1 % risk in 20 years of 180 days, found here with SciPy alone.
"""

import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, signal, stats

from shipstat.longterm.routes import Question
from shipstat.longterm.service import read_services

DAY, RECORD, CYCLES = 86_400.0, 1800.0, 200
LIFE, RISK = 20 * 180 * DAY, 0.01
PLANS = [(days, step) for step in (4 * 3600.0, RECORD) for days in (5, 40, 400)]

# The Wolverine State's weather, with means on a straight line against Beaufort.
BEAUFORT = np.array([1.5, 4.5, 6.5, 8.5, 11])
WEATHER = np.array([0.40, 0.36, 0.16, 0.068, 0.012])
LAWS: dict[str, Any] = {
    "normal": stats.norm(2.18, 0.72),
    "lognormal": stats.lognorm(0.35, scale=1.6),
    "weibull": stats.weibull_min(2.0, scale=1.8),
    "groups": stats.norm(0.55 + 0.26 * BEAUFORT, 0.6),
    "normal maxima": stats.norm(5, 1.3),
    "gumbel maxima": stats.gumbel_r(3.4, 1.25),
    "gev maxima": stats.genextreme(0.2, 3.5, 1.25),
}
# The sea, the route, its law, and whether it is told the weather's true shares.
Case = tuple[str, str, str, bool]
CASES: list[Case] = [
    ("normal", "weather-groups", "normal", False),
    ("lognormal", "weather-groups", "lognormal", False),
    ("weibull", "weather-groups", "weibull", False),
    ("groups", "weather-groups", "normal", False),
    ("groups", "weather-groups", "normal", True),
    ("normal maxima", "normal-maxima", "normal", False),
    ("gumbel maxima", "gumbel-maxima", "normal", False),
    ("gev maxima", "gev-maxima", "normal", False),
]


def correlated(count: int, step: float, rng: np.random.Generator) -> Any:
    """Uniform on 0 to 1, with normal scores that lose a factor e of correlation in a day."""
    kept = np.exp(-step / DAY)
    shocks = rng.standard_normal(count)
    shocks[1:] *= np.sqrt(1 - kept**2)
    return stats.norm.cdf(signal.lfilter([1], [1, -kept], shocks))


def simulate(sea: str, days: float, step: float, rng: np.random.Generator) -> pd.DataFrame:
    """Half-hour records, whose rms and largest range scatter as 200 Rayleigh cycles do."""
    count = round(days * DAY / step)
    table = pd.DataFrame({"start": step * np.arange(count), "duration": RECORD, "cycles": CYCLES})
    chances = correlated(count, step, rng)
    if sea == "groups":
        group = np.searchsorted(WEATHER.cumsum()[:-1], correlated(count, step, rng))
        table["beaufort"] = BEAUFORT[group]
        values = LAWS[sea].ppf(chances[:, None])[np.arange(count), group]
    else:
        values = LAWS[sea].ppf(chances)
    if sea.endswith("maxima"):
        rms, largest = values / np.sqrt(np.log(CYCLES)), values
    else:
        rms = values * np.sqrt(rng.gamma(CYCLES, 1 / CYCLES, count))
        largest = values * np.sqrt(-np.log1p(-(rng.random(count) ** (1 / CYCLES))))
    calm = largest < 0.1
    return table.assign(
        rms=np.where(calm, np.nan, rms),
        largest=np.where(calm, np.nan, largest),
        largest_below=np.where(calm, 0.1, np.nan),
    )


@cache
def truth(sea: str) -> float:
    if sea.endswith("maxima"):
        return float(LAWS[sea].isf(-np.expm1(np.log1p(-RISK) * RECORD / LIFE)))
    rms = np.arange(0.005, 60, 0.01)
    density = LAWS[sea].pdf(rms[:, None]) @ (WEATHER if sea == "groups" else [1.0])
    chance = -np.expm1(np.log1p(-RISK) * RECORD / (LIFE * CYCLES))
    excess: Callable[[float], float] = lambda x: 0.01 * density @ np.exp(-((x / rms) ** 2)) - chance  # noqa: E731
    return float(optimize.brentq(excess, 1, 200))


def measure(case: Case, days: float, step: float, services: int) -> dict[str, float]:
    """The shares of intervals that cover, that lie too low, and that could not be had."""
    sea, name, law, told = case
    found = []
    for seed in range(services):
        (service,) = read_services(simulate(sea, days, step, np.random.default_rng([2, seed])))
        shares = WEATHER if told else None
        route = Question(service, LIFE, RISK, 0.9, law, service.grouping, shares, seed).answer(name)
        if route.interval:
            found.append((route.level, *route.interval, route.fit_p_value or np.nan))
    level, low, high, p_value = np.reshape(found, (-1, 4)).T
    count, true = len(found) or np.nan, truth(sea)
    return {
        "covered": np.sum((low <= true) & (true <= high)) / count,
        "too low": np.sum(high < true) / count,
        "bias": np.median(level) / true - 1 if found else np.nan,
        "rejected": np.sum(p_value < 0.05) / count,
        "none": 1 - len(found) / services,
    }


def cell(result: dict[str, float]) -> str:
    if result["none"] > 0.9:
        return "none"
    text = (
        f"{100 * result['covered']:.0f}/{100 * result['too low']:.0f}, {100 * result['bias']:+.0f}"
    )
    return text + f" ({100 * result['none']:.0f} none)" * (result["none"] >= 0.02)


def main(services: int = 400, processes: int = 1) -> None:
    with ProcessPoolExecutor(processes) as pool:
        print(f"{services} services: covered/too low, bias, in %")
        for case in CASES:
            runs = [pool.submit(measure, case, *plan, services) for plan in PLANS]
            results = [run.result() for run in runs]
            cells = [*map(str, case), *map(cell, results), f"{100 * results[1]['rejected']:.0f}"]
            print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
