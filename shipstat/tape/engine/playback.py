"""Plays recordings record by record, for every analysis that works on samples."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from numpy.typing import NDArray

from ...errors import ShipstatError
from ...io.table import Heading
from ..notices import Notices
from ..settings.gauges import Wiring
from ..settings.options import SourceSettings
from ..source.conditioning import Conditioner, Treatment
from ..source.files import Source, named_sources
from ..source.joining import joined_spans
from ..source.records import cut
from .progress import Watcher, reporting


@dataclass(frozen=True)
class Record:
    """One record: each channel's samples, evenly spaced and with NaN where they are missing."""

    source: str  # the file in which it starts
    channels: list[Heading]
    rate: float
    number: int  # from 1 in each source
    start: float  # seconds from the source's first sample
    start_time: pd.Timestamp | None
    follows: bool  # its first sample comes straight after the last of the record before
    signals: list[NDArray[Any]]  # read-only, perhaps strided, of any type that kernels read
    treatments: list[Treatment] = field(default_factory=list)
    preamble: int = 0  # the samples left out before its first


@dataclass(frozen=True)
class Job:
    """One recording, or those of its records that start from one share of it up to another."""

    sources: Sequence[Source]
    first: float = 0.0
    last: float = math.inf

    @property
    def size(self) -> float:
        whole = sum(source.size or 1 for source in self.sources)
        return whole * (min(self.last, 1) - self.first)


def recordings(source: Any, settings: SourceSettings, notices: Notices) -> list[Job]:
    sources = named_sources(source, notices, settings.chosen.get("logbook"))
    return [Job(sources)] if settings.join else [Job([each]) for each in sources]


def play(source: Any, settings: SourceSettings, notices: Notices) -> Iterator[Record]:
    """The records of whatever `reduce` accepts, in order and in bounded memory."""
    jobs, done = recordings(source, settings, notices), 0.0
    with reporting(sum(job.size for job in jobs)) as report:
        for job in jobs:
            for record, wiring in play_job(job, settings, notices, report, done):
                if len(record.signals[0]):
                    yield _chosen(record, wiring.outputs)
                elif not record.preamble:
                    notices.about(record.source)("It holds no samples.")
            done += job.size


def play_job(
    job: Job,
    settings: SourceSettings,
    notices: Notices,
    report: Watcher | None = None,
    done: float = 0.0,
) -> Iterator[tuple[Record, Wiring]]:
    """The job's records, with the gauges that are read only for the sake of their sums too."""
    conditioner, columns, file, number = None, None, None, 0
    before = {}
    for source in job.sources:
        before[source], done = done, done + (source.size or 1)
    with closing(joined_spans(job.sources, settings, notices, job.first)) as spans:
        for raw in cut(spans, settings):
            file, number = raw.file, number + 1 if raw.file is file else 1
            position = raw.parts[0].position if raw.parts else 0.0
            position = 0.0 if math.isnan(position) else position
            if position >= job.last:
                return
            if position < job.first:
                continue
            source = file.source
            if report:
                report(before[source] + position * (source.size or 1))
            try:
                if conditioner is None or file.channels != columns:
                    columns = file.channels
                    conditioner = Conditioner(
                        settings, columns, file.rate, notices.about(source.name)
                    )
                dropped, signals, treatments = conditioner.apply(raw.signals(), raw.follows)
            except ShipstatError as error:
                raise source.blamed(error) from None
            start = raw.start + dropped
            record = Record(
                source=source.name,
                channels=conditioner.wiring.channels,
                rate=file.rate,
                number=number,
                start=(start - file.first) / file.rate,
                start_time=file.clock(raw.parts[0], start) if raw.parts else None,
                follows=raw.follows and not dropped,
                signals=signals,
                treatments=treatments,
                preamble=dropped,
            )
            # A record of many channels is large, so none is kept while the next is read.
            raw.parts.clear()
            yield record, conditioner.wiring
            del record, signals


def _chosen(record: Record, outputs: list[int]) -> Record:
    lists = ("channels", "signals", "treatments")
    chosen = {name: [getattr(record, name)[c] for c in outputs] for name in lists}
    return Record(**{**vars(record), **chosen})
