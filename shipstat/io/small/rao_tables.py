"""Reads an RAO from a table. docs/spectra.md describes the forms."""

import math
import os
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ... import _checks, _units
from ...errors import DataError, SettingError, ShipstatWarning
from ...models.arguments import Floats
from ...spectra.rao import RAO, metres_in
from ..limits import MOST_VALUE
from ..table import Notify
from .matrices import Sheet, name_of, number_in, sheet_of, unit_of
from .sheets import open_small
from .solvers import SPEED_UNITS, RaoTable, solver_table

# What a label may hold to state each unit, between characters that are not letters.
_FREQUENCY_UNITS = {
    "Hz": r"hz|hertz",
    "rad/s": r"rad(?:ians?)?(?: ?/ ?|[ _]per[ _]|[ _*·])?s(?:ec(?:ond)?)?",
    "s": r"period|(?<=[\[(])s(?:ec)?(?=[\])])|^t_s",
}
_ANGLE_UNITS = {"deg": r"deg(?:rees?)?|°", "rad": r"rad(?:ians?)?"}
_FREQUENCY = r"(?:wave |angular |encounter )?(?:freq\w*|omega|period|[fwωt]e?)(?: .*)?"
_HEADING = r"(?:wave )?(?:heading|direction|dir|beta|β|mu|μ)(?: .*)?"
_SIZE = r"amplitude|ampl?|magnitude|mag|modulus|abs"
_AMPLITUDE = rf"(?:.* |rao\w*)?(?:{_SIZE})(?: .*)?|rao"
_PHASE = r"(?:.* |rao\w*)?phase(?: .*)?"
_PARTS = rf"{_SIZE}|phase|re|real|im|imag|imaginary"
_MODE = r"dof|mode|motion|response name|component"
_RESPONSE_UNIT = re.compile(r"[\[(]([^\[\]()]+/(?:[cm]?m|ft|in|deg|rad))[\])]", re.IGNORECASE)
_PRODUCT = re.compile(r"[.*· ]")  # as in N.m, which is Nm
_ENCOUNTER = re.compile(r"encounter|^(?:omega|[fwωt]) ?e\b")


def read_rao(
    path: str | os.PathLike[str],
    *,
    frequency_unit: Literal["Hz", "rad/s", "s"] | None = None,
    heading_unit: Literal["deg", "rad"] | None = None,
    head_seas: Literal[0, 180] | None = None,
    unit: str | None = None,
    decimal: str | None = None,
    response: str | None = None,
) -> RAO:
    """Read an RAO from a table, into hertz and degrees with 0 for head seas.

    The table is a matrix with a row for each frequency and a column for each heading, or has
    named columns: a frequency, an amplitude, and perhaps a heading and a phase. Amplitudes may be
    complex. No unit is guessed from the numbers. HydroStar's and Nemoh's files are read too.

    Parameters
    ----------
    path : path
        Text or an Excel workbook, perhaps gzipped.
    frequency_unit : {"Hz", "rad/s", "s"}, optional
        Needed unless the header states it. "s" is for a column of wave periods.
    heading_unit : {"deg", "rad"}, optional
        Likewise, for a table with headings.
    head_seas : {0, 180}, optional
        The table's heading for head seas, in degrees. It is needed if there are headings, but
        HydroStar's is 180.
    unit : str, optional
        The response's, if the header does not give it as in ``amplitude [MPa/m]``.
    decimal : {".", ","}, optional
        The decimal mark, where the file could be read both ways.
    response : str, optional
        Which to read, such as "heave", if the table has several.
    """
    stated = {"frequency_unit": frequency_unit, "heading_unit": heading_unit, "unit": unit}
    return rao_in(Path(path), head_seas=head_seas, decimal=decimal, response=response, **stated)[0]


