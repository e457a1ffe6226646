"""Selects records by plain comparisons, such as speed>3. Nothing is evaluated."""

import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import DataError, SettingError
from .columns import Columns
from .weather import cell_name

REASON = "not selected"

_SIGNS: dict[str, Callable[[Any, Any], Any]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "==": operator.eq,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}
_COMPARISON = re.compile(rf"([^<>=]+?)({'|'.join(_SIGNS)})([^<>=]*)")
_SHOWN_VALUES = 8


@dataclass(frozen=True)
class Comparison:
    text: str
    name: str
    sign: str
    value: str


def comparisons(where: str | Sequence[str] | None) -> list[Comparison]:
    if where is None:
        return []
    found = []
    for text in where if isinstance(where, list | tuple) else [where]:
        match = _COMPARISON.fullmatch(text) if isinstance(text, str) else None
        if not match or not match[1].strip():
            raise SettingError(
                f"`where` takes a comparison such as speed>3 or status=sea, not {text!r:.80}. "
                "Give each comparison by itself. In a shell, put it in quotes."
            )
        name, value = (re.sub(r"^(['\"])(.*)\1$", r"\2", match[k].strip()) for k in (1, 3))
        found.append(Comparison(match[0], name, match[2], value))
    return found


def selected(
    found: Columns, where: str | Sequence[str] | None, warn: Callable[[str], None]
) -> NDArray[np.bool_]:
    """The rows for which every comparison holds."""
    chosen = np.ones(len(found.table), bool)
    for comparison in (each := comparisons(where)):
        label = found.named(comparison.name, "where")
        cells, value = _comparable(found.table[label], comparison)
        known = cells.notna().to_numpy()
        holds = known & _SIGNS[comparison.sign](cells, value).to_numpy(bool, na_value=False)
        if not holds.any():
            raise DataError(
                f"No record has {comparison.text}. Column {label!r} {_held(cells)}. Change `where`."
            )
        if isinstance(value, str) and value:
            known = known & ((cells != "") | (comparison.sign == "!=")).to_numpy()
            if comparison.sign == "!=" and holds.all():
                warn(f"{comparison.text} leaves out no record. Column {label!r} {_held(cells)}.")
        if not known.all():
            warn(
                f"{np.sum(~known):,} of the table's rows have no value in {label!r}, so `where` "
                "leaves them out. If the ship was at sea then, fill them in."
            )
        chosen &= holds
    if not chosen.any():
        texts = " and ".join(comparison.text for comparison in each)
        raise DataError(f"No record has {texts} at once. Leave one of them out of `where`.")
    return chosen


def _comparable(cells: "pd.Series[Any]", c: Comparison) -> tuple["pd.Series[Any]", Any]:
    """The cells and the value as numbers, as times, or as text in which case does not count."""
    is_ordered = c.sign[0] in "<>"
    if cells.dtype.kind == "M":
        is_day = re.fullmatch(r"\d{4}-\d\d-\d\d", c.value)  # which stands for all of its hours
        moment = _time(c, getattr(cells.dtype, "tz", None), cells.name)
        return cells.dt.normalize() if is_day else cells, moment
    if cells.dtype.kind == "m":
        cells = cells.dt.total_seconds()
    if cells.dtype.kind in "iuf":
        number = pd.to_numeric(c.value, errors="coerce")
        if np.isnan(number):
            raise SettingError(
                f"Column {cells.name!r} holds numbers, but `where` compares it with {c.value!r}. "
                "Write the number alone, with a point for decimals."
            )
        return cells, float(number)
    words = cells.astype(object).map(cell_name)
    if not is_ordered:
        return words.str.casefold(), c.value.casefold()
    given = words.where(words != "")
    if re.match(r"\d{4}-\d\d", c.value):
        read = pd.to_datetime(given, utc=True, format="ISO8601", errors="coerce")
    else:
        read = pd.to_numeric(given, errors="coerce")
    if (unread := (read.isna() & given.notna()).to_numpy()).any():
        raise DataError(
            f"Row {unread.argmax() + 1} of column {cells.name!r} is {words[unread].iloc[0]!r}, so "
            f"`where` cannot test {c.text}. Correct it, or compare text with = or !=."
        )
    return _comparable(read, c)


def _time(c: Comparison, zone: Any, label: Any) -> pd.Timestamp:
    moment = pd.to_datetime(c.value, format="ISO8601", errors="coerce")
    if pd.isna(moment):
        raise SettingError(
            f"Column {label!r} holds times, but `where` compares it with {c.value!r}. "
            "Write a time as 2024-01-31 or 2024-01-31 12:00."
        )
    if moment.tz is None:
        return moment.tz_localize(zone, ambiguous=True, nonexistent="shift_forward")
    if zone is None:
        raise SettingError(f"Column {label!r} has no time zone. Leave it out of {c.text} too.")
    return moment


def _held(cells: "pd.Series[Any]") -> str:
    if cells.isna().all():
        return "is empty"
    if cells.dtype.kind in "iufM":
        return f"runs from {cell_name(cells.min())} to {cell_name(cells.max())}"
    values = cells.unique().tolist()
    return f"holds {', '.join(map(repr, values[:_SHOWN_VALUES]))}" + ", …" * (
        len(values) > _SHOWN_VALUES
    )
