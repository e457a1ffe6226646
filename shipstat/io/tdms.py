"""National Instruments' TDMS, read by npTDMS."""

import logging
import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..errors import DataError
from .libraries import optional
from .limits import check_claim
from .table import Notify, Table
from .variables import Variable, leave_out, variable_tables


def tdms_tables(path: Path, stack: ExitStack, notify: Notify) -> list[Table]:
    nptdms = optional("nptdms", "tdms")
    stack.enter_context(_logged_as_notices(notify))
    # Given a path, npTDMS would trust a .tdms_index file, which may be out of date.
    file = nptdms.TdmsFile.open(stack.enter_context(path.open("rb")))
    channels = [channel for group in file.groups() for channel in group.channels()]
    lengths = _whole_lengths(channels, file.file_status, notify)
    variables = []
    for channel in channels:
        if not (length := lengths[channel.path]):
            leave_out(f"{channel.group_name}/{channel.name}", "it has no samples", notify)
            continue
        check_claim(f"The channel {channel.name!r}", length, path.stat().st_size)
        properties = channel.properties
        step = properties.get("wf_increment")
        in_seconds = str(properties.get("wf_xunit_string", "")).lower() in ("", "s", "sec")
        is_timed = isinstance(step, int | float) and 0 < step < math.inf and in_seconds
        variables.append(
            Variable(
                channel.group_name,
                channel.name,
                (length,),
                np.dtype(channel.dtype),
                partial(_read, channel),
                str(properties.get("unit_string") or properties.get("NI_UnitDescription") or ""),
                float(f"{1 / step:.15g}") if is_timed else None,
                "The file's step of 1 s may only be LabVIEW's default. Give `rate` if it is."
                * (step == 1),
                _start(properties) if is_timed else None,
            )
        )
    return variable_tables(variables, "TDMS", notify)


def _read(channel: Any, index: Any) -> Any:
    if isinstance(index, tuple):
        return channel[0]
    return channel.read_data(index.start, index.stop - index.start)


def _start(properties: dict[str, Any]) -> pd.Timestamp | None:
    start = properties.get("wf_start_time")
    # A waveform with no clock starts at LabVIEW's zero, in 1904.
    if not isinstance(start, np.datetime64) or start < np.datetime64("1905"):
        return None
    offset = pd.Timedelta(seconds=properties.get("wf_start_offset", 0))
    return pd.Timestamp(start, tz="UTC") + offset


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

    def divert(record: logging.LogRecord) -> bool:
        message = record.getMessage()
        if record.levelno < logging.WARNING:
            return True
        if record.name == "nptdms.scaling":
            raise DataError(f"A channel cannot be scaled ({message}). Export the scaled values.")
        notify(f"npTDMS reports: {message}.")
        return False

    names = [name for name in logging.root.manager.loggerDict if name.startswith("nptdms.")]
    with ExitStack() as stack:
        for logger in map(logging.getLogger, names):
            logger.addFilter(divert)
            stack.callback(logger.removeFilter, divert)
        yield
