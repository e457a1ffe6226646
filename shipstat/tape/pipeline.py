"""From recordings to one row for each record and channel."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from ..counting.encoding import Counting
from ..errors import ShipstatError
from ..io.limits import MOST_RECORD_SAMPLES
from ..io.recording import open_recording
from .notices import Notices
from .quality import add_notices
from .records import Record, cut
from .rows import Source, make_table
from .settings import Settings, checked_settings, record_length
from .sources import named_sources
from .timeline import Span, Timeline
from .workers import Workers, start_workers


def reduce(
    source: Any,
    *,
    rate: float | None = None,
    record: float = 1800.0,
    band: tuple[float, float] | None = None,
    threshold: float = 0.0,
    count: Counting = "up",
    bin_width: float | None = None,
    workers: int = 1,
    channel: str | int | Iterable[str | int] | None = None,
    time_column: str | int | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    missing: float | Iterable[float] | None = None,
    raw_type: str | None = None,
    raw_channels: int | None = None,
) -> pd.DataFrame:
    """Cut recordings into records, and reduce each to cycles and level counts.

    Parameters
    ----------
    source : array_like, Series, DataFrame, path, or several paths
        One signal, or samples × channels. docs/formats.md lists the kinds of file. A folder
        stands for the recordings in it, and the string ``"-"`` for standard input.
    rate : float, optional
        Samples a second. It is needed unless the file or a time column gives it, and overrules
        both.
    record : float
        The length of a record, in seconds.
    band : (float, float), optional
        Keep only this band, in Hz, with `band_pass` run forward and back. With no band,
        nothing is filtered and each record is counted about its own mean.
    threshold : float
        The half-width of a dead band against noise, in the signal's unit.
    count : {"up", "down", "half"}
        The counting convention, as in `encode`.
    bin_width : float, optional
        The width of the 16 levels. By default, the smallest power of two that holds each
        record's largest range; `sum_levels` merges these exactly.
    workers : int
        Threads. The result does not depend on their number.
    channel : name or list of names, optional
        The columns to reduce; by default, all that hold samples. Columns with no header are
        named 1, 2, …
    time_column : name, optional
        The column that holds time, where its header does not show it.
    decimal : {".", ","}, optional
        A text file's decimal mark, where the file could be read both ways.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year, where a date such as 01/02/2024 does not show it.
    missing : float or list of floats, optional
        Values that stand for missing data, such as -9999.
    raw_type : str, optional
        Read the files as bare interleaved samples of this type, such as ``"int16"`` or
        ``"float32"``. They are little-endian unless it ends in ``be``.
    raw_channels : int, optional
        The number of channels in such files.

    Returns
    -------
    DataFrame
        One row for each record and channel. Its columns do not depend on the data, and a row
        depends on its own record alone. docs/reduction.md describes them.

    Warns
    -----
    ShipstatWarning
        For noise, gaps, a band that removes most of the variance, and any reading of a file
        that should be checked.

    Examples
    --------
    >>> time = np.arange(72_000) / 20
    >>> table = reduce(5 + np.sin(2 * np.pi * time / 10 + 1), rate=20)
    >>> table[["record", "cycles", "period", "rms_range", "signal_mean"]].round(3)
       record  cycles  period  rms_range  signal_mean
    0       1     179    10.0        2.0          5.0
    1       2     179    10.0        2.0          5.0
    """
    settings = checked_settings(
        rate=rate,
        record=record,
        band=band,
        threshold=threshold,
        count=count,
        bin_width=bin_width,
        channel=channel,
        time_column=time_column,
        decimal=decimal,
        date_order=date_order,
        missing=missing,
        raw_type=raw_type,
        raw_channels=raw_channels,
    )
    notices = Notices()
    sources = []
    with start_workers(settings, _checks.whole("workers", workers, most=1024)) as pool:
        for name, each, remark in named_sources(source, notices):
            try:
                sources.append(_read(name, each, settings, pool, notices))
            except ShipstatError as error:
                raise type(error)(f"{name}: {error}{remark}" if name else str(error)) from None
        summaries = pool.results()
    table = make_table(sources, summaries, settings)
    add_notices(table, summaries, notices)
    notices.warn(stacklevel=2)
    return table


def _read(name: str, data: Any, settings: Settings, pool: Workers, notices: Notices) -> Source:
    """Hand a source's records to the workers, and return where they lie."""
    notify = notices.about(name)
    with open_recording(data, settings.tape.reading, notify) as recording:
        timeline = Timeline(recording, settings.tape.reading.rate, notify)
        length = record_length(settings.tape.record, timeline.rate)
        pool.set_rate(timeline.rate)
        source = Source(name, recording.channels, timeline.rate)
        most = MOST_RECORD_SAMPLES // len(source.channels) if name else 2**63
        for record in cut(timeline.spans(length), length, most):
            origin = recording.origin
            time = record.time(timeline.rate) if recording.clock else record.start / timeline.rate
            source.starts.append(record.start)
            source.lengths.append(record.end - record.start)
            source.start_times.append(
                None
                if origin is None or time is None
                else (origin + pd.Timedelta(microseconds=round(time * 1e6))).round("us")
            )
            pool.add(record)
    if not source.starts:
        # With no samples at all there is still a flagged row, for the channel not to vanish.
        nothing = Span([np.array([np.nan])] * len(source.channels), 0)
        source.starts.append(0)
        source.lengths.append(0)
        source.start_times.append(None)
        pool.add(Record(0, 1, [nothing]))
    return source
