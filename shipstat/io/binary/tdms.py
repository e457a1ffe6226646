"""National Instruments' TDMS, read by npTDMS."""

import io
import logging
import math
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..._units import SECONDS
from ...errors import DataError
from ..libraries import optional
from ..limits import check_claim
from ..streams import Bounded
from ..table import Notify, Sizing, Table
from .segments import Change, channel_reader, property_changes
from .variables import Variable, leave_out, variable_tables

_TIMING = ("wf_start_time", "wf_start_offset")
_FIXED = ("wf_increment", "unit_string", "NI_Scale[", "NI_Scaling_Status", "NI_Number_Of_Scales")

_Breaks = tuple[tuple[int, float], ...]  # the row and the time at which each stretch starts


def tdms_tables(path: Path, sizing: Sizing, stack: ExitStack, notify: Notify) -> list[Table]:
    nptdms = optional("nptdms", "tdms")
    stack.enter_context(_logged_as_notices(notify))
    # Given a path, npTDMS would trust a .tdms_index file, which may be out of date.
    with Bounded(io.FileIO(path)) as stream:
        changes, end = property_changes(stream, (*_TIMING, *_FIXED))
    file = nptdms.TdmsFile.open(stack.enter_context(Bounded(io.FileIO(path))))
    if end < path.stat().st_size:
        notify("The last segment is cut short before its samples, and is left out.")
    channels = [channel for group in file.groups() for channel in group.channels()]
    lengths = _whole_lengths(channels, file.file_status, notify)
    clock = cache(_clock)  # so that channels with the same pauses share one
    variables = []
    for channel in channels:
        if not (length := lengths[channel.path]):
            leave_out(f"{channel.group_name}/{channel.name}", "it has no samples", notify)
            continue
        check_claim(f"The channel {channel.name!r}", length, path.stat().st_size)
        own = [c for c in changes.get(channel.path, []) if c.row < length or not c.replaces]
        _check_fixed(channel.name, own)
        properties = channel.properties
        unit = str(properties.get("unit_string") or properties.get("NI_UnitDescription") or "")
        read = channel_reader(path, channel)
        variable = Variable(
            channel.group_name, channel.name, (length,), np.dtype(channel.dtype), read, unit
        )
        step = properties.get("wf_increment")
        seconds = SECONDS.get(str(properties.get("wf_xunit_string", "")).lower() or "s")
        if seconds and isinstance(step, int | float) and 0 < step < math.inf:
            step *= seconds
            start, stamps = _stamps(own, seconds)
            breaks = _breaks(stamps, step)
            doubt = "The file's step of 1 s may only be LabVIEW's default. Give `rate` if it is."
            variable = replace(
                variable,
                rate=float(f"{1 / step:.15g}"),
                rate_doubt=doubt * (step == 1),
                start=start,
                clock=clock(breaks, step, length) if len(breaks) > 1 else None,
            )
        variables.append(variable)
    return variable_tables(variables, "TDMS", sizing, notify)


def _check_fixed(name: str, changes: list[Change]) -> None:
    """npTDMS would apply a property's last value to all the samples."""
    for change in changes:
        if change.row and change.replaces and change.key.startswith(_FIXED):
            raise DataError(
                f"The {change.key} of {name!r} changes after {change.row:,} samples. Split the "
                "file there, or log each setting to a file of its own."
            )


def _stamps(changes: list[Change], unit: float) -> tuple[pd.Timestamp | None, dict[int, float]]:
    """The first row's clock time, and the seconds from it at each row where time is restated."""
    zero, time, offset = None, 0.0, 0.0
    stamps = {0: 0.0}
    for change in changes:
        if change.key == "wf_start_time" and hasattr(change.value, "as_datetime64"):
            stamp = change.value.as_datetime64()
            zero = stamp if zero is None or not change.row else zero
            time = float((stamp - zero) / np.timedelta64(1, "s"))
        elif change.key == "wf_start_offset" and isinstance(change.value, int | float):
            offset = change.value * unit
        else:
            continue
        if change.replaces or not change.row:
            stamps[change.row] = time + offset
        elif len(stamps) == 1:  # stated late, and so of the first row
            stamps[0] = time + offset
    start = None
    # A waveform with no clock starts at LabVIEW's zero, in 1904.
    if zero is not None and zero >= np.datetime64("1905"):
        start = pd.Timestamp(zero, tz="UTC") + pd.Timedelta(seconds=stamps[0])
    return start, {row: seconds - stamps[0] for row, seconds in stamps.items()}


def _breaks(stamps: dict[int, float], step: float) -> _Breaks:
    """The stamps that do not follow from the one before."""
    rows, times = np.array([*stamps]), np.array([*stamps.values()])
    spans = np.diff(rows) * step
    late = np.diff(times) - spans
    # A computer's stamps jitter. Those that come a little early show by how much.
    jitter = -late[late > -np.minimum(spans / 2, 0.1)].min(initial=0)
    keep = np.append(True, np.abs(late) > max(step / 2, 2 * jitter))
    return tuple(zip(rows[keep].tolist(), times[keep].tolist(), strict=True))


def _clock(breaks: _Breaks, step: float, length: int) -> Variable:
    firsts, times = map(np.array, zip(*breaks, strict=True))

    def read(index: tuple[slice]) -> Any:
        rows = np.arange(index[0].start, index[0].stop)
        stretch = np.searchsorted(firsts, rows, side="right") - 1
        return times[stretch] + (rows - firsts[stretch]) * step

    return Variable("", "time", (length,), np.dtype(float), read, "s")


def _whole_lengths(channels: list[Any], status: Any, notify: Notify) -> dict[str, int]:
    """Each channel's length, less any samples that its fellows lost where the file was cut."""
    lengths = {channel.path: len(channel) for channel in channels}
    last = status.channel_statuses or {}
    if not status.incomplete_final_segment and all(
        each.read_length == each.expected_length for each in last.values()
    ):
        return lengths
    notify("The last segment is cut short. It is read as far as all its channels reach.")
    fellows: dict[tuple[str, int], list[str]] = {}
    for channel in channels:
        if each := last.get(channel.path):
            meant = len(channel) - each.read_length + each.expected_length
            fellows.setdefault((channel.group_name, meant), []).append(channel.path)
    for paths in fellows.values():
        lengths |= dict.fromkeys(paths, min(lengths[path] for path in paths))
    return lengths


@contextmanager
def _logged_as_notices(notify: Notify) -> Iterator[None]:
    """npTDMS prints its doubts and reads on, even past a scale that it cannot apply."""
    reader = threading.get_ident()

    def divert(record: logging.LogRecord) -> bool:
        message = record.getMessage()
        if record.levelno < logging.WARNING or threading.get_ident() != reader:
            return True
        if record.name == "nptdms.scaling":
            raise DataError(f"A channel cannot be scaled ({message}). Export the scaled values.")
        if not message.startswith("Last segment"):  # which is told in our own words
            notify(f"npTDMS reports: {message}.")
        return False

    names = [name for name in logging.root.manager.loggerDict if name.startswith("nptdms.")]
    with ExitStack() as stack:
        for logger in map(logging.getLogger, names):
            logger.addFilter(divert)
            stack.callback(logger.removeFilter, divert)
        yield
