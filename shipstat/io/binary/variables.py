"""Sorts the named arrays of a file into tables, each of arrays that share their times."""

import math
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
from ..table import HEAD_ROWS, Heading, Kind, Notify, Sizing, Table, make_headings, table_of_slices
from ..text.cells import kind_of_cells
from ..time.headers import says_time
from .disk import picked
from .rates import group_rate, is_rate_name, named_rate, written

_PLAINLY_CHANNELS = 16  # a matrix with a side this short has its samples along the other
_FAR_SHORTER = 10  # times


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
    unpack: Callable[[Any], Any] | None = None  # turns what `read` gives into what is meant
    is_time: bool = False  # by the file's word, whatever its name
    is_utc: bool = False  # of dates
    home: str | None = None  # the group whose times it shares, if not its own

    @property
    def path(self) -> str:
        return f"{self.group}/{self.name}" if self.group else self.name


@dataclass(frozen=True, eq=False)
class _Series:
    variable: Variable
    heading: Heading
    length: int
    is_time: bool
    axis: int
    column: int


def leave_out(path: str, reason: str, notify: Notify) -> None:
    notify(f"{path!r} is left out: {reason}.")


def fields_of(variable: Variable) -> list[Variable]:
    """A variable for each field of a structured array, or the variable itself."""
    return [
        replace(variable, group=variable.path, name=f, dtype=variable.dtype[f], field=f)
        for f in variable.dtype.names or ()
    ] or [variable]


def is_aside(length: int, longest: int) -> bool:
    """Whether an array with no time is so short beside another that it holds settings."""
    return _FAR_SHORTER * length <= min(longest, HEAD_ROWS)


def variable_tables(
    variables: Sequence[Variable],
    format: str,
    sizing: Sizing,
    notify: Notify,
    attributes: Mapping[str, Any] = {},
) -> list[Table]:
    """`attributes` are those of the file and its groups, by path."""
    sets = _sets([v for v in variables if math.prod(v.shape) != 1], notify)
    sampled = []
    for each in sets:
        if any(not s.is_time and s.heading.kind == "number" for s in each):
            sampled.append(each)
        else:
            for series in each:
                if not series.is_time:
                    leave_out(series.variable.path, "it holds text", notify)
    if not sampled:
        raise DataError("The file holds no array of samples.")
    named = {**attributes} | {
        v.path: f"{written(_columns(v, v.read((slice(0, 1),) * len(v.shape)), 0)[0])} {v.unit}"
        for v in variables
        if math.prod(v.shape) == 1 and v.dtype.kind in "iufSUO" and is_rate_name(v.name)
    }
    longest = max(each[0].length for each in sampled)
    signals = [each for each in sampled if not is_aside(each[0].length, longest)]
    groups = Counter(each[0].variable.group for each in signals)
    tables = []
    for each in sampled:
        v, is_signal = each[0].variable, not is_aside(each[0].length, longest)
        if not _times(each):
            own = [*_series(v.clock, 0, v.clock.name)] if v.clock else []
            each = [*each, *(own or _borrowed_time(each[0], sets, notify if is_signal else None))]
        rate, doubt = v.rate, v.rate_doubt
        if rate is None and is_signal and groups[v.group] == 1:
            quiet = bool(_times(each))  # as the rate is then not needed
            stated = _stated_near(v.group, named, groups)
            rate, doubt = named_rate(stated, (lambda _: None) if quiet else notify)
        if rate is None and not _times(each):
            rate, doubt = group_rate(v.group)
        tables.append(_table(each, format, sizing, rate=rate, rate_doubt=doubt, start=v.start))
    return tables


def _sets(arrays: list[Variable], notify: Notify) -> list[list[_Series]]:
    uses = Counter(v.name for v in arrays)
    clocks = [v for v in arrays if math.prod(v.shape) == max(v.shape) and is_time(v)]
    sets: dict[Hashable, list[_Series]] = {}
    width = 0
    for v in arrays:
        if (axis := _sample_axis(v, clocks, notify)) is not None:
            check_columns(width := width + math.prod(v.shape) // v.shape[axis])
            along = v.dimensions[axis : axis + 1]
            home = v.group if v.home is None else v.home
            if any(along):  # a group sees the dimensions of those above it, and so their times
                timed = {t.group for t in clocks if t.dimensions == along}
                home = next((group for group in _upwards(home) if group in timed), home)
            key = (v.shape[axis], home, along, v.rate, v.start, v.clock)
            sets.setdefault(key, []).extend(
                _series(v, axis, v.path if uses[v.name] > 1 else v.name)
            )
    return [*sets.values()]


def _upwards(group: str) -> list[str]:
    """The group, and those that hold it."""
    return [group, *_upwards(group.rpartition("/")[0])] if group else [""]


def _times(series: list[_Series]) -> list[_Series]:
    return [each for each in series if each.is_time]


def _stated_near(group: str, named: Mapping[str, Any], groups: Counter[str]) -> dict[str, Any]:
    """The values of the group, or of the nearest above it that has no samples of its own."""
    for above in _upwards(group):
        if above != group and groups[above]:
            break
        if own := {path: named[path] for path in named if path.rpartition("/")[0] == above}:
            return own
    return {**named} if groups.total() == 1 else {}


def _borrowed_time(
    series: _Series, sets: list[list[_Series]], notify: Notify | None
) -> list[_Series]:
    """The one time of the right length in the nearest group above, or apart from any samples."""
    v = series.variable
    fitting = [each for each in sets if each[0].length == series.length and _times(each)]
    alone = [each for each in sets if _times(each) == each]
    above = [
        [each for each in fitting if _times(each)[0].variable.group == group]
        for group in _upwards(v.group)
    ]
    apart = [each for each in alone if each[0].length == series.length]
    # In its own group, a time with other samples has another rate, start or dimension.
    above[0] = [each for each in above[0] if each in apart]
    options = next(filter(None, [*above[: 1 if v.rate else None], apart]), [])
    if len(options) != 1:
        if alone and notify:
            leave_out(alone[0][0].variable.path, f"it is not the time of {v.path!r}", notify)
        return []
    times = _times(options[0])
    if (clock := times[0].variable).group != v.group and notify:
        notify(f"{clock.path!r} is taken for the time of {v.path!r}, as they are equally long.")
    return times


def is_time(v: Variable) -> bool:
    return (
        v.is_time
        or v.dtype.kind in "Mm"
        or says_time(make_headings([v.name], ["number"], [v.unit])[0])
    )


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
        yield _Series(v, heading, v.shape[axis], kind == "stamp" or is_time(v), axis, c)


def _index(v: Variable, axis: int, rows: slice) -> tuple[slice, ...]:
    return tuple(rows if a == axis else slice(0, size) for a, size in enumerate(v.shape))


def _columns(v: Variable, block: Any, axis: int) -> list[Column]:
    meant = v.unpack(block) if v.unpack else block if v.field is None else block[v.field]
    values = np.atleast_1d(meant)
    columns = list(np.moveaxis(values, axis, -1).reshape(-1, values.shape[axis]))
    if v.is_utc:
        return [pd.DatetimeIndex(column, tz="UTC").array for column in columns]
    if v.dtype.kind not in "SUO":
        return columns
    return [np.array([as_text(cell) for cell in cells], dtype=object) for cells in columns]


def as_text(cell: Any) -> str:
    """Bytes that are not UTF-8 come from Windows. h5py may pass them on as surrogates."""
    data = cell if isinstance(cell, bytes) else str(cell).encode(errors="surrogateescape")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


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
