"""Measures how far the recording schedule and time in harbour move the storms route's level.

    python benchmarks/schedules.py FOLDER...

Each folder holds series of sea states; see ships_at_sea.py. It prints a table for
docs/validation.md, from four years at each site for each ship.
"""

import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd
from ships_at_sea import (
    LIFE,
    RISK,
    SHIPS,
    alongside,
    continuous,
    log_records,
    read_sea,
    sail,
    spans,
)
from tune_routes import sites

from shipstat.longterm.routes import Question
from shipstat.longterm.service import read_services


def storms(table: pd.DataFrame) -> tuple[float, int]:
    """The level, and the records taken as in harbour."""
    (service,) = read_services(table)
    route = Question(service, LIFE, RISK, 0.9, "normal", service.grouping).answer("storms")
    return route.level or np.nan, service.left_out.get("in harbour", 0)


def changes(met: pd.DataFrame, rng: np.random.Generator) -> Iterator[tuple[str, float]]:
    whole = log_records(continuous(met), rng)
    level = storms(whole)[0]
    for hours in (1, 3, 4):
        sparse = storms(whole[hours :: 2 * hours])[0]
        yield f"Half an hour in every {hours}, against continuous", sparse / level - 1
    table = log_records(met, rng)
    for days in (3, 6.75):
        with_stays, in_port = alongside(table, days)
        level, found = storms(with_stays)
        name = f"{100 * days / 15:.0f} % in harbour"
        yield f"{name}, against the sea records alone", level / storms(table[~in_port])[0] - 1
        yield f"{name}: records left out, against those in harbour", found / in_port.sum() - 1
    yield "No harbour: the share left out", storms(table)[1] / len(table)


def at_site(path: Path) -> list[tuple[str, float]]:
    sea, rng, rows = read_sea(path), np.random.default_rng(3), []
    for ship in SHIPS:
        met = sail(sea, ship, rng)
        rows += chain.from_iterable(changes(met.iloc[year], rng) for year in spans(met, 365, 4))
    return rows


def main(folders: list[str]) -> None:
    with ProcessPoolExecutor() as pool:
        found = pd.DataFrame(chain.from_iterable(pool.map(at_site, sites(folders).values())))
    print("In %: median, largest, and how often not 0, and within 5")
    for name, rows in found.groupby(0, sort=False):
        change = 100 * rows[1]
        shares = 100 * (change != 0).mean(), 100 * (change.abs() <= 5).mean()
        cells = (f"{x:.1f}" for x in (change.median(), change.abs().max(), *shares))
        print("|", name, "|", " | ".join(cells), "|")


if __name__ == "__main__":
    main(sys.argv[1:])