def rao_in(
    path: Path, *, head_seas: int | None, decimal: str | None, response: str | None, **units: Any
) -> tuple[RAO, int | None]:
    """`read_rao`, and the heading of head seas, which the format may tell."""
    if head_seas not in (None, 0, 180):
        raise SettingError(f"`head_seas` must be 0 or 180, not {head_seas!r}.")
    if decimal is not None:
        _checks.one_of("decimal", decimal, (".", ","))
    notes: list[str] = []
    with open_small(path) as small:
        mark = "." if small.is_workbook else decimal
        table = small.parsed(
            lambda lines: solver_table(lines, notes.append) or RaoTable(sheet_of(lines, mark)),
            notes.append,
        )
        if head_seas is None:
            head_seas = table.head_seas
        elif table.head_seas not in (None, head_seas):
            notes.append(
                f"`head_seas` is {head_seas}, but this format has head seas at {table.head_seas}° "
                "if the bow points along x. Leave it out unless the model points the other way."
            )
        sheet, speed = _at_one_speed(_with_one_frequency(table.sheet), notes.append)
        sheet = sheet if response is None else _of_response(sheet, str(response))
        rao = _rao(sheet, head_seas, notes.append, table.speed if speed is None else speed, **units)
    for note in notes:
        warnings.warn(f"{path}: {note}", ShipstatWarning, stacklevel=3)
    return rao, head_seas


def _rao(
    sheet: Sheet,
    head_seas: int | None,
    notify: Notify,
    speed: float | None,
    *,
    frequency_unit: str | None,
    heading_unit: str | None,
    unit: str | None,
) -> RAO:
    labels = [number_in(label) for label in sheet.header[1:]]
    is_matrix = bool(labels) and None not in labels
    # A column called "RAO 3" or "eta_5" is a response, and no heading.
    words = [re.search(r"[^\W\d]", _less(label, _ANGLE_UNITS)) for label in sheet.header[1:]]
    if all(words) and (len(labels) == 1 or {*labels} <= {1, 2, 3, 4, 5, 6}):
        is_matrix = False
    along = 0 if is_matrix else sheet.find(_FREQUENCY) or 0
    across = None if is_matrix else sheet.find(_HEADING)
    frequency = _hertz(sheet, along, frequency_unit)
    coherence = heading = None
    if is_matrix:
        stated = "".join(_RESPONSE_UNIT.findall(sheet.header[0])[:1])
        said = _less(_RESPONSE_UNIT.sub("", " ".join(sheet.header)), _FREQUENCY_UNITS)
        heading = _degrees(np.array(labels), said, heading_unit, head_seas)
        amplitude = np.column_stack([sheet.values(c + 1) for c in range(len(labels))])
    else:
        amplitude, stated = _amplitude(sheet, {along, across}, notify)
        if across is not None:
            each = _degrees(sheet.numbers(across), sheet.header[across], heading_unit, head_seas)
            frequency, heading, amplitude = _as_matrix(sheet, frequency, each, amplitude)
        elif (column := sheet.find("coherence")) is not None:
            coherence = sheet.numbers(column)
    unit, scale = _response_unit(stated, unit or "")
    values = scale * (amplitude if amplitude.imag.any() else amplitude.real)
    return RAO(frequency, values, heading=heading, unit=unit, coherence=coherence, speed=speed)


def _named(sheet: Sheet, pattern: str) -> list[int]:
    return [c for c, label in enumerate(sheet.header) if re.fullmatch(pattern, name_of(label))]


def _without(sheet: Sheet, columns: list[int]) -> Sheet:
    return sheet.with_columns([c for c in range(len(sheet.header)) if c not in columns])


def _with_one_frequency(sheet: Sheet) -> Sheet:
    """Programs write the period beside the frequency, and that of encounter too."""
    names = {c: sheet.header[c] for c in _named(sheet, _FREQUENCY)}
    stated = [c for c, label in names.items() if len(_stated(label, _FREQUENCY_UNITS)) == 1]
    met = [c for c, label in names.items() if _ENCOUNTER.search(name_of(label))]
    if not (own := [c for c in stated if c not in met]):
        return sheet
    bare = _named(sheet, r"(?:wave )?(?:freq(?:uency)?|omega|period)")
    # Rounding may have made two values of a column alike.
    best = max(own, key=lambda c: len({row[c] for row in sheet.rows}))
    return _without(sheet, [c for c in (*stated, *met, *bare) if c != best])


