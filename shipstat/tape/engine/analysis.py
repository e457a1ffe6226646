"""What the runner needs of an analysis: how to take records, how to merge, and how to finish.

A partial result is plain data: numbers, text, clock times and arrays, in lists and in dicts whose
keys are ours. So it can cross a network, or wait on disk.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol, TypeVar

from ...io.table import Notify
from ..notices import Notices
from ..settings.options import Settings, SourceSettings
from .playback import Playback
from .record import Record
from .records import Job

Result_co = TypeVar("Result_co", covariant=True)

# By question. An answer's "use" is all that takers see; its other keys are for the finish.
Answers = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Section:
    """What a taker may know of its records, which share their source, channels and rate."""

    first: Record
    settings: SourceSettings
    notify: Notify
    playback: Playback
    settled: Mapping[str, Any]  # by question: the answer's "use"


class Taker(Protocol):
    def take(self, record: Record) -> None: ...

    def partial(self) -> Any: ...


class Method:
    """The part of an analysis that goes to the workers.

    Each is a frozen dataclass of all that bears on a partial result. Stored progress is kept only
    while its repr stays the same.
    """

    takes_empty: ClassVar[bool] = False  # records with no samples
    checks_unit: ClassVar[bool] = False  # it tells the user where `unit` and a header disagree
    converts_units: ClassVar[bool] = False  # to one, so a channel may come in several
    asks: ClassVar[bool] = False  # it has `questions`
    looks_back: ClassVar[bool] = False  # it has a `reach`

    def taker(self, section: Section) -> Taker:
        raise NotImplementedError

    def counting(self) -> Settings | None:
        """How the screening should count cycles, if it needs them."""
        return None

    def questions(self, record: Record) -> list[str]:
        """What must be settled from the data before such records are taken."""
        return []

    def settle(self, questions: list[str], records: Iterable[Record]) -> Answers:
        """Answer those that are its own, from as few of the records as it needs."""
        return {}

    def reach(self, record: Record, settled: Mapping[str, Any]) -> int:
        """How many samples before such a record its taker needs."""
        return 0


@dataclass
class Outcome:
    """What the runner found, beside the partial results."""

    notices: Notices
    skip_faulty: bool = False
    answers: Answers = field(default_factory=dict)
    failures: list[dict[str, str]] = field(default_factory=list)  # source and error
    # For records that span files. By source, record, channel and flag: the file with the fault.
    holders: dict[tuple[str, int, str, str], str] = field(default_factory=dict)

    def attrs(self, settings: Mapping[str, Any]) -> dict[Any, Any]:
        """For a table that is the whole result."""
        return {"settings": settings} | ({"failures": self.failures} if self.failures else {})


class Analysis(Protocol[Result_co]):
    """The part that stays with the caller. Partial results come in the order of their records."""

    @property
    def method(self) -> Method: ...

    def merge(self, partial: Any, notify: Notify) -> None: ...

    def finish(self, outcome: Outcome) -> Result_co: ...


@dataclass(frozen=True)
class Plan:
    """All that a worker needs beside its job."""

    settings: SourceSettings
    methods: tuple[Method, ...]

    def playback(self, job: Job, threads: int = 1, skip: float = 0.0) -> Playback:
        counting = next(filter(None, (method.counting() for method in self.methods)), None)
        return Playback(job, self.settings, counting, threads, skip)

    def questions(self, playback: Playback) -> list[str]:
        """Those of a job, which its first record shows."""
        first = next(playback.coming(), None)
        return [] if first is None else [q for each in self.methods for q in each.questions(first)]
