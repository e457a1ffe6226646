"""Sorts the named arrays of a file into tables, each of arrays that share their times."""

import math
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...counting.samples import Column
from ...errors import DataError
from ..libraries import reporting_damage
from ..limits import check_columns
from ..table import Heading, Kind, Notify, Sizing, Table, make_headings, table_of_slices
from ..text.cells import kind_of_cells
from ..time.times import says_time
from .disk import picked

_RATE_NAME = re.compile(r"(?:fs|(?:sampl(?:e|ing))?rate|sampl(?:e|ing)freq(?:uency)?)(?:hz)?")
_STEP_NAMES = ("dt", "deltat", "timestep")
_PLAINLY_CHANNELS = 16  # a matrix with a side this short has its samples along the other


@dataclass(frozen=True)
class Variable:
    """An array in a file. `read` takes a slice for each axis, as NumPy does."""

    group: str
    name: str
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    read: Callable[[Any], Any]
    unit: str = ""
    rate: float | None = None
    rate_doubt: str = ""
    start: pd.Timestamp | None = None
    dimensions: tuple[str, ...] = ()  # the names of its axes, where the file has them
    labels: tuple[tuple[str, ...], ...] = ()  # likewise, the names along each axis
    field: str | None = None  # of the structured array that `read` gives
    clock: "Variable | None" = None  # its times, if neither a rate nor another array gives them

    @property
    def path(self) -> str:
        return f"{self.group}/{self.name}" if self.group else self.name


@dataclass(frozen=True)
class _Series:
    variable: Variable
    heading: Heading
    length: int
    is_time: bool
    axis: int
    column: int


def is_rate_name(path: str) -> bool:
    """Whether it names the rate, or the step of time."""
    return _letters(path) in _STEP_NAMES or bool(_RATE_NAME.fullmatch(_letters(path)))


def _letters(path: str) -> str:
    return re.sub(r"[\W_]", "", str(path).rpartition("/")[2].lower())


def named_rate(values: Mapping[str, Any]) -> tuple[float | None, str]:
    """The rate that one of these attributes or scalars gives by its name, and what to say of it."""
    found = {}
    for name in values:
        if is_rate_name(name):
            value = np.asarray(values[name])
            if value.size == 1 and value.dtype.kind in "iuf" and 0 < value.item() < math.inf:
                number = float(str(value.ravel()[0]))  # 1.28, even from a float32
                rate = 1 / number if _letters(name) in _STEP_NAMES else number
                found[float(f"{rate:.12g}")] = name
    if len(found) != 1:
        return None, ""
    rate, name = found.popitem()
    return (
        rate,
        f"By the file's {name!r}, the rate is {rate:g} Hz. Give `rate` if it is not.",
    )


def leave_out(path: str, reason: str, notify: Notify) -> None:
    notify(f"{path!r} is left out: {reason}.")


def fields_of(variable: Variable) -> list[Variable]:
    """A variable for each field of a structured array, or the variable itself."""
    return [
        replace(variable, group=variable.path, name=f, dtype=variable.dtype[f], field=f)
        for f in variable.dtype.names or ()
    ] or [variable]


