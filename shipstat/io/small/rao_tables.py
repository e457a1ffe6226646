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
from .matrices import Sheet, name_of, number_in, open_sheet, unit_of

# What a label may hold to state each unit, between characters that are not letters.
_FREQUENCY_UNITS = {
    "Hz": r"hz|hertz",
    "rad/s": r"rad(?:ians?)?(?: ?/ ?|[ _]per[ _]|[ _*·])?s(?:ec(?:ond)?)?",
    "s": r"period|(?<=[\[(])s(?:ec)?(?=[\])])|^t_s",
}
_ANGLE_UNITS = {"deg": r"deg(?:rees?)?|°", "rad": r"rad(?:ians?)?"}
_FREQUENCY = r"(?:wave |angular |encounter )?(?:freq\w*|omega|period|[fwωt]e?)(?: .*)?"
_HEADING = r"(?:wave )?(?:heading|direction|dir|beta|β|mu|μ)(?: .*)?"
_AMPLITUDE = r"(?:.* )?(?:amplitude|ampl?|magnitude|modulus|abs)(?: .*)?|rao"
_RESPONSE_UNIT = re.compile(r"[\[(]([^\[\]()]+/(?:[cm]?m|ft|in|deg|rad))[\])]", re.IGNORECASE)
_ENCOUNTER = re.compile(r"encounter|^(?:omega|[fwωt]) ?e\b")


def read_rao(
    path: str | os.PathLike[str],
    *,
    frequency_unit: Literal["Hz", "rad/s", "s"] | None = None,
    heading_unit: Literal["deg", "rad"] | None = None,
    head_seas: Literal[0, 180] | None = None,
    unit: str | None = None,
    decimal: str | None = None,
) -> RAO:
    """Read an RAO from a table, into hertz and degrees with 0 for head seas.

    The table is a matrix with a row for each frequency and a column for each heading, or has
    named columns: a frequency, an amplitude, and perhaps a heading and a phase. Amplitudes may be
    complex. No unit is guessed from the numbers.

    Parameters
    ----------
    path : path
        Text or an Excel workbook, perhaps gzipped.
    frequency_unit : {"Hz", "rad/s", "s"}, optional
        Needed unless the header states it. "s" is for a column of wave periods.
    heading_unit : {"deg", "rad"}, optional
        Likewise, for a table with headings.
    head_seas : {0, 180}, optional
        The table's heading for head seas, in degrees. It is needed if there are headings.
    unit : str, optional
        The response's, if the header does not give it as in ``amplitude [MPa/m]``.
    decimal : {".", ","}, optional
        The decimal mark, where the file could be read both ways.
    """
    if head_seas not in (None, 0, 180):
        raise SettingError(f"`head_seas` must be 0 or 180, not {head_seas!r}.")
    notes: list[str] = []
    with open_sheet(Path(path), decimal, notes.append) as sheet:
        labels = [number_in(label) for label in sheet.header[1:]]
        is_matrix = bool(labels) and None not in labels
        # One column called "RAO 3" or "eta_5" is a response, and no heading.
        if len(labels) == 1 and re.search(r"[^\W\d]", _less(sheet.header[1], _ANGLE_UNITS)):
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
            amplitude, stated = _amplitude(sheet, {along, across}, notes.append)
            if across is not None:
                each = _degrees(
                    sheet.numbers(across), sheet.header[across], heading_unit, head_seas
                )
                frequency, heading, amplitude = _as_matrix(sheet, frequency, each, amplitude)
            elif (column := sheet.find("coherence")) is not None:
                coherence = sheet.numbers(column)
        unit, scale = _response_unit(stated, unit or "")
        values = scale * (amplitude if amplitude.imag.any() else amplitude.real)
        rao = RAO(frequency, values, heading=heading, unit=unit, coherence=coherence)
    for note in notes:
        warnings.warn(f"{path}: {note}", ShipstatWarning, stacklevel=2)
    return rao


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
    real, imaginary = sheet.find(r"re(?:al)?(?: .*)?"), sheet.find(r"im(?:ag\w*)?(?: .*)?")
    phase, units = sheet.find(r"(?:.* )?phase(?: .*)?"), sheet.find("unit")
    column = sheet.find(_AMPLITUDE)
    if column is None and real is not None and imaginary is not None:
        return sheet.numbers(real) + 1j * sheet.numbers(imaginary), unit_of(sheet.header[real])
    if column is None:
        others = set(range(len(sheet.header))) - taken - {phase, units, real, imaginary}
        if len(others) != 1:
            raise DataError(
                f"Cannot tell the amplitude among the columns {sheet.header!r:.200}. Name it "
                "'amplitude', or name each column by its heading alone."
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
    if any(a and b and a != b for a, b in ((unit, given_unit), (per, given_per))):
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
