"""From recordings to one row for each record and channel."""

from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any, Literal, cast

import pandas as pd

from ..._checks import unless_set
from ...counting.encoding import Counting
from ..engine.runner import run
from ..settings.options import Amounts, SettingsFile, checked_settings
from ..settings.period import Instant
from ..settings.running import split_running
from .analysis import Reduction

_RECORD, _THRESHOLD, _COUNT = unless_set(1800.0), unless_set(0.0), cast(Counting, unless_set("up"))


def reduce(
    source: Any,
    *,
    rate: float | None = None,
    record: float = _RECORD,
    band: tuple[float, float] | None = None,
    threshold: float = _THRESHOLD,
    count: Counting = _COUNT,
    bin_width: float | None = None,
    workers: int = 1,
    channel: str | int | Iterable[str | int] | None = None,
    time_column: str | int | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    missing: float | Iterable[float] | None = None,
    raw_type: str | None = None,
    raw_channels: int | None = None,
    align: bool | None = None,
    join: bool | None = None,
    factor: Amounts | None = None,
    bending: tuple[str | int, str | int] | None = None,
    preamble: tuple[float, float] | None = None,
    calibration: Amounts | None = None,
    despike: bool | None = None,
    slam_band: tuple[float, float] | None = None,
    slam_mask: float | None = None,
    logbook: Any = None,
    settings: SettingsFile | None = None,
    executor: Executor | None = None,
    recursive: bool = False,
    errors: Literal["raise", "skip"] = "raise",
    unit: str | None = None,
    skip_faulty: bool | None = None,
    bridge: float | str | None = None,
    resample: float | None = None,
    start: Instant | None = None,
    end: Instant | None = None,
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
        Threads; or, with an `executor`, how many workers it has, so that a large file is split
        between them. The result does not depend on their number.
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
    align : bool, optional
        Start records on the clock: half-hour records on the hour and the half hour.
    join : bool, optional
        Take the files, in the order given, as one recording, so that records span them.
    factor : number, text, or a mapping of them by channel, optional
        Gauge factors. Text such as ``"0.206 MPa"`` also gives the channel a new unit.
    bending : (name, name), optional
        The port and starboard gauges, from which come the channels ``vertical`` and ``lateral``.
    preamble : (float, float), optional
        The seconds of electrical zero, and then of calibration pulses, with which a record may
        open. They are left out. With `calibration`, it is (60, 60) by default.
    calibration : number, text, or a mapping of them by channel, optional
        The true size of those pulses, such as ``"0.5 g"``, which gives each record its scale.
    despike : bool, optional
        Replace spikes by interpolation, and count them in ``spikes_removed``.
    slam_band : (float, float), optional
        With `slam_mask`, adds the columns that `slams` gives for each record.
    slam_mask : float, optional
        The least peak-to-trough size of a slam in that band.
    logbook : DataFrame or path, optional
        Gives each record its weather, as `join_logbook` does by default.
    settings : path or mapping, optional
        A TOML file of these options, also for single channels. Those given here overrule it.
    executor : concurrent.futures.Executor, optional
        Runs the files, in processes or on a cluster. Data in memory is reduced here.
    recursive : bool
        Read a folder's subfolders too.
    errors : {"raise", "skip"}
        What to do with a file that cannot be read. With "skip" it is left out, with a warning.
        A fault in the settings is still raised, and so is the failure of every file.
    unit : str, optional
        The unit of the channels that state none. Nothing is converted.
    skip_faulty : bool, optional
        Leave the records that are flagged spike, clipped or stuck out of all totals. Their rows
        stay, and gain the flag ``left_out``.
    bridge : float or str, optional
        Fill gaps of up to so many seconds, and count them in ``gaps_bridged``.
    resample : float, optional
        Bring the samples to this rate, in Hz. A filter comes first if that lowers it. Uneven steps
        are resampled in any case, to a rate that suits them.
    start, end : float, str or datetime, optional
        Use only this part of each recording: seconds from its first sample, or clock times such as
        ``"2024-01-31T12:00"``. The sample at `end` is left out.

    Returns
    -------
    DataFrame
        One row for each record and channel. Its columns do not depend on the data, and a row
        depends on its own record alone. docs/reduction.md describes them.
        ``attrs["settings"]`` holds the settings, fit to give as `settings` again.
        ``attrs["failures"]`` has the ``source`` and the ``error`` of any file that was left out.

    Warns
    -----
    ShipstatWarning
        For noise, gaps, a band that removes most of the variance, and any reading of a file
        that should be checked.

    Examples
    --------
    >>> import numpy as np
    >>> time = np.arange(72_000) / 20
    >>> table = reduce(5 + np.sin(2 * np.pi * time / 10 + 1), rate=20)
    >>> table[["record", "cycles", "period", "rms_range", "signal_mean"]].round(3)
       record  cycles  period  rms_range  signal_mean
    0       1     179    10.0        2.0          5.0
    1       2     179    10.0        2.0          5.0
    """
    running, options = split_running(locals())
    chosen = checked_settings(**{name: options[name] for name in options if name != "source"})
    table: pd.DataFrame = run(source, chosen.source, [Reduction(chosen)], running)[0]
    return table
