"""Reads a wave climate: a series of sea states, or a scatter diagram. Only its heights are used."""

import dataclasses
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..._units import GRAVITY
from ...errors import DataError, SettingError
from ...longterm.climate import Climate
from ...longterm.columns import Columns, unit_in
from ...longterm.heights import Heights, read_heights
from ...longterm.ranking import Ranking
from ...longterm.risk import YEAR
from ...longterm.scatter import ScatterDiagram, built_in, title_of
from ...longterm.schedule import time_stood_for
from ...longterm.timing import clock
from ...models.arguments import Floats
from ..recording import check_file, is_path
from ..table import Notify
from .frames import read_frame
from .matrices import name_of, number_in, open_sheet
from .scatter_tables import HEIGHT, PERIOD, TIME, WEIGHT, is_matrix, matrix_cells, stated_kinds

_OVER_TZ = {"tz": 1.0, "te": 1.2, "tp": 1.4}  # each period in a Pierson-Moskowitz sea
_USUAL_STEP = 3 * 3600.0  # of a series with no times
_MOST_CELLS = 5000  # of a scatter diagram; a longer table is a series
_RARE = 4e-4  # of the time: about 3 hours in a year
_PEAK_ROWS, _LONE = 4, 1.5  # the highest of a series is seldom so many times its fourth highest
_OTHER_MEASURES = r".*(?:wind|dir|heading|lat|lon).*"


def read_climate(source: Any, **reading: Any) -> Climate:
    """`reading` has the options of `read_frame`.

    Heights that make no sense give a climate with a `fault`. What cannot be read is an error.
    """
    if isinstance(source, Climate):
        return source
    notes: list[str] = []
    if diagram := built_in(source):
        found = _of_diagram(diagram, title_of(source))
    elif isinstance(source, ScatterDiagram):
        found = _of_diagram(source, "the scatter diagram given")
    elif isinstance(source, pd.DataFrame):
        found = _of_table(source, "the sea states given", notes.append)
    elif is_path(source):
        found = _of_file(Path(source), notes.append, **reading)
    else:
        raise SettingError(
            "`climate` must be a path, a DataFrame of sea states, a ScatterDiagram, 'iacs' or "
            f"'iacs-2', not {type(source).__name__}."
        )
    notes += _doubts_of_tail(found)
    return dataclasses.replace(found, notes=tuple(f"In the climate: {note}" for note in notes))


def _doubts_of_tail(climate: Climate) -> Iterator[str]:
    """The highest seas set the result, and are the first to be wrong or to be rounded away."""
    metres, shares = climate.heights.metres[climate.shares > 0], climate.shares[climate.shares > 0]
    if climate.fault:
        return
    top = float(metres.max())
    if math.isnan(climate.years):
        if (share := shares[metres == top].sum() / shares.sum()) > _RARE:
            yield (
                f"Its highest class, {top:.3g} m, holds {100 * share:.2g} % of the time. Rarer "
                "seas seem to be rounded away, so the result is likely too low. Give the counts "
                "with more digits, or a series."
            )
    elif len(metres) > _PEAK_ROWS and top > _LONE * (rest := np.sort(metres)[-_PEAK_ROWS]):
        yield (
            f"The highest sea, {top:.3g} m, stands far above the others, which reach about "
            f"{rest:.3g} m. It sets the result, so remove it if it is a fault."
        )


def _of_diagram(diagram: ScatterDiagram, name: str) -> Climate:
    heights, shares = Heights(diagram.height, True, "Hs"), diagram.probability
    tz = diagram.period / _OVER_TZ[diagram.period_kind]
    return Climate(name, heights, shares, _steepness(diagram.height, tz, shares))


def _of_file(
    path: Path, notify: Notify, decimal: str | None = None, date_order: str | None = None
) -> Climate:
    if not path.exists() and str(path).lower().startswith("iacs"):
        raise SettingError(f"There is no file {path}. The built-in climates are iacs and iacs-2.")
    check_file(path)
    try:
        with open_sheet(path, decimal, lambda _: None, most_lines=100) as head:
            has_classes = is_matrix(head.header)
    except DataError:
        has_classes = False  # the other reader takes more kinds of table, or says what is wrong
    if has_classes:
        with open_sheet(path, decimal, notify) as sheet:
            metres, periods, weights = (cells.ravel() for cells in matrix_cells(sheet, notify))
        period = " ".join(stated_kinds(" ".join(sheet.header[:2]))[:1]) or "period"
        table = pd.DataFrame({"Hs": metres, period: periods, "count": weights})
    else:
        table = read_frame(path, decimal, notify, date_order=date_order)
    try:
        return _of_table(table, str(path), notify)
    except DataError as error:
        raise DataError(f"{path}: {error}") from None


