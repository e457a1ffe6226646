"""From recordings to one row for each record and channel."""

from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd

from ... import _checks
from ..._checks import unless_set
from ...counting.encoding import Counting
from ...errors import SettingError, ShipstatError
from ...io.recording import check_file, is_path
from ..engine.playback import Job, recordings
from ..notices import Notices
from ..settings.options import Amounts, Settings, SettingsFile, checked_settings
from .jobs import JobResult, run_here, run_on, split
from .quality import add_notices
from .rows import make_table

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

    Returns
    -------
    DataFrame
        One row for each record and channel. Its columns do not depend on the data, and a row
        depends on its own record alone. docs/reduction.md describes them.
        ``attrs["settings"]`` holds the settings, fit to give as `settings` again.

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
    options = dict(locals())
    for name in ("source", "workers", "executor"):
        del options[name]
    chosen = checked_settings(**options)
    workers = _checks.whole("workers", workers, most=1024)
    if executor is not None and not isinstance(executor, Executor):
        raise SettingError(
            f"`executor` must be a concurrent.futures.Executor, not {type(executor).__name__}. "
            "A Dask client gives one: client.get_executor(pure=False)."
        )
    logbook = chosen.source.chosen.get("logbook")
    if is_path(logbook):
        _check_logbook(Path(logbook), chosen)
    notices = Notices()
    results = _run_jobs(recordings(source, chosen.source, notices), chosen, workers, executor)
    for result in results:
        notices.extend(result.notices)
    summaries = [result.summaries for result in results]
    table, kept = make_table(
        [entry for result in results for entry in result.entries],
        np.concatenate(summaries) if len(summaries) > 1 else summaries[0],
        chosen,
    )
    _note_unlike_files(results, notices)
    add_notices(table, kept, notices)
    notices.warn(stacklevel=2)
    if logbook is not None:
        table = _with_logbook(table, logbook, chosen)
    table.attrs["settings"] = chosen.source.stated()
    return table


def _check_logbook(path: Path, settings: Settings) -> None:
    from ..logs.logbook import check_logbook

    check_file(path)
    if path.is_file():  # a pipe can be read only once
        with _advice_on_logbooks():
            check_logbook(path, settings.source.reading.date_order)


def _note_unlike_files(results: list[JobResult], notices: Notices) -> None:
    """A summary or a log that lies among the recordings would pass for one of them."""
    firsts = [result.entries[0] for result in results if result.entries]
    kinds = [frozenset(heading.name for heading in entry.wiring.channels) for entry in firsts]
    usual, count = Counter(kinds).most_common(1)[0]
    for entry, kind in zip(firsts, kinds, strict=True):
        if kind != usual and count >= 0.8 * len(kinds):
            notices.about(entry.source)(
                "Its channels are not those of the other files. If it is no recording, name the "
                "others without it."
            )


def _with_logbook(table: pd.DataFrame, logbook: Any, settings: Settings) -> pd.DataFrame:
    from ..logs.logbook import join_logbook

    with _advice_on_logbooks():
        return join_logbook(table, logbook, date_order=settings.source.reading.date_order)


@contextmanager
def _advice_on_logbooks() -> Iterator[None]:
    try:
        yield
    except ShipstatError as error:
        raise type(error)(
            f"{error} To set how a logbook is read, leave out `logbook` here, and join it to the "
            "table with shipstat logbook, or join_logbook."
        ) from None


def _run_jobs(
    jobs: list[Job], settings: Settings, workers: int, executor: Executor | None
) -> list[JobResult]:
    if not all(source.size is not None for job in jobs for source in job.sources):
        return run_here(jobs, settings, workers)  # data in memory, or a pipe
    parts = split(jobs, settings, workers)
    if executor is not None:
        return run_on(executor, parts, settings)
    if workers == 1 or len(parts) == 1:
        return run_here(jobs, settings, workers)
    with ThreadPoolExecutor(workers, "shipstat") as threads:
        return run_on(threads, parts, settings)
