"""Takes screened records, and turns them into the table that `reduce` returns."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._core.records import SUMMARY
from ...counting.levels import BINS
from ...io.stored import clock_column
from ..engine.records import Record
from ..engine.rows import LEFT_OUT
from ..engine.screening import FAULTS, RAW_SUMMARY, Summaries
from ..settings.options import Settings
from .columns import statistics

BIN_COLUMNS = [f"bin_{k:02d}" for k in range(BINS)]


class RowTaker:
    """For records that share their source, channels and rate with the `first`."""

    def __init__(self, first: Record, settings: Settings) -> None:
        self._ways = [settings.counting(channel) for channel in first.channels]
        self._has_slams = settings.has_slams
        self._summaries: list[Summaries] = []
        self._partial: dict[str, Any] = {
            "source": first.source,
            "rate": first.rate,
            "names": [channel.name for channel in first.channels],
            "units": [channel.unit for channel in first.channels],
            "ways": np.array([(*(w.band or (np.nan, np.nan)), w.threshold) for w in self._ways]),
            "times": [],
            "flags": [],  # the row and the words, where a treatment has any
        }
        self._places: list[tuple[float, ...]] = []
        self._treatments: list[tuple[float, ...]] = []
        self._slams: list[list[float]] = []

    def take(self, record: Record) -> None:
        self._summaries.append(record.summaries.view(RAW_SUMMARY))
        self._partial["times"].append(record.start_time)
        self._places.append((record.number, record.start, len(record), record.preamble))
        for each in record.treatments:
            if each.flags:
                self._partial["flags"].append((len(self._treatments), each.flags))
            self._treatments.append((each.spikes_removed, each.scale, each.zero))
        if self._has_slams:
            self._slams += self._slam_rows(record)

    def partial(self) -> dict[str, Any]:
        return self._partial | {
            "summaries": np.concatenate(self._summaries).view(np.uint8),
            "places": np.array(self._places, np.float64),
            "treatments": np.array(self._treatments, np.float64),
            "slams": np.array(self._slams, np.float64) if self._has_slams else None,
        }

    def _slam_rows(self, record: Record) -> list[list[float]]:
        from ..slams.columns import SLAM_COLUMNS, slam_columns  # which loads SciPy

        rows = []
        for x, way in zip(record.signals, self._ways, strict=True):
            row = {}
            if way.slam_band and way.slam_mask and len(x):
                row = slam_columns(
                    x,
                    rate=record.rate,
                    band=way.band,
                    slam_band=way.slam_band,
                    slam_mask=way.slam_mask,
                )
            rows.append([row.get(name, np.nan) for name in SLAM_COLUMNS])
        return rows


def make_table(
    partials: Sequence[dict[str, Any]], settings: Settings
) -> tuple[pd.DataFrame, Summaries]:
    """A row for each record and channel, and the summaries of those rows."""

    def joined(key: str) -> NDArray[Any]:
        return np.concatenate([each[key] for each in partials])

    def by_channel(key: str) -> list[str]:
        return [text for each in partials for text in each[key] * len(each["times"])]

    records = [len(each["times"]) for each in partials]
    widths = np.repeat([len(each["names"]) for each in partials], records)
    sizes = [len(each["treatments"]) for each in partials]
    summaries = joined("summaries").view(SUMMARY)
    number, start, length, preamble = joined("places").repeat(widths, axis=0).T
    rate = np.repeat([each["rate"] for each in partials], sizes)
    measured = statistics(summaries, length, preamble, rate, settings)
    words = measured["quality"]
    for first, each in zip(np.cumsum([0, *sizes]).tolist(), partials, strict=False):
        for row, flags in each["flags"]:
            words[first + row] = " ".join([*words[first + row].split(), *flags])
    if settings.source.skip_faulty:
        for row in np.flatnonzero(sum(summaries[name] > 0 for name in FAULTS.values())):
            words[row] += f" {LEFT_OUT}"
    start_times = clock_column(time for each in partials for time in each["times"])
    removed, scale, zero = joined("treatments").T
    ways = np.concatenate([np.tile(each["ways"], (len(each["times"]), 1)) for each in partials])
    slams = {}
    if settings.has_slams:
        from ..slams.columns import SLAM_COLUMNS

        slams = dict(zip(SLAM_COLUMNS, joined("slams").T, strict=True))
    columns = {
        "source": [
            each["source"] for each, n in zip(partials, sizes, strict=True) for _ in range(n)
        ],
        "channel": by_channel("names"),
        "unit": by_channel("units"),
        "record": number.astype(np.int64),
        "start": start,
        "duration": length / rate,
        "start_time": start_times.repeat(widths.tolist()).reset_index(drop=True),
        **measured,
        "spikes_removed": removed.astype(np.int64),
        **slams,
        "rate": rate,
        **dict(zip(("band_low", "band_high", "threshold"), ways.T, strict=True)),
        "scale": scale,
        "electrical_zero": zero,
        "bin_width": summaries["bin_width"],
        **dict(zip(BIN_COLUMNS, summaries["counts"].T, strict=True)),
    }
    return pd.DataFrame(columns), summaries