def _at_one_speed(sheet: Sheet, notify: Notify) -> tuple[Sheet, float | None]:
    """Less any column of the ship's speed; and that speed in m/s, if its unit is stated."""
    if (column := sheet.find(r"(?:ship |vessel |forward )?speed(?: kn\w*| kts?)?")) is None:
        return sheet, None
    label, speeds = sheet.header[column], np.unique(sheet.numbers(column))
    if len(speeds) > 1:
        raise DataError(f"Column {label!r} has {len(speeds)} speeds. Keep the rows of one.")
    size = SPEED_UNITS.get((unit_of(label) or name_of(label).split()[-1]).lower())
    if size is None and speeds[0]:
        notify(f"Column {label!r} is not in kn or m/s, so it is not used. Give `speed`.")
    return _without(sheet, [column]), None if size is None else float(speeds[0] * size)


def _of_response(sheet: Sheet, response: str) -> Sheet:
    """The rows or the columns of one response, with the frequency and the heading."""
    wanted = name_of(response)
    if (column := sheet.find(_MODE)) is not None:
        modes = [name_of(row[column]) for row in sheet.rows]
        if not (kept := [k for k, mode in enumerate(modes) if mode == wanted]):
            raise _no_response(response, list(dict.fromkeys(modes)))
        rows, lines = [sheet.rows[k] for k in kept], [sheet.lines[k] for k in kept]
        return _without(Sheet(sheet.header, rows, lines, sheet.decimal), [column])
    shared = [*(_named(sheet, _FREQUENCY)[:1] or [0]), *_named(sheet, _HEADING)]
    others = {c: label for c, label in enumerate(sheet.header) if c not in shared}
    is_own = re.compile(
        rf"(?:rao ?)?{re.escape(wanted)} ?(?:rao ?)?(?:{_PARTS})?|(?:{_PARTS}) {re.escape(wanted)}"
    )
    own = [c for c, label in others.items() if label == response]
    if not (own := own or [c for c, label in others.items() if is_own.fullmatch(name_of(label))]):
        raise _no_response(response, list(others.values()))
    return sheet.with_columns(shared + own)


def _no_response(response: str, names: list[str]) -> SettingError:
    return SettingError(f"`response` is {response!r}, but the table has {names!r:.300}.")


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])")


def _less(label: str, units: Mapping[str, str]) -> str:
    return _word("|".join(units.values())).sub("", label.lower())


def _stated(label: str, units: Mapping[str, str]) -> list[str]:
    return [unit for unit, pattern in units.items() if _word(pattern).search(label.lower())]


def _settled(option: str, given: str | None, label: str, units: Mapping[str, str]) -> str:
    """The unit that the header states or the option gives. They may not differ."""
    stated = _stated(label, units)
    if given is None and len(stated) != 1:
        *others, last = units
        raise SettingError(
            f"The header does not say whether each {option.removesuffix('_unit')} is in "
            f"{', '.join(others)} or {last}. Give `{option}`."
        )
    if given is not None and _checks.one_of(option, given, units) not in (stated or units):
        raise SettingError(f"`{option}` is {given}, but the header says {stated[0]}. Mend one.")
    return given or stated[0]


def _hertz(sheet: Sheet, column: int, given: str | None) -> Floats:
    label = sheet.header[column]
    if _ENCOUNTER.search(name_of(label)):
        raise DataError(f"{label!r} is of encounter. Give the RAO over the waves' own frequency.")
    if re.fullmatch(_HEADING, name_of(label)):
        raise DataError("The rows are headings. Transpose the table, so that they are frequencies.")
    unit = _settled("frequency_unit", given, label, _FREQUENCY_UNITS)
    values = sheet.numbers(column)
    if (bad := values <= 1 / MOST_VALUE if unit == "s" else values < 0).any():
        raise DataError(
            f"Line {sheet.lines[bad.argmax()]} has {values[bad][0]:g} {unit}, which no wave has. "
            "Remove the line."
        )
    return 1 / values if unit == "s" else values / (math.tau if unit == "rad/s" else 1)


def _degrees(values: Floats, label: str, given: str | None, head_seas: int | None) -> Floats:
    if _settled("heading_unit", given, label, _ANGLE_UNITS) == "rad":
        if (largest := np.abs(values).max()) > 6.3:
            raise SettingError(f"A heading of {largest:g} is not in radians. Check `heading_unit`.")
        values = np.degrees(values)
    if head_seas is None:
        raise SettingError(
            "Programs differ in whether head seas are 0° or 180°, and the table cannot say. "
            "Give `head_seas`."
        )
    return values - head_seas


