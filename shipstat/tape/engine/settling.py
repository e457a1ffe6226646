"""Settles what analyses take from the data itself, such as the slam band, before they start."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..source.files import FileFailure
from .analysis import Answers, Plan
from .playback import Playback
from .record import Record
from .records import Job
from .resuming import Store, keys_of


class Settler:
    """The records that it looks at stay in memory for their turn, and so are read once."""

    def __init__(self, plan: Plan, store: Store, threads: int) -> None:
        self._plan, self._store, self._threads = plan, store, threads
        self._opened: dict[Job, Playback] = {}
        self.answers: Answers = {}
        self.settled: dict[str, Any] = {}  # the part of each that takers use

    def playback(self, job: Job) -> Playback:
        if job not in self._opened:
            self._opened[job] = self._plan.playback(job, self._threads)
        return self._opened[job]

    def close(self, job: Job | None = None) -> None:
        for each in [job] if job else list(self._opened):
            if playback := self._opened.pop(each, None):
                playback.close()

    def disagrees(self, used: Mapping[str, Any]) -> bool:
        return any(self.settled.get(question, use) != use for question, use in used.items())

    def settle(self, questions: Sequence[str], jobs: Sequence[Job], first: int) -> None:
        """From the `first` job, which asks them, and those after it."""
        if not (questions := [each for each in questions if each not in self.answers]):
            return
        jobs = jobs[first:]
        sources = [source for job in jobs for source in job.sources]
        name, keys = json.dumps(questions), keys_of(sources)
        if (answers := self._store.load(name, keys)) is None:
            answers, seen = self._answered(questions, jobs)
            self._store.save(name, keys, seen, {}, answers)
        self.answers |= answers
        self.settled |= {question: answer["use"] for question, answer in answers.items()}

    def _answered(self, questions: list[str], jobs: Sequence[Job]) -> tuple[Answers, int]:
        """With the last file on which they depend. A later job that fails has no say."""
        seen, failed = 0, set()

        def records() -> Iterator[Record]:
            nonlocal seen
            before, known = 0, set()
            for job in jobs:
                if job.sources[0].name not in failed:
                    for record in (playback := self.playback(job)).coming():
                        seen = max(seen, before + playback.seen * self._plan.settings.join)
                        content = record.start_time, record.summaries.tobytes()
                        if record.start_time is None or content not in known:  # as a copy's is
                            known.add(content)
                            yield record
                before += len(job.sources)
            seen = before

        while True:
            try:
                found = [method.settle(questions, records()) for method in self._plan.methods]
                return {key: answer for each in found for key, answer in each.items()}, seen
            except FileFailure as failure:
                if any(source.name == failure.name for source in jobs[0].sources):
                    raise
                failed.add(failure.name)