def _of_table(table: pd.DataFrame, name: str, notify: Notify) -> Climate:
    if isinstance(table.index, pd.DatetimeIndex) and "time" not in table:
        table = table.rename_axis("time").reset_index()
    found = Columns(table)
    if sum(number_in(str(label)) is not None for label in table.columns[1:]) > 1:
        raise DataError(
            "The climate seems to be a matrix of heights and periods. Give that as a "
            "ScatterDiagram, or as a file in which each column but the first is named by a number."
        )
    height = _find(found, rf"(?:{HEIGHT})(?: (?:m|ft|cm))?")
    if height is None:
        raise DataError(
            f"The climate has no wave height; its columns are {found.listed()}. Name one 'Hs'."
        )
    try:
        heights = read_heights(table[height], unit_in(height))
    except DataError as error:
        nothing = np.empty(0)
        return Climate(name, Heights(nothing, False, ""), nothing, fault=f"In the climate: {error}")
    known = np.isfinite(heights.metres)
    shares, years = _shares(found, known, height, notify)
    if not (heights.metres[known] * shares).any():
        raise DataError(f"The climate holds no waves in column {height!r}. Fill it in.")
    if known.mean() < 0.9:
        notify(
            f"{1 - known.mean():.0%} of the rows have no wave height, and are left out. If they "
            "are storms, the result is too low."
        )
    heights = dataclasses.replace(heights, metres=heights.metres[known])
    tz = _periods(found)[known]
    return Climate(name, heights, shares, _steepness(heights.metres, tz, shares), years)


def _matching(found: Columns, pattern: str) -> list[Any]:
    return [label for label in found.table if re.fullmatch(pattern, name_of(str(label)))]


def _find(found: Columns, pattern: str) -> Any:
    labels = _matching(found, pattern)
    if len(labels) > 1:
        raise DataError(
            f"In the climate, either {labels[0]!r} or {labels[1]!r} may be meant. Keep one of them."
        )
    return labels[0] if labels else None


def _shares(found: Columns, known: Any, height: Any, notify: Notify) -> tuple[Floats, float]:
    """Of the rows that have a height; and the years that they cover, if they are a series."""
    table = found.table
    is_timed = bool(_matching(found, TIME) or found.candidates("time"))
    # With a date, a column such as "hour" is part of the time.
    if (weight := _find(found, WEIGHT.replace("|hour", "") if is_timed else WEIGHT)) is not None:
        return np.nan_to_num(found.numbers(weight))[known], math.nan
    time = clock(found, [])[known] if len(found.candidates("time")) == 1 else np.full(1, np.nan)
    if np.isfinite(time).all() and len(np.unique(time)) > 1:
        order, seconds = np.argsort(time, kind="stable"), np.empty(len(time))
        seconds[order] = time_stood_for(time[order], np.zeros(len(time)))
        return seconds, float(seconds.sum() / YEAR)

    understood = [height, *_matching(found, rf"(?:{PERIOD})(?: s)?|{_OTHER_MEASURES}")]
    others = [label for label in table.select_dtypes("number") if label not in understood]
    if others and len(table) < _MOST_CELLS and not is_timed:
        raise DataError(
            f"Column {others[0]!r} of the climate may or may not say how common each sea state "
            "is. If it does, name it 'count'; if not, remove it or add the time."
        )
    if known.sum() < _MOST_CELLS:
        notify("No column gives a count or a time, so the rows are taken as 3 hours apart.")
    return np.ones(known.sum()), float(known.sum() * _USUAL_STEP / YEAR)


def _periods(found: Columns) -> Floats:
    """As zero-crossing periods, or NaN."""
    for label in _matching(found, rf"(?:{PERIOD})(?: s)?")[:1]:
        periods = pd.to_numeric(found.table[label], errors="coerce")
        kind = next(iter(stated_kinds(str(label))), "tz")
        return np.asarray(periods.to_numpy(np.float64, na_value=np.nan) / _OVER_TZ[kind])
    return np.full(len(found.table), np.nan)


def _steepness(metres: Floats, tz: Floats, shares: Floats) -> float:
    if not (known := (tz > 0.1) & (tz < 100) & (shares > 0)).any():
        return math.nan
    steepness = math.tau * metres[known] / (GRAVITY * tz[known] ** 2)
    return Ranking(steepness, shares[known]).at(0.1)
