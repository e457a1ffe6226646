"""What a file is understood to hold, found by reading it as `reduce` would."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ...counting.samples import native
from ...errors import ShipstatError
from ...io.formats import open_tables
from ...io.limits import block_rows
from ...io.recording import Block, Recording, check_file, recording_of, reopener, tables_with
from ...io.streams import is_standard_input
from ...io.table import Heading, Notify, Reading
from ..notices import Notices
from .timeline import Timeline


@dataclass
class Channel:
    heading: Heading
    present: int = 0
    least: float = np.nan
    most: float = np.nan


@dataclass
class Inspection:
    """Channels that share their times. With no `rate`, `problem` says why."""

    channels: list[Channel]
    time_column: str | None
    rows: int = 0
    rate: float | None = None
    problem: str = ""
    start: pd.Timestamp | None = None
    slots: int = 0  # rows, and the places of those that are lost
    gaps: int = 0
    lost: int = 0  # slots
    resets: int = 0
    first_gaps: list[tuple[int, int]] = field(default_factory=list)  # slot and length


def inspect_file(source: str, reading: Reading) -> tuple[str, list[Inspection]]:
    """The file's format, and each set of channels in it."""
    if not is_standard_input(source):
        check_file(Path(source))
    notices = Notices()
    notify = notices.about(source)
    try:
        with ExitStack() as stack:
            format, tables = open_tables(source, reading, block_rows(1), stack, notify)
            inspections = [
                _inspect(
                    recording_of(table, reading, notify, again=reopener(source, reading, number)),
                    reading.rate,
                    notify,
                )
                for number, table in enumerate(tables_with(tables, reading))
            ]
    except ShipstatError as error:
        raise type(error)(f"{source}: {error}") from None
    notices.warn(stacklevel=2)
    return format, inspections


def _inspect(recording: Recording, rate: float | None, notify: Notify) -> Inspection:
    clock = recording.clock
    found = Inspection(
        list(map(Channel, recording.channels)), clock.heading.name if clock else None
    )
    unreadable = []

    def tallied() -> Iterator[Block]:
        try:
            for block in recording.blocks:
                _tally(found, block)
                yield block
        except ShipstatError as error:
            unreadable.append(error)

    blocks = tallied()
    try:
        _follow(found, Timeline(replace(recording, blocks=blocks), rate, notify))
    except ShipstatError as error:
        found.problem = str(error)
        for _ in blocks:
            pass
    if unreadable:
        raise unreadable[0]
    found.start = recording.origin
    return found


def _tally(found: Inspection, block: Block) -> None:
    # A row with neither time nor samples is only an empty line.
    is_row = np.ones(len(block.columns[0]), bool) if block.time is None else np.isfinite(block.time)
    for channel, column in zip(found.channels, block.columns, strict=True):
        values = native(column)
        is_row |= (is_present := np.isfinite(values))
        if len(values := values[is_present]):
            channel.present += len(values)
            channel.least = float(np.fmin(channel.least, values.min()))
            channel.most = float(np.fmax(channel.most, values.max()))
    found.rows += int(is_row.sum())


def _follow(found: Inspection, timeline: Timeline) -> None:
    for span in timeline.spans(2**62):
        slots = np.arange(span.first, span.end) if span.slots is None else span.slots
        lost = np.diff(slots, prepend=found.slots - 1) - 1
        at = np.flatnonzero(lost)
        found.gaps += len(at)
        for i in at[: 5 - len(found.first_gaps)]:
            found.first_gaps.append((int(slots[i] - lost[i]), int(lost[i])))
        found.lost += int(lost.sum())
        found.resets += span.restarts
        found.slots = span.end
    found.rate = timeline.rate
