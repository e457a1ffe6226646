"""Turns a job's files into conditioned records."""

import math
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd
from numpy.typing import NDArray

from ...io.table import Heading
from ..notices import Notices
from ..progress import reporting
from ..settings.gauges import Wiring
from ..settings.options import SourceSettings
from ..source.conditioning import Conditioner, Treatment
from ..source.files import FILE_ERRORS, FileFailure, Source
from ..source.joining import PlacedFile, joined_spans
from ..source.records import cut
from ..source.timeline import Span

SECTION_BYTES = 1 << 25
_MOST_SECTIONS = 32  # of one file, whose results all wait in memory for its end


class Cut(NamedTuple):
    """Where a record was cut from a job's files. Slots count from the first that is played."""

    file: int = 0
    position: float = 0.0  # the share of that file before it, roughly
    section: int = 0
    file_start: int = 0  # these three are slots
    start: int = 0
    end: int = 0
    follows: bool = False  # before any preamble was left out
    seen: int = 0  # the last file that had been opened; one more if they had all ended
    is_run_in: bool = False  # it comes before the job's own records


@dataclass(slots=True)
class Record:
    """One record: each channel's samples, evenly spaced and with NaN where they are missing."""

    source: str  # the file in which it starts
    wiring: Wiring
    rate: float
    number: int  # from 1 in each source
    start: float  # seconds from the source's first sample
    start_time: pd.Timestamp | None
    follows: bool  # its first sample comes straight after the last of the record before
    channels: list[Heading]
    signals: list[NDArray[Any]]  # read-only, perhaps strided, of any type that kernels read
    treatments: list[Treatment]
    preamble: int = 0  # the samples left out before its first
    later: dict[str, int] = field(default_factory=dict)  # the first sample of each other file
    cut: Cut = field(default_factory=Cut)
    summaries: Any = None  # the kernel's, for each channel, once it is screened

    def __len__(self) -> int:
        return len(self.signals[0])

    def source_at(self, sample: int) -> str:
        """The file that holds a sample."""
        begun = [(first, name) for name, first in self.later.items() if first <= sample]
        return max(begun)[1] if begun else self.source

    def keep_outputs(self) -> None:
        """Drop the gauges that were read only for the sake of their sums."""
        if (outputs := self.wiring.outputs) != list(range(len(self.channels))):
            self.channels = [self.channels[c] for c in outputs]
            self.signals = [self.signals[c] for c in outputs]
            self.treatments = [self.treatments[c] for c in outputs]
            self.summaries = None if self.summaries is None else self.summaries[outputs]


class Bookmark(NamedTuple):
    """A record of joined files, from which cutting can go on. Slots count from its file's first."""

    file: int
    start: int
    follows: bool
    rate: float
    until: int  # where the records that are done end


@dataclass(frozen=True, eq=False)
class Job:
    """A recording's sections from `first` up to `last`.

    A section is the records that start in one of several joined files, or in one fixed share of a
    large file. Sections do not depend on the workers, so no result does.
    """

    sources: Sequence[Source]
    first: int = 0
    last: float = math.inf
    bookmark: Bookmark | None = None

    @property
    def sections(self) -> int:
        if len(self.sources) > 1:
            return len(self.sources)
        return min(max(round((self.sources[0].size or 0) / SECTION_BYTES), 1), _MOST_SECTIONS)


def cut_records(
    job: Job, settings: SourceSettings, notices: Notices, skip: float = 0.0
) -> Generator[Record, None, None]:
    """The records from the job's bookmark on, or from the share `skip` of its one file."""
    mark, sections, is_joined = job.bookmark, job.sections, len(job.sources) > 1
    sources = job.sources[mark.file if mark else 0 :]
    indices = {source: index for index, source in enumerate(job.sources)}
    seen = 0

    def followed(spans: Iterator[tuple[PlacedFile, Span | None]]) -> Iterator[Any]:
        nonlocal seen
        for file, span in spans:
            seen = indices[file.source]
            if mark and span and (done := span.rows_before(mark.start)):
                if done == len(span):
                    continue
                span = span.rows(done, len(span))
            yield file, span
        seen = len(indices)

    conditioner, columns, file, number = None, None, None, 0
    with closing(joined_spans(sources, settings, notices, skip, mark and mark.rate)) as spans:
        for raw in cut(followed(spans), settings, mark.start if mark and mark.follows else None):
            is_done = bool(mark and raw.parts and raw.start < mark.until)
            file, number = raw.file, (number if raw.file is file else 0) + (not is_done)
            position = raw.parts[0].position if raw.parts else 0.0
            position = 0.0 if math.isnan(position) else position
            if position < skip:
                continue
            name, index = file.source.name, indices[file.source]
            try:
                if conditioner is None or file.channels != columns:
                    columns = file.channels
                    conditioner = Conditioner(settings, columns, file.rate)
                dropped, signals, treatments = conditioner.apply(
                    raw.signals(), raw.follows, notices.about(name)
                )
            except FILE_ERRORS as error:
                raise FileFailure(name, error) from None
            start = raw.start + dropped
            section = index if is_joined else min(int(position * sections), sections - 1)
            slots = file.first, raw.start, raw.end
            is_run_in = is_done or section < job.first
            record = Record(
                source=name,
                wiring=conditioner.wiring,
                rate=file.rate,
                number=number,
                start=(start - file.first) / file.rate,
                start_time=file.clock(raw.parts[0], start) if raw.parts else None,
                follows=raw.follows and not dropped,
                channels=conditioner.wiring.channels,
                signals=signals,
                treatments=treatments,
                preamble=dropped,
                later={other: max(slot - start, 0) for other, slot in raw.later.items()},
                cut=Cut(index, position, section, *slots, raw.follows, seen, is_run_in),
            )
            # A record of many channels is large, so none is kept while the next is read.
            raw.parts.clear()
            yield record
            del record, signals


def play(sources: Sequence[Source], settings: SourceSettings, notices: Notices) -> Iterator[Record]:
    """The records one by one, for what needs the samples themselves. None is screened."""
    try:
        with reporting(sources) as report:
            for job in [Job(sources)] if settings.join else [Job([each]) for each in sources]:
                for record in cut_records(job, settings, notices):
                    report(record.source, record.cut.position)
                    if len(record):
                        record.keep_outputs()
                        yield record
    except FileFailure as failure:
        raise next(s for s in sources if s.name == failure.name).blamed(failure.error) from None
