"""Reads a scatter diagram, or a series of sea states, from a table."""

import os
import re
import warnings
from pathlib import Path

import numpy as np

from ... import _checks, _units
from ...errors import DataError, SettingError, ShipstatWarning
from ...longterm.scatter import PERIODS, PeriodKind, ScatterDiagram
from ...models.arguments import Floats
from ..table import Notify
from ..text.cells import MISSING, is_number, is_stamp
from .matrices import Sheet, name_of, number_in, open_sheet, unit_of

HEIGHT = r"hs|hm0|hsig|h1/3|swh|wvht|vhm0|(?:significant |sig\.? )?(?:wave )?height"
_PERIODS = {
    "tz": r"tz|t02|tm02|vtm02|(?:mean )?zero (?:up ?|down ?)?crossing(?: wave)? period",
    "tp": r"tp|dpd|vtpk|(?:spectral )?peak(?: wave)? period",
    "te": r"te|t0m1|vtm10|energy period",
}
PERIOD = "|".join([*_PERIODS.values(), r"t|(?:wave )?period"])
WEIGHT = (
    r"(?:count|occurr?ence|observation|hour|weight|share|fraction)s?|number|n|p|prob(?:ability)?"
    r"|percent(?:age)?|%|frequency"
)
TIME = r"time|date|datetime|timestamp|year|yy(?:yy)?"


def read_scatter(
    path: str | os.PathLike[str],
    *,
    period_kind: PeriodKind | None = None,
    decimal: str | None = None,
) -> ScatterDiagram:
    """Read a scatter diagram from a table.

    The table is a matrix of wave height by period; or has columns of height, period and count; or
    has columns of height and period alone, as a series, which `ScatterDiagram.from_series` bins.
    Heights are metres unless the header says otherwise. docs/spectra.md lists the names.

    Parameters
    ----------
    path : path
        Text or an Excel workbook, perhaps gzipped.
    period_kind : {"tz", "tp", "te"}, optional
        The zero-crossing, peak or energy period. It is needed unless the header says which.
    decimal : {".", ","}, optional
        The decimal mark, where the file could be read both ways.
    """
    notes: list[str] = []
    with open_sheet(Path(path), decimal, notes.append) as sheet:
        if is_matrix(sheet.header):
            kind = _kind(" ".join(sheet.header[:2]), period_kind)
            scatter = ScatterDiagram(*matrix_cells(sheet, notes.append), period_kind=kind)
        else:
            scatter = _from_columns(sheet, period_kind, notes.append)
    for note in notes:
        warnings.warn(f"{path}: {note}", ShipstatWarning, stacklevel=2)
    return scatter


def _search(pattern: str, label: str) -> re.Match[str] | None:
    return re.search(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.sub("[_-]", " ", label.lower()))


def stated_kinds(label: str) -> list[PeriodKind]:
    return [kind for kind in PERIODS if _search(_PERIODS[kind], label)]


def _kind(label: str, given: PeriodKind | None) -> PeriodKind:
    stated = stated_kinds(label)
    if given is None and len(stated) != 1:
        raise SettingError(
            "The header does not say whether the period is the zero-crossing period (tz), the "
            "peak period (tp) or the energy period (te). Give `period_kind`."
        )
    if given is not None and _checks.one_of("period_kind", given, PERIODS) not in (
        stated or PERIODS
    ):
        raise SettingError(f"`period_kind` is {given}, but the header says {stated[0]}. Mend one.")
    return given or stated[0]


def _metres(heights: Floats, label: str) -> Floats:
    unit = _search("ft|feet|cm|mm", label)
    return heights * float(_units.convert(1, unit[0].replace("feet", "ft") if unit else "m", "m"))


def is_matrix(header: list[str]) -> bool:
    return len(header) > 1 and None not in map(number_in, header[1:])


def matrix_cells(sheet: Sheet, notify: Notify) -> tuple[Floats, Floats, Floats]:
    """Each cell's height in metres, period and weight."""
    labels = " ".join(sheet.header[:2])  # the corner names the rows first
    classes = np.array([number_in(label) for label in sheet.header[1:]], np.float64)
    height, period = _search(HEIGHT, labels), _search(PERIOD, labels)
    weights = np.column_stack([sheet.numbers(c + 1, empty=0) for c in range(len(classes))])
    rows, columns = np.broadcast_arrays(sheet.numbers(0)[:, None], classes)
    if height and period:
        rows, columns = (rows, columns) if height.start() < period.start() else (columns, rows)
    else:
        notify("The rows are read as wave heights and the columns as periods. 'Hs/Tz' says so.")
    for values in (sheet.numbers(0), classes):
        if len(np.unique(values)) < len(values):
            raise DataError("A class of height or period stands twice. Keep one diagram in a file.")
    return _metres(rows, labels), columns, weights


def _from_columns(sheet: Sheet, given: PeriodKind | None, notify: Notify) -> ScatterDiagram:
    height = sheet.find(rf"(?:{HEIGHT})(?: (?:m|ft|cm))?")
    period = None
    for pattern in (_PERIODS.get(given or "tz", ""), PERIOD):
        period = sheet.find(rf"(?:{pattern})(?: s)?") if period is None else period
    if height is None or period is None:
        raise DataError(
            f"Found no wave height and period among the columns {sheet.header!r:.200}. Name them "
            "'Hs' and 'Tz' or 'Tp', or name each column of a matrix by its period."
        )
    kind = _kind(sheet.header[period], given)
    if unit_of(sheet.header[period]).lower() not in ("", "s", "sec", "seconds"):
        raise DataError(f"{sheet.header[period]!r} must be in seconds.")
    timed = any(re.fullmatch(TIME, name_of(label)) for label in sheet.header)
    timed = timed or any(map(is_stamp, sheet.rows[0]))
    # With a date, a column such as "hour" is part of the time.
    weight = sheet.find(WEIGHT.replace("|hour", "") if timed else WEIGHT)
    empty = np.nan if weight is None else None
    heights = _metres(sheet.numbers(height, empty=empty), sheet.header[height])
    periods = sheet.numbers(period, empty=empty)
    if weight is not None:
        return ScatterDiagram(heights, periods, sheet.numbers(weight, empty=0), period_kind=kind)

    for c, (label, cell) in enumerate(zip(sheet.header, sheet.rows[0], strict=True)):
        if (
            label
            and not timed
            and c not in (height, period)
            and (is_number(cell) or cell in MISSING)
        ):
            raise DataError(
                f"Column {label!r} may or may not say how common each sea state is. If it does, "
                "name it 'count'; if the rows are a series, remove it or add their time."
            )
    known = ~np.isnan(heights) & ~np.isnan(periods) & (periods != 0)
    scatter = ScatterDiagram.from_series(heights[known], periods[known], period_kind=kind)
    if not known.all():
        notify(
            f"{(~known).sum():,} observations, {1 - known.mean():.1%} of them, lack a height "
            "or a period and are left out."
        )
    if not timed:
        notify("There is no column of counts, so each row is taken as one observation.")
    return scatter
