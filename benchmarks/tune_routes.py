"""Chooses the settings of the storms and climate routes, and scores them with one site left out.

    python benchmarks/tune_routes.py FOLDER...

Each folder holds series of sea states; see ships_at_sea.py and more_seas.py. It prints the settings
in shipstat/longterm, and the tables by ship and length in docs/validation.md. A site is scored with
settings that were chosen on the other sites alone. The sites in KEPT_BACK take no part.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from ships_at_sea import LIFE, RISK, SHIPS, read_sea, windows

from shipstat import DataError
from shipstat.io.small.climates import read_climate
from shipstat.longterm.backtest import Margin, Margins
from shipstat.longterm.climate import fit_climate
from shipstat.longterm.heights import Heights
from shipstat.longterm.risk import YEAR
from shipstat.longterm.routes import Question
from shipstat.longterm.service import read_services
from shipstat.longterm.storms import fit_storms

KEPT_BACK = ("alpha_ventus", "arguello", "moray", "new_york")
COUNTS = {40: 24, 180: 16, 365: 16, 1095: 8}
CANDIDATES = {"storms": (-0.05, -0.1, -0.15, -0.2, -0.25), "climate": (0.7, 0.8, 0.9, 1.0, 1.1)}
# The truth has no storm worse than its series holds, so it errs low, and a close fit to it would
# choose too light a tail. So the level is aimed a little above it, and each end of the interval is
# fitted to miss less than 1 time in 20 overall: least where there are records enough to sign by.
AIMS = {"storms": 1.07, "climate": 1.02}
MISSES = {
    "storms": {40: 0.03, 180: 0.025, 365: 0.015, 1095: 0.015},
    "climate": {40: 0.04, 180: 0.06, 365: 0.03, 1095: 0.02},
}


def sites(folders: list[str]) -> dict[str, Path]:
    paths = (path for folder in folders for path in sorted(Path(folder).glob("*.csv*")))
    return {path.name.split(".")[0]: path for path in paths}


def estimates(site: str, path: Path) -> pd.DataFrame:
    """For each window and setting, ln of the truth over the level, and what sets the interval."""
    rows = []
    for w in windows(read_sea(path), COUNTS):
        (service,) = read_services(w.records)
        question = Question(service, LIFE, RISK, 0.9, "normal", service.grouping)
        logged = Heights(w.records["Hs [m]"].to_numpy()[service.rows], True, "Hs")
        climate, years = read_climate(w.climate), service.seconds.sum() / YEAR
        for route, settings in CANDIDATES.items():
            for setting in settings:
                try:
                    if route == "storms":
                        seas = fit_storms(service, setting)
                    else:
                        seas = fit_climate(service, logged, climate, setting).seas
                except DataError:
                    continue
                level, reach = question.level_and_reach(seas)
                error = np.log(w.truth[route] / level)
                rows.append((route, setting, site, w.ship, w.days, error, reach, years))
    return pd.DataFrame(rows, columns="route setting site ship days error reach years".split())


def margin(rows: pd.DataFrame, sign: int, misses: np.ndarray) -> Margin:
    """By quantile regression, in which a miss counts against the errors usual at its length."""
    error, reach, years = (rows[name].to_numpy() for name in ("error", "reach", "years"))
    usual = rows.groupby("days").error.transform("std").to_numpy()

    def loss(parameters: np.ndarray) -> float:
        excess = (sign * error - Margin(*parameters).of(reach, years)) / usual
        return float(np.mean(np.maximum((1 - misses) * excess, -misses * excess)))

    bounds = [(0, 3), (0, 1), (0.05, 1)]
    best = minimize(loss, [0.3, 0.1, 0.5], method="Powell", bounds=bounds)
    return Margin(*minimize(loss, best.x, method="Nelder-Mead", bounds=bounds).x.round(2).tolist())


def chosen(rows: pd.DataFrame, route: str) -> tuple[float, Margins]:
    medians = rows[rows.days >= 180].groupby("setting").error.median()
    setting = (medians + np.log(AIMS[route])).abs().idxmin()
    rows = rows[rows.setting == setting]
    misses = rows.days.map(MISSES[route]).to_numpy()
    return setting, Margins(margin(rows, -1, misses), margin(rows, 1, misses))


def left_out(rows: pd.DataFrame, route: str, site: str) -> pd.DataFrame:
    """The site's levels and intervals, as shares of the truth."""
    setting, margins = chosen(rows[rows.site != site], route)
    own = rows[(rows.site == site) & (rows.setting == setting)]
    level = np.exp(-own.error)
    ends = [margins.interval(*each, 0.9) for each in zip(level, own.reach, own.years, strict=True)]
    return own.assign(level=level, low=[e[0] for e in ends], high=[e[1] for e in ends])


def scores(rows: pd.DataFrame) -> str:
    """A row of a Markdown table."""
    low, median, high = 100 * (rows.level.quantile([0.05, 0.5, 0.95]) - 1)
    cover, under = 100 * ((rows.low <= 1) & (rows.high >= 1)).mean(), 100 * (rows.high < 1).mean()
    width = (rows.high / rows.low).median()
    text = f"{median:+.0f} | {low:+.0f} to {high:+.0f} | {cover:.0f} | {under:.0f} | {width:.2f} |"
    return text.replace("-", "−")


def main(folders: list[str]) -> None:
    paths = {site: path for site, path in sites(folders).items() if site not in KEPT_BACK}
    with ProcessPoolExecutor() as pool:
        found = pd.concat(pool.map(estimates, paths, paths.values()))
    for route, rows in found.groupby("route", sort=False):
        print(f"\n{route}, on all {len(paths)} sites:", *chosen(rows, route))
        scored = pd.concat(left_out(rows, route, site) for site in paths)
        print("settings with one left out:", scored.groupby("site").setting.first().tolist())
        for days, part in scored.groupby("days"):
            for ship in (*SHIPS, "all"):
                print(f"| {days} | {ship} |", scores(part[(part.ship == ship) | (ship == "all")]))
        for site, part in scored[scored.days >= 365].groupby("site"):
            print(f"| {site}, from a year up |", scores(part))


if __name__ == "__main__":
    main(sys.argv[1:])