def _amplitude(sheet: Sheet, taken: set[int | None], notify: Notify) -> tuple[NDArray[Any], str]:
    """The amplitudes in a table of named columns, and their unit."""
    modes = {row[c] for c in _named(sheet, _MODE) for row in sheet.rows}
    if len(several := sorted(modes) or [sheet.header[c] for c in _named(sheet, _AMPLITUDE)]) > 1:
        raise DataError(
            f"The table has the responses {several!r:.300}. Choose one with `response`."
        )
    taken = taken | {*_named(sheet, _MODE)}
    real = sheet.find(r"(?:.* )?re(?:al)?(?: .*)?")
    imaginary = sheet.find(r"(?:.* )?im(?:ag\w*)?(?: .*)?")
    phases, units, column = _named(sheet, _PHASE), sheet.find("unit"), sheet.find(_AMPLITUDE)
    phase = phases[0] if len(phases) == 1 else None
    if column is None and real is not None and imaginary is not None:
        return sheet.numbers(real) + 1j * sheet.numbers(imaginary), unit_of(sheet.header[real])
    if column is None:
        others = set(range(len(sheet.header))) - taken - {*phases, units, real, imaginary}
        if len(others) != 1:
            raise DataError(
                f"Cannot tell the amplitude among the columns {sheet.header!r:.200}. Choose one "
                "with `response`, or name each column by its heading alone."
            )
        column = others.pop()
    values = sheet.values(column)
    if phase is not None and len(angle := _stated(sheet.header[phase], _ANGLE_UNITS)) == 1:
        values = values * np.exp(1j * sheet.numbers(phase) * (np.pi / 180 if "deg" in angle else 1))
    elif phase is not None:
        notify("The phase has no unit, and is left out. Spectra and long terms do not use it.")
    return values, unit_of(sheet.header[column]) if units is None else sheet.rows[0][units]


def _as_matrix(
    sheet: Sheet, frequency: Floats, heading: Floats, amplitude: NDArray[Any]
) -> tuple[Floats, Floats, NDArray[Any]]:
    frequencies, rows = np.unique(frequency, return_inverse=True)
    headings, columns = np.unique(heading, return_inverse=True)
    _, firsts = np.unique(rows * len(headings) + columns, return_index=True)
    if len(again := np.setdiff1d(np.arange(len(rows)), firsts)):
        raise DataError(
            f"Line {sheet.lines[again[0]]} repeats a frequency and heading. Keep the rows of one "
            "response at one speed."
        )
    if lacking := len(frequencies) * len(headings) - len(rows):
        raise DataError(
            f"Every heading needs the same {len(frequencies)} frequencies, but {lacking} rows are "
            "lacking. Add them."
        )
    return frequencies, headings, amplitude[firsts].reshape(len(frequencies), -1)


def _response_unit(stated: str, given: str) -> tuple[str, float]:
    """The response's unit, and the factor that makes its amplitude one for a metre of wave."""
    (unit, per), (given_unit, given_per) = _fraction(stated), _fraction(given)
    pairs = (unit, given_unit), (per, given_per)
    if any(a and b and _PRODUCT.sub("", a) != _PRODUCT.sub("", b) for a, b in pairs):
        raise SettingError(f"`unit` is {given}, but the header says {stated}. Mend one.")
    return unit or given_unit, 1 / metres_in(per or given_per)


def _fraction(stated: str) -> tuple[str, str]:
    """The units of the response and of the wave, each empty if it is not stated."""
    unit, _, per = (part.strip() for part in stated.rpartition("/"))
    per = per.lower()
    if unit and per in ("deg", "rad", "°", "ka"):
        raise DataError(
            f"The amplitude is in {stated}, so for a unit of wave slope. Give it for a metre of "
            "wave amplitude."
        )
    if not unit or per not in _units.units_of("length"):
        unit, per = stated, ""
    return "" if unit in ("-", "?") else unit, per
