"""Shares recordings between workers, each of which reads its own and returns rows."""

import math
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor, Executor, as_completed
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from ..._version import __version__
from ...errors import DataError, SettingError, ShipstatError
from ..engine.playback import Job, Record, play_job
from ..engine.progress import Watcher, reporting
from ..notices import Notices
from ..settings.gauges import Wiring
from ..settings.options import Settings
from ..source.conditioning import Treatment
from .workers import Batch, Summaries, start_workers

LEAST_PART = 1 << 25  # bytes
_READ_FROM_THE_START = (".gz", ".npz", ".xls", ".xlsx", ".xlsm", ".xlsb", ".ods")


class Entry(NamedTuple):
    """Where a record lies, and what was done to it. Lengths are in samples."""

    source: str
    wiring: Wiring
    rate: float
    number: int
    start: float
    start_time: pd.Timestamp | None
    length: int
    preamble: int
    treatments: list[Treatment]
    slams: list[dict[str, float]]


@dataclass
class JobResult:
    """A job's records, with a summary for each channel of each."""

    summaries: Summaries
    entries: list[Entry]
    notices: Notices


def split(jobs: Sequence[Job], settings: Settings, workers: int) -> list[Job]:
    """The jobs, with each file that is more than one worker's share cut into parts."""
    if settings.source.preamble:
        return list(jobs)  # a record may need the scale of the one before
    share = max(sum(job.size for job in jobs) / workers, LEAST_PART)
    parts = []
    for job in jobs:
        first, *others = job.sources
        whole = others or not first.size or first.name.lower().endswith(_READ_FROM_THE_START)
        count = 1 if whole else max(round(job.size / share), 1)
        borders = [k / count for k in range(count)] + [math.inf]
        parts += [Job(job.sources, *ends) for ends in pairwise(borders)]
    return parts


def run_here(jobs: Sequence[Job], settings: Settings, threads: int) -> list[JobResult]:
    results, done = [], 0.0
    with reporting(sum(job.size for job in jobs)) as report:
        for job in jobs:
            results.append(_run(job, settings, threads, report, done))
            done += job.size
    return results


def run_on(executor: Executor, jobs: Sequence[Job], settings: Settings) -> list[JobResult]:
    """Results in the jobs' order. If several fail, the error is that of the first."""
    futures, done = {}, 0.0
    try:
        with reporting(sum(job.size for job in jobs)) as report:
            for job in jobs:
                futures[executor.submit(_run_elsewhere, __version__, job, settings)] = job
            for future in as_completed(futures):
                if future.exception():
                    break
                report(done := done + futures[future].size)
            return [future.result() for future in futures]
    except BrokenExecutor:
        raise DataError(
            "A worker process died, perhaps for lack of memory. Try fewer `workers`."
        ) from None
    finally:
        for future in futures:
            future.cancel()


def _run_elsewhere(version: str, job: Job, settings: Settings) -> JobResult:
    if version != __version__:
        raise SettingError(
            f"A worker has shipstat {__version__}, and the caller {version}. "
            "Install the same version on both."
        )
    for source in job.sources:
        if not source.data.is_file():
            raise FileNotFoundError(
                f"A worker cannot find {source.data}. Every worker must see the files at the "
                "same paths as the caller does."
            )
    return _run(job, settings)


def _run(
    job: Job, settings: Settings, threads: int = 1, report: Watcher | None = None, done: float = 0.0
) -> JobResult:
    entries: list[Entry] = []
    notices = Notices()
    batches: list[Batch] = []
    has_slams = settings.has_slams
    with start_workers(settings.count, threads) as workers:
        for record, wiring in play_job(job, settings.source, notices, report, done):
            try:
                if not entries or entries[-1].wiring is not wiring:
                    ways = map(settings.counting, record.channels)
                    batches = [workers.batch(way, record.rate) for way in ways]
                slams = slam_rows(record, settings) if has_slams else []
            except ShipstatError as error:
                raise job.sources[0].blamed(error) from None
            workers.add(record.signals, batches)
            place = (
                record.source,
                wiring,
                record.rate,
                record.number,
                record.start,
                record.start_time,
            )
            sizes = len(record.signals[0]), record.preamble
            entries.append(Entry(*place, *sizes, record.treatments, slams))
            del record
        return JobResult(workers.results(), entries, notices)


def slam_rows(record: Record, settings: Settings) -> list[dict[str, float]]:
    from ..slams.columns import slam_columns  # which loads SciPy

    rows = []
    for x, way in zip(record.signals, map(settings.counting, record.channels), strict=True):
        row = {}
        if way.slam_band and way.slam_mask and len(x):
            row = slam_columns(
                x, rate=record.rate, slam_band=way.slam_band, slam_mask=way.slam_mask, band=way.band
            )
        rows.append(row)
    return rows