def variable_tables(
    variables: Sequence[Variable],
    format: str,
    sizing: Sizing,
    notify: Notify,
    attributes: Mapping[str, Any] = {},
) -> list[Table]:
    """`attributes` are those of the file and its groups, by path."""
    arrays = [v for v in variables if math.prod(v.shape) != 1]
    uses = Counter(v.name for v in arrays)
    clocks = [v for v in arrays if math.prod(v.shape) == max(v.shape) and _is_time(v)]
    sets: dict[Hashable, list[_Series]] = {}
    width = 0
    for v in arrays:
        if (axis := _sample_axis(v, clocks, notify)) is not None:
            check_columns(width := width + math.prod(v.shape) // v.shape[axis])
            key = (v.shape[axis], v.group, v.dimensions[axis : axis + 1], v.rate, v.start, v.clock)
            sets.setdefault(key, []).extend(
                _series(v, axis, v.path if uses[v.name] > 1 else v.name)
            )

    alone = [each for each in sets.values() if all(series.is_time for series in each)]
    sampled = [
        each
        for each in sets.values()
        if any(not s.is_time and s.heading.kind == "number" for s in each)
    ]
    if not sampled:
        raise DataError("The file holds no array of samples.")
    for each in sets.values():
        if all(each is not other for other in sampled):
            for series in each:
                if not series.is_time:
                    leave_out(series.variable.path, "it holds text", notify)
    named = {**attributes} | {
        v.path: _columns(v, v.read((slice(0, 1),) * len(v.shape)), 0)[0]
        for v in variables
        if math.prod(v.shape) == 1 and v.dtype.kind in "iuf" and is_rate_name(v.name)
    }
    groups = Counter(each[0].variable.group for each in sampled)
    tables = []
    for each in sampled:
        v, rows = each[0].variable, each[0].length
        rate, doubt = v.rate, v.rate_doubt
        if rate is None and groups[v.group] == 1:
            own = {path: named[path] for path in named if path.rpartition("/")[0] == v.group}
            rate, doubt = named_rate(own or (named if len(sampled) == 1 else {}))
        if v.clock and not any(series.is_time for series in each):
            each = [*each, *_series(v.clock, 0, v.clock.name)]
        if not any(series.is_time for series in each):
            each = [*each, *_borrowed_time(v, [t for t in alone if t[0].length == rows], notify)]
            if alone and not any(series.is_time for series in each):
                leave_out(alone[0][0].variable.path, f"it is not the time of {v.path!r}", notify)
        tables.append(_table(each, format, sizing, rate=rate, rate_doubt=doubt, start=v.start))
    return tables


def _borrowed_time(v: Variable, options: list[list[_Series]], notify: Notify) -> list[_Series]:
    """A time of the right length that stands apart from any samples, if there is just one."""
    if len(options) != 1:
        return []
    clock = options[0][0].variable
    if clock.group != v.group:
        notify(f"{clock.path!r} is taken for the time of {v.path!r}, as they are equally long.")
    return options[0]


def _is_time(v: Variable) -> bool:
    return v.dtype.kind in "Mm" or says_time(make_headings([v.name], ["number"], [v.unit])[0])


def _sample_axis(v: Variable, clocks: list[Variable], notify: Notify) -> int | None:
    """The axis that a time runs along, or else the longer."""
    sides = sorted(size for size in v.shape if size != 1)
    if len(sides) > 2 or 0 in sides or v.dtype.kind not in "iufMmSUO":
        leave_out(v.path, f"an array of {v.dtype} with shape {v.shape} is no signal", notify)
        return None
    timed = {name for t in clocks for name in t.dimensions if name}
    for matches in (
        [name in timed or name.lower().endswith("time") for name in v.dimensions],
        [size in {max(t.shape) for t in clocks} for size in v.shape],
    ):
        if sum(matches) == 1 and v.shape[matches.index(True)] > 1:
            return matches.index(True)
    if len(sides) == 2 and sides[0] == sides[1]:
        leave_out(v.path, "it is square, so its samples could run either way", notify)
        return None
    if len(sides) == 2 and sides[0] > _PLAINLY_CHANNELS:
        notify(
            f"{v.path!r} is read as {sides[0]} channels of {sides[1]} samples. If it is the other "
            "way round, save a vector named time beside it."
        )
    return v.shape.index(sides[-1])


def _series(v: Variable, axis: int, name: str) -> Iterator[_Series]:
    width = math.prod(v.shape) // v.shape[axis]
    names = next((names for a, names in enumerate(v.labels) if a != axis and names), ())
    kinds: list[Kind] = ["number" if v.dtype.kind in "iuf" else "stamp"] * width
    if v.dtype.kind in "SUO":
        head = _columns(v, v.read(_index(v, axis, slice(0, min(200, v.shape[axis])))), axis)
        kinds = ["stamp" if kind_of_cells(cells) == "stamp" else "text" for cells in head]
    for c, kind in enumerate(kinds):
        if len(names) == len({*names}) == width:
            heading = Heading(f"{name}:{names[c]}", v.unit, names[c], kind)
        elif width > 1:
            heading = Heading(f"{name}:{c + 1}", v.unit, kind=kind)
        else:
            heading = replace(make_headings([name], [kind], [v.unit])[0], label=v.name)
        yield _Series(v, heading, v.shape[axis], kind == "stamp" or _is_time(v), axis, c)


def _index(v: Variable, axis: int, rows: slice) -> tuple[slice, ...]:
    return tuple(rows if a == axis else slice(0, size) for a, size in enumerate(v.shape))


def _columns(v: Variable, block: Any, axis: int) -> list[Column]:
    values = np.atleast_1d(block if v.field is None else block[v.field])
    columns = list(np.moveaxis(values, axis, -1).reshape(-1, values.shape[axis]))
    if v.dtype.kind not in "SUO":
        return columns
    return [np.array([as_text(cell) for cell in cells], dtype=object) for cells in columns]


def as_text(cell: Any) -> str:
    return cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)


def _table(series: list[_Series], format: str, sizing: Sizing, **stated: Any) -> Table:
    def read(rows: slice, wanted: Sequence[int]) -> list[Column]:
        """Each array is read once, however many of its columns or fields are wanted."""
        arrays: dict[int, list[int]] = {}
        for c in wanted:
            arrays.setdefault(id(series[c].variable.read), []).append(c)
        found: dict[int, Column] = {}
        with reporting_damage(format):
            for chosen in arrays.values():
                v, axis = series[chosen[0]].variable, series[chosen[0]].axis
                block = v.read(_index(v, axis, rows))
                if block.shape[axis] != rows.stop - rows.start:
                    raise ValueError("a channel has fewer samples than the file promises")
                if v.field is None:
                    columns = picked(_columns(v, block, axis), [series[c].column for c in chosen])
                else:
                    columns = [
                        _columns(series[c].variable, block, axis)[series[c].column].copy()
                        for c in chosen
                    ]
                found.update(zip(chosen, columns, strict=True))
        return [found[c] for c in wanted]

    uses = Counter(s.heading.name for s in series)
    headings = [
        replace(s.heading, name=s.variable.path) if uses[s.heading.name] > 1 else s.heading
        for s in series
    ]
    times = tuple(c for c, s in enumerate(series) if s.is_time)
    rows = sizing(len(series))
    return table_of_slices(headings, series[0].length, rows, read, times=times, **stated)
