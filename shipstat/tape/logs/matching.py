"""Finds the row of a logbook that belongs to each record. A row of -1 is none."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import DataError
from ...longterm.columns import Columns
from ...longterm.weather import cell_name
from ...models.arguments import Floats
from .times import Times

Rows = NDArray[np.intp]


def by_time(
    records: Columns, log: Columns, times: Times, tolerance: float, has_weather: NDArray[np.bool_]
) -> Rows:
    """An entry with weather goes before a nearer one without, such as a bare remark."""
    match = np.full(len(times.middle), -1)
    for mine, entries in _by_source(records, log):
        timed = entries[np.isfinite(times.start[entries])]
        if times.end is not None and (endless := timed[np.isnan(times.end[timed])]).size:
            raise DataError(f"Row {endless[0] + 1} of the logbook has no end. Fill it in.")
        for choice in (timed[has_weather[timed]], timed[~has_weather[timed]]):
            waiting = mine[(match[mine] < 0) & np.isfinite(times.middle[mine])]
            if len(choice) and len(waiting):
                order = choice[np.argsort(times.start[choice], kind="stable")]
                middle = times.middle[waiting]
                match[waiting] = (
                    _nearest(middle, times.start, order, tolerance)
                    if times.end is None
                    else _within(middle, times.start, times.end, order)
                )
    return match


def _nearest(middle: Floats, time: Floats, order: Rows, tolerance: float) -> Rows:
    distinct, first, count = np.unique(time[order], return_index=True, return_counts=True)
    nearest = np.searchsorted((distinct[1:] + distinct[:-1]) / 2, middle)
    near = np.abs(distinct[nearest] - middle) <= tolerance
    if (doubled := nearest[near & (count[nearest] > 1)]).size:
        raise _rivals(order[first[doubled[0]] :], "have the same time")
    return np.where(near, order[first[nearest]], -1)


def _within(middle: Floats, start: Floats, end: Floats, order: Rows) -> Rows:
    begun = np.searchsorted(start[order], middle, "right")
    covering = begun - np.searchsorted(np.sort(end[order]), middle, "right")
    if (doubled := middle[covering > 1]).size:
        raise _rivals(order[(start[order] <= doubled[0]) & (doubled[0] < end[order])], "overlap")
    # Of those begun, the one that covers the record is the last to end.
    latest = end[order] == np.maximum.accumulate(end[order])
    last_to_end = np.maximum.accumulate(np.where(latest, np.arange(len(order)), 0))
    return np.where(covering == 1, order[last_to_end[begun - 1]], -1)


def by_record(records: Columns, log: Columns) -> Rows:
    """A logbook with files and no numbers has one row for all of a file's records."""
    found, size = log.find("record"), len(records.table)
    if found is None and log.find("source") is None:
        raise log.absent("record")
    wanted, written = np.zeros(size), np.zeros(len(log.table))
    if found:
        own = Columns(records.table, roles={"record": ("record",)}).find("record")
        if own is None:
            raise DataError("The records have no column 'record' to match the logbook's numbers.")
        wanted, written = records.numbers(own.label), log.numbers(found.label)

    match, sources = np.full(size, -1), records.text("source")
    for mine, entries in _by_source(records, log):
        keys = pd.Series(entries, written[entries])
        keys = keys[keys.index.isin(wanted[mine]) & keys.index.notna()]
        if keys.index.has_duplicates:
            twice = keys.index[keys.index.duplicated()][0]
            raise _rivals(keys[keys.index == twice].to_numpy(), "are for the same record")
        match[mine] = keys.reindex(wanted[mine], fill_value=-1)

    pairs = pd.DataFrame({"row": match, "source": sources})[match >= 0].drop_duplicates()
    if not (shared := pairs[pairs.duplicated("row", keep=False)]).empty:
        row = shared["row"].iloc[0]
        one, other = shared["source"][shared["row"] == row].iloc[:2]
        raise DataError(
            f"Record {written[row]:g} is in both {one} and {other}. Add a column 'file' to the "
            "logbook to say which is meant, or join by time."
        )
    return match


def repeats(log: pd.DataFrame) -> NDArray[np.bool_]:
    """The rows that say again exactly what an earlier one said."""
    return np.asarray(log.astype(str).duplicated().to_numpy(bool))


def _by_source(records: Columns, log: Columns) -> Iterator[tuple[Rows, Rows]]:
    """The records of each file and the entries that name it; or all of both, if none is named."""
    fresh, found = ~repeats(log.table), log.find("source")
    if found is None:
        yield np.arange(len(records.table)), np.flatnonzero(fresh)
        return
    codes, sources = pd.factorize(records.text("source"))
    owners: dict[str, list[int]] = {}
    for code, source in enumerate(sources):
        for name in _names(source):
            owners.setdefault(name, []).append(code)
    exact = {source.replace("\\", "/"): [code] for code, source in enumerate(sources)}
    names = [cell_name(cell).replace("\\", "/") for cell in log.table[found.label]]
    named = np.full(len(names), -1)
    for row, name in enumerate(names):
        longer = (exact[end] for end in _endings(name) if end in exact)
        owner = exact.get(name) or owners.get(name) or next(longer, [-1])
        if len(owner) > 1:
            raise DataError(
                f"{name!r} in row {row + 1} of the logbook could be {sources[owner[0]]} or "
                f"{sources[owner[1]]}. Write more of its path."
            )
        named[row] = owner[0]
    if np.all(named < 0):
        if found.name == "source":  # of the observation, it seems
            yield np.arange(len(records.table)), np.flatnonzero(fresh)
        return
    for code in np.unique(named[named >= 0]):
        yield np.flatnonzero(codes == code), np.flatnonzero(fresh & (named == code))


def _endings(path: str) -> list[str]:
    parts = path.split("/")
    return ["/".join(parts[k:]) for k in range(len(parts))]


def _names(source: str) -> set[str]:
    """What a logbook may call a file: the end of its path, with or without its suffixes."""
    path = source.replace("\\", "/")
    dots = [k for k in range(path.rfind("/") + 2, len(path)) if path[k] == "."]
    return {name for k in (*dots[-2:], len(path)) for name in _endings(path[:k]) if name}


def _rivals(rows: NDArray[Any], fault: str) -> DataError:
    return DataError(
        f"Rows {rows[0] + 1} and {rows[1] + 1} of the logbook {fault}, but say different things. "
        "Correct or remove one."
    )
