"""Spectra, as the terminal shows them and as CSV and JSON."""

import json
import math
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from .._version import __version__
from ..io.stored import serialise
from ..spectra import RAO, Spectrum
from ..spectra.grids import area_below
from ..spectra.rao import metres_in
from ..tape.spectra import PARAMETERS, Spectra
from .terminal import bar, figure, grid, paragraph, printable

FORMAT_VERSION = 1
_MOST_ROWS = 60
_BANDS = 20
_SHOWN = {
    "variance": "variance",
    "E": "mean_square",
    "significant": "significant_range",
    "Tz s": "zero_crossing_period",
    "T1 s": "mean_period",
    "Tp s": "peak_period",
    "bandwidth": "bandwidth",
}


def describe(result: Spectra, *, every_row: bool = False) -> str:
    sections = []
    for (channel, unit), rows in result.records.groupby(["channel", "unit"], sort=False):
        name = printable(f"{channel} [{unit}]" if unit else str(channel))
        segments = ", ".join(f"{length:.4g}" for length in rows["segment"].unique()[:5])
        count = f"{len(rows):,} record{'s' * (len(rows) > 1)}"
        average = result.average.get(str(channel))
        sections.append(f"Channel {name}: {count}, in segments of {segments} s")
        sections.append(_records(rows, average, len(rows) if every_row else _MOST_ROWS))
        if average and average.variance:
            sections.append(_shares(average))
        if rao := result.rao.get(str(channel)):
            sections += _response(rao, _rao_unit(result, rao), result)
    sections.append(
        "E is 8 times the variance: the mean square of a narrow band's ranges.\n"
        "The significant range is 4 standard deviations."
    )
    return "\n\n".join(sections)


def _records(rows: pd.DataFrame, average: Spectrum | None, most: int) -> str:
    several = rows["source"].nunique() > 1
    if hidden := max(len(rows) - most, 0):
        rows = pd.concat([rows.head(most // 2), rows.tail(most // 2)])
    cells = [
        [
            f"{PurePath(row['source']).name} " * several + str(row["record"]),
            f"{round(row['start'], 3):.12g}"
            if pd.isna(time := row["start_time"])
            else f"{time:%Y-%m-%d %H:%M:%S}{'Z' * bool(time.tz)}",
            *(figure(row[name]) for name in _SHOWN.values()),
            row["quality"],
        ]
        for row in rows.to_dict("records")
    ]
    if average and len(cells) > 1:
        cells.append(["all", "", *(figure(getattr(average, n)) for n in _SHOWN.values()), ""])
    lines = grid(["record", "start", *_SHOWN, "quality"], cells, ["quality"]).split("\n")
    if hidden:
        lines.insert(1 + most // 2, f"... {hidden:,} more; -o FILE or --format csv gives them all")
    return "\n".join(lines)


def _span(spectrum: Spectrum, share: float) -> tuple[float, float]:
    """The frequencies that leave this share of the variance on either side."""
    below = area_below(spectrum.frequency, spectrum.density, spectrum.frequency)
    low, high = np.searchsorted(below, np.array([share, 1 - share]) * below[-1])
    return spectrum.frequency[max(low - 1, 0)], spectrum.frequency[high]


def _shares(spectrum: Spectrum) -> str:
    low, high = _span(spectrum, 0.002)
    steps = round((high - low) / np.diff(spectrum.frequency).max())
    edges = np.linspace(low, high, min(max(steps, 1), _BANDS) + 1)
    shares = np.diff(area_below(spectrum.frequency, spectrum.density, edges)) / spectrum.variance
    rows = [
        (figure(start, 3), figure(end, 3), f"{share:.1%}", bar(round(share / shares.max(), 2)))
        for start, end, share in zip(edges[:-1], edges[1:], shares, strict=True)
    ]
    return grid(["Hz from", "to", "of variance", ""], rows, [""])


def _response(rao: RAO, unit: str, result: Spectra) -> Iterator[str]:
    assert rao.coherence is not None
    name = str(result.input_channel)
    low, high = _span(result.average[name], 0.01)
    inside = np.flatnonzero((rao.frequency >= low) & (rao.frequency <= high))
    rows = [
        (
            figure(rao.frequency[i], 3),
            figure(abs(rao.amplitude[i])),
            f"{round(np.angle(rao.amplitude[i], deg=True))}",
            f"{rao.coherence[i]:.2f}",
        )
        for i in inside[:: max(math.ceil(len(inside) / _BANDS), 1)]
    ]
    yield paragraph(f"Response to {name}, where that has its energy (--table rao gives it all):")
    yield grid(["Hz", f"amplitude {unit}".strip(), "phase deg", "coherence"], rows)


def _spectrum_columns(spectrum: Spectrum) -> dict[str, Any]:
    return {"frequency_hz": spectrum.frequency, "density_per_hz": spectrum.density}


def _rao_columns(rao: RAO) -> dict[str, Any]:
    return {
        "frequency_hz": rao.frequency,
        "amplitude": np.abs(rao.amplitude),
        "phase_deg": np.angle(rao.amplitude, deg=True),
        "coherence": rao.coherence,
    }


def _rao_unit(result: Spectra, rao: RAO) -> str:
    below = result.average[str(result.input_channel)].unit
    below = below if metres_in(below) == 1 else "m"
    return f"{rao.unit or '?'}/{below}" if below else rao.unit


def as_csv(result: Spectra, table: str) -> str:
    if table == "records":
        return serialise(result.records, "csv")
    if table == "spectrum":
        parts = [
            {**_spectrum_columns(spectrum), "channel": name, "unit": spectrum.unit}
            for name, spectrum in result.average.items()
        ]
    else:
        parts = [
            {**_rao_columns(rao), "channel": name, "unit": _rao_unit(result, rao)}
            for name, rao in result.rao.items()
        ]
    return serialise(pd.concat(map(pd.DataFrame, parts), ignore_index=True), "csv")


def as_json(result: Spectra) -> str:
    def listed(columns: Mapping[str, Any]) -> dict[str, Any]:
        return {name: values.tolist() for name, values in columns.items()}

    def channel(name: str, spectrum: Spectrum) -> dict[str, Any]:
        values = {each: getattr(spectrum, each) for each in PARAMETERS}
        rao = result.rao.get(name)
        unit = rao and _rao_unit(result, rao)
        return {
            "channel": name,
            "unit": spectrum.unit,
            **{each: None if math.isnan(value) else value for each, value in values.items()},
            "spectrum": listed(_spectrum_columns(spectrum)),
            "rao": rao and {"unit": unit, **listed(_rao_columns(rao))},
        }

    document = {
        "format": "shipstat-spectra",
        "format_version": FORMAT_VERSION,
        "shipstat_version": __version__,
        "settings": result.settings,
        "channels": [channel(name, spectrum) for name, spectrum in result.average.items()],
        "records": json.loads(serialise(result.records, "json"))["records"],
    }
    return json.dumps(document, allow_nan=False, default=str)
