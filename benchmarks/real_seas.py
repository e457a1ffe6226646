"""Back-tests `predict` as it is: the sites kept back, each route's bias, and the warnings.

    python benchmarks/real_seas.py FOLDER...

Each folder holds series of sea states; see ships_at_sea.py and more_seas.py. It prints tables for
docs/validation.md, and the biases for shipstat/longterm/backtest.py.
"""

import sys
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from ships_at_sea import SHIPS, Window, read_sea, true_level, windows
from tune_routes import KEPT_BACK, scores, sites

import shipstat as ss
from shipstat.longterm.routes import Question
from shipstat.longterm.service import read_services

COUNTS = {40: 12, 180: 8, 365: 8, 1095: 4}
HS, LAWS = "Hs [m]", ("normal", "lognormal", "weibull")
GOOD, BAD = 0.15, 0.25  # errors of the level, as shares of the truth
WARNINGS = {
    "Not a whole year": "do not cover a whole year",
    "Climate much rougher than the log": "far from what was measured",
    "Climate much calmer than the log": "does not hold for the service",
    "A doubt of the logged heights": "'Hs [m]'",
    "A doubt of the climate's tail": "In the climate:",
    "Records far above the rest": "far above the rest",
    "Level raised to the largest range": "raised to it",
    "Time in harbour": "time in harbour",
    "Any": "",
}
# Years, days at sea, risk and confidence.
QUESTIONS = [
    *((20, 180, 0.01, confidence) for confidence in (0.5, 0.8, 0.9, 0.99)),
    *((20, 180, 0.001, 0.9), (20, 180, 0.1, 0.9), (25, 300, 0.63, 0.9), (1, 180, 0.01, 0.9)),
]


def predicted(records: pd.DataFrame, **options: Any) -> ss.Prediction:
    with warnings.catch_warnings(action="ignore", category=ss.ShipstatWarning):
        return ss.predict(records, **options)[""]


def shares(route: ss.Route | None, truth: float) -> dict[str, float]:
    """The level and its interval, as shares of the truth."""
    found = route and route.level and (route.level, *(route.interval or (np.nan, np.nan)))
    return dict(zip(("level", "low", "high"), np.divide(found or [np.nan] * 3, truth), strict=True))


def trials(w: Window) -> Iterator[dict[str, Any]]:
    alone = w.records.drop(columns=HS)
    own = predicted(alone)
    for name, p in (("storms", own), ("climate", predicted(w.records, climate=w.climate))):
        yield {
            "route": name,
            **shares(p.design if p.design is p.routes[name] else None, w.truth[name]),
            **{key: any(words in text for text in p.warnings) for key, words in WARNINGS.items()},
            "The normal law fails its fit check": own.routes["weather-groups"].fit_p_value < 0.05,
            "Under 20 independent days": p.independent_days < 20,
        }
    if w.days != 365:
        return
    routes = {name: route for name, route in own.routes.items() if name not in w.truth}
    for law in LAWS:
        for records, by in ((alone, None), (w.records, HS)):
            found = predicted(records, law=law, by=by).routes
            routes[f"weather-groups, {law}" + ", by Hs" * bool(by)] = found["weather-groups"]
            routes["normal-maxima" + ", by Hs" * bool(by)] = found["normal-maxima"]
    del routes["weather-groups"]
    for name, route in routes.items():
        yield {"route": name, **shares(route, w.truth["storms"])}


def at_site(site: str, path: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    sea, rows, others = read_sea(path), [], []
    truths = {
        (ship, q): true_level(sea, ship, np.random.default_rng(0), q[0] * q[1] * 86_400, q[2])
        for ship in SHIPS
        for q in QUESTIONS
    }
    for w in windows(sea, COUNTS):
        rows += [{"site": site, "ship": w.ship, "days": w.days, **row} for row in trials(w)]
        (service,) = read_services(w.records)
        for q in QUESTIONS * (w.days == 365):
            asked = Question(service, q[0] * q[1] * 86_400, *q[2:], "normal", service.grouping)
            others.append({"question": q, **shares(asked.answer("storms"), truths[w.ship, q])})
    return pd.DataFrame(rows), pd.DataFrame(others)


def line(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)).replace(" -", " −").removesuffix(" |"), "|")


def show(found: pd.DataFrame, others: pd.DataFrame) -> None:
    designs = found[found.route.isin(["storms", "climate"])]
    print(
        "\nNo design level, %:", (100 * designs.level.isna().groupby(designs.days).mean()).round(1)
    )
    print("\nThe sites kept back")
    kept = designs[designs.site.isin(KEPT_BACK)].dropna(subset="level")
    for key, rows in kept.groupby(["route", "days"]):
        line(*key, scores(rows))

    print("\nFrom a year, at every site: median error by ship and of all, and coverage")
    for route, rows in found[found.days == 365].groupby("route", sort=False):
        medians = [*rows.groupby("ship")["level"].median()[list(SHIPS)], rows.level.median()]
        covered = 100 * ((rows.low <= 1) & (rows.high >= 1)).mean()
        line(route, *(f"{100 * (median - 1):+.0f}" for median in medians), f"{covered:.0f}")

    print("\nOther questions to storms, from a year at every site")
    for question, rows in others.groupby("question", sort=False):
        line(*question, scores(rows))

    print("\nWarnings, in % of good answers, of those too low, and of those too high")
    for route, rows in designs.groupby("route"):
        for name, part in (("all", rows), ("from a year", rows[rows.days >= 365])):
            error = part.level - 1
            kinds = [part[error.abs() <= GOOD], part[error < -BAD], part[error > BAD]]
            print(route, name, [len(kind) for kind in kinds])
            for warning in rows.columns[rows.columns.get_loc("high") + 1 :]:
                line(
                    warning, *(f"{100 * kind[warning].astype(float).mean():.0f}" for kind in kinds)
                )


def measure(folders: list[str]) -> list[pd.DataFrame]:
    paths = sites(folders)
    with ProcessPoolExecutor() as pool:
        results = pool.map(at_site, paths, paths.values())
        return [pd.concat(each, ignore_index=True) for each in zip(*results, strict=True)]


if __name__ == "__main__":
    show(*measure(sys.argv[1:]))
