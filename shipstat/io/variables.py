"""Sorts the named arrays of a file into tables, each of arrays that share their times."""

import math
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..counting.samples import Column
from ..errors import DataError
from .cells import kind_of_cells
from .libraries import reporting_damage
from .limits import block_rows, check_columns
from .table import HEAD_ROWS, Heading, Kind, Notify, Table, make_headings
from .times import says_time

_RATE_NAME = re.compile(r"(?:fs|(?:sampl(?:e|ing))?rate|sampl(?:e|ing)freq(?:uency)?)(?:hz)?")


@dataclass(frozen=True)
class Variable:
    """An array in a file. `read` takes an index, as NumPy does."""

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

    @property
    def path(self) -> str:
        return f"{self.group}/{self.name}" if self.group else self.name


@dataclass(frozen=True)
class _Series:
    variable: Variable
    heading: Heading
    length: int
    is_time: bool
    read: Callable[[slice], Column]


def named_rate(values: Mapping[str, Any]) -> tuple[float | None, str]:
    """The rate that one of these attributes or scalars gives by its name, and what to say of it."""
    found = {}
    for name in values:
        if _RATE_NAME.fullmatch(re.sub(r"[\W_]", "", str(name).rpartition("/")[2].lower())):
            value = np.asarray(values[name])
            if value.size == 1 and value.dtype.kind in "iuf" and 0 < value.item() < math.inf:
                found[float(value.item())] = name
    if len(found) != 1:
        return None, ""
    rate, name = found.popitem()
    return (
        rate,
        f"The file's {name!r} is taken for the rate, {rate:g} Hz. Give `rate` if it is not.",
    )


def leave_out(path: str, reason: str, notify: Notify) -> None:
    notify(f"{path!r} is left out: {reason}.")


def fields_of(variable: Variable) -> list[Variable]:
    """A variable for each field of a structured array, or the variable itself."""

    def read(field: str, index: Any) -> Any:
        return variable.read(index)[field]

    return [
        replace(
            variable, group=variable.path, name=f, dtype=variable.dtype[f], read=partial(read, f)
        )
        for f in variable.dtype.names or ()
    ] or [variable]


def variable_tables(
    variables: Sequence[Variable], format: str, notify: Notify, attributes: Mapping[str, Any] = {}
) -> list[Table]:
    arrays = [v for v in variables if math.prod(v.shape) != 1]
    uses = Counter(v.name for v in arrays)
    clocks = [v for v in arrays if math.prod(v.shape) == max(v.shape) and _is_time(v)]
    sets: dict[Hashable, list[_Series]] = {}
    width = 0
    for v in arrays:
        if (axis := _sample_axis(v, clocks, notify)) is not None:
            check_columns(width := width + math.prod(v.shape) // v.shape[axis])
            key = (v.shape[axis], v.group, v.dimensions[axis : axis + 1], v.rate, v.start)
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
    scalars = {
        v.path: v.read((0,) * len(v.shape))
        for v in variables
        if math.prod(v.shape) == 1 and v.dtype.kind in "iuf"
    }
    tables = []
    for each in sampled:
        v, rows = each[0].variable, each[0].length
        rate, doubt = v.rate, v.rate_doubt
        if rate is None and len(sampled) == 1:
            rate, doubt = named_rate({**attributes, **scalars})
        if not any(series.is_time for series in each):
            each = [*each, *_borrowed_time(v, [t for t in alone if t[0].length == rows], notify)]
            if alone and not any(series.is_time for series in each):
                leave_out(alone[0][0].variable.path, f"it is not the time of {v.path!r}", notify)
        tables.append(
            replace(_table(each, rows, format), rate=rate, rate_doubt=doubt, start=v.start)
        )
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
    if len(v.shape) > 2 or 0 in v.shape or v.dtype.kind not in "iufMmSUO":
        leave_out(v.path, f"an array of {v.dtype} with shape {v.shape} is no signal", notify)
        return None
    for matches in (
        [name in {d for t in clocks for d in t.dimensions if d} for name in v.dimensions],
        [size in {max(t.shape) for t in clocks} for size in v.shape],
        [size == max(v.shape) for size in v.shape],
    ):
        if sum(matches) == 1:
            return matches.index(True)
    leave_out(v.path, "it is square, so its samples could run either way", notify)
    return None


def _series(v: Variable, axis: int, name: str) -> Iterator[_Series]:
    def read(column: int, rows: slice) -> Column:
        values = v.read(rows if len(v.shape) == 1 else (rows, column)[:: -1 if axis else 1])
        if v.dtype.kind not in "SUO":
            return values
        text = [c.decode(errors="replace") if isinstance(c, bytes) else str(c) for c in values]
        return np.array(text, dtype=object)

    width = math.prod(v.shape) // v.shape[axis]
    for c in range(width):
        kind: Kind = "number" if v.dtype.kind in "iuf" else "stamp"
        if v.dtype.kind in "SUO" and kind_of_cells(read(c, slice(0, 200))) != "stamp":
            kind = "text"
        if width > 1:
            heading = Heading(f"{name}:{c + 1}", v.unit, kind=kind)
        else:
            heading = replace(make_headings([name], [kind], [v.unit])[0], label=v.name)
        yield _Series(v, heading, v.shape[axis], kind == "stamp" or _is_time(v), partial(read, c))


def _table(series: list[_Series], length: int, format: str) -> Table:
    def read(wanted: Sequence[int], first: int, count: int) -> list[Column]:
        with reporting_damage(format):
            columns = [series[c].read(slice(first, min(first + count, length))) for c in wanted]
            if any(len(column) != min(count, length - first) for column in columns):
                raise ValueError("a channel has fewer samples than the file promises")
        return columns

    def blocks(wanted: Sequence[int]) -> Iterator[list[Column]]:
        for first in range(0, length, rows := block_rows(len(wanted))):
            yield read(wanted, first, rows)

    uses = Counter(s.heading.name for s in series)
    return Table(
        [
            replace(s.heading, name=s.variable.path) if uses[s.heading.name] > 1 else s.heading
            for s in series
        ],
        read(range(len(series)), 0, HEAD_ROWS),
        blocks,
        times=tuple(c for c, s in enumerate(series) if s.is_time),
    )
