"""Turns the jobs' results into the table that `reduce` returns."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...counting.levels import BINS
from ...errors import DataError
from ...io.stored import clock_column
from ..settings.options import Settings
from .columns import statistics
from .jobs import Entry
from .workers import Summaries

BIN_COLUMNS = [f"bin_{k:02d}" for k in range(BINS)]

_INHERITED = ("spike", "clipped", "frozen")  # by a sum, from its gauges


def make_table(
    entries: Sequence[Entry], summaries: Summaries, settings: Settings
) -> tuple[pd.DataFrame, Summaries]:
    """A row for each record and wanted channel, and the summaries of those rows."""
    widths = [len(entry.wiring.channels) for entry in entries]
    repeats = np.array(widths, np.intp)

    def of_records(name: str) -> NDArray[Any]:
        return np.array(list(map(attrgetter(name), entries))).repeat(repeats)

    headings = [heading for entry in entries for heading in entry.wiring.channels]
    treatments = [treatment for entry in entries for treatment in entry.treatments]
    rate, length = of_records("rate"), of_records("length")
    wanted = _wanted_rows(entries, summaries)
    measured = statistics(summaries, length, of_records("preamble"), rate, settings)
    words = measured["quality"] = list(measured["quality"])
    for row, treatment in enumerate(treatments):
        if treatment.flags:
            words[row] = " ".join([*words[row].split(), *treatment.flags])
    start_times = clock_column(entry.start_time for entry in entries)
    columns = {
        "source": [entry.source for entry in entries for _ in entry.treatments],
        "channel": [heading.name for heading in headings],
        "unit": [heading.unit for heading in headings],
        "record": of_records("number"),
        "start": of_records("start"),
        "duration": length / rate,
        "start_time": start_times.repeat(widths).reset_index(drop=True),
        **measured,
        "spikes_removed": np.array([each.spikes_removed for each in treatments], np.int64),
        **_slams(entries, settings),
        "rate": rate,
        **_counting(entries, settings),
        "scale": np.array([each.scale for each in treatments]),
        "electrical_zero": np.array([each.zero for each in treatments]),
        "bin_width": summaries["bin_width"],
        **dict(zip(BIN_COLUMNS, summaries["counts"].T, strict=True)),
    }
    table = pd.DataFrame(columns)
    sums = summaries["variance"] + summaries["range_squares"]
    if (overflow := (summaries["present"] > 0) & ~np.isfinite(sums)).any():
        first = table[overflow].iloc[0]
        raise DataError(
            f"{first['source'] or 'The data'}: record {first['record']} of channel "
            f"{first['channel']!r} has samples too large to square. If they mark missing data, "
            "name them with `missing`."
        )
    if wanted != list(range(len(table))):
        return table.take(wanted).reset_index(drop=True), summaries[wanted]
    return table, summaries


def _wanted_rows(entries: Sequence[Entry], summaries: Summaries) -> list[int]:
    """A faulty gauge hides in a sum, so each sum's summary gains the faults of its gauges."""
    wanted: list[int] = []
    first = 0
    for entry in entries:
        wiring = entry.wiring
        for row, weights in enumerate(wiring.sums, first + len(wiring.factors)):
            for fault in _INHERITED:
                summaries[fault][row] = summaries[fault][[row, *(first + c for c in weights)]].max()
        wanted += [first + c for c in wiring.outputs]
        first += len(wiring.channels)
    return wanted


def _counting(entries: Sequence[Entry], settings: Settings) -> dict[str, Any]:
    ways = [settings.usual]
    if settings.own:
        ways = [settings.counting(c) for entry in entries for c in entry.wiring.channels]
    values = np.array([(*(way.band or (np.nan, np.nan)), way.threshold) for way in ways]).T
    names = ("band_low", "band_high", "threshold")
    return dict(zip(names, values if settings.own else values[:, 0], strict=True))


def _slams(entries: Sequence[Entry], settings: Settings) -> dict[str, Any]:
    if not settings.has_slams:
        return {}
    from ..slams.columns import SLAM_COLUMNS  # which loads SciPy

    rows = [row for entry in entries for row in entry.slams]
    return {name: np.array([row.get(name, np.nan) for row in rows]) for name in SLAM_COLUMNS}
