"""What the records of a file show of its samples, whatever the analysis: gaps and fill values."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._figures import counted, some_of
from ...io.table import Notify
from ..source.angles import wrap_notice
from .bridging import gaps_in
from .record import Record

Tally = list[Any]  # by channel: its name, and the numbers of `_FIELDS`

_FIELDS = _CYCLES, _GAPS, _SHORT, _BRIDGED, _LONGEST = range(5)
_MOST_COST = 0.02  # of the cycles
_SHORT_SHARE = 0.25  # of a cycle, in a gap that can be bridged


class Doubts:
    """For the records of one section, which are screened."""

    def __init__(self, notify: Notify) -> None:
        self._notify = notify
        self._names: list[str] = []
        self._cycles: list[list[int]] = []
        self._counts: dict[int, list[float]] = {}

    def take(self, record: Record, size: int) -> None:
        summaries = record.summaries
        if not self._names:
            self._names = [channel.name for channel in record.channels]
        self._cycles.append(summaries["cycles"].tolist())
        present = summaries["present"].tolist()
        for c, treatment in enumerate(record.treatments):
            if treatment.turn:
                self._notify(wrap_notice(record.channels[c], treatment.turn))
            if treatment.fill is not None:
                self._notify(_fill_notice(self._names[c], treatment.fill))
            if treatment.gaps_bridged or 0 < present[c] < size:
                counts = self._counts.setdefault(c, [0.0] * len(_FIELDS))
                counts[_BRIDGED] += treatment.gaps_bridged
                if summaries["variance"][c] > 0:
                    _count_gaps(counts, record, c)

    def tally(self) -> Tally:
        cycles = [*map(sum, zip(*self._cycles, strict=True))]
        return [
            [name, cycles[c], *self._counts.get(c, [0.0] * len(_FIELDS))[1:]]
            for c, name in enumerate(self._names)
        ]


def _fill_notice(name: str, value: float) -> str:
    written = repr(value).removesuffix(".0")
    cause = "drops to exactly 0" if value == 0 else f"holds the value {written}"
    return (
        f"Channel {name!r} {cause}, which seems to mark no reading. It counts as signal here. "
        f"To make it a gap, give `missing` {written}."
    )


def _count_gaps(counts: list[float], record: Record, c: int) -> None:
    starts, sizes = gaps_in(record.signals[c])
    sizes = sizes[(starts > 0) & (starts + sizes < len(record))]
    period = float(record.summaries["dominant_period"][c]) or 8.0
    short = sizes[sizes <= max(_SHORT_SHARE * period, 1)]
    counts[_GAPS] += len(sizes)
    counts[_SHORT] += len(short)
    counts[_LONGEST] = max(counts[_LONGEST], float(short.max(initial=0) / record.rate))


def tell_of_gaps(tallies: Sequence[Tally], notify: Notify) -> None:
    """From those of a file's sections. Each gap costs the cycle in which it lies."""
    channels: dict[str, list[list[float]]] = {}
    for tally in tallies:
        for name, *counts in tally:
            channels.setdefault(name, []).append(counts)
    if not any(any(counts[1:]) for each in channels.values() for counts in each):
        return
    sums = {name: np.sum(counts, axis=0) for name, counts in channels.items()}
    if bridged := {name: int(s[_BRIDGED]) for name, s in sums.items() if s[_BRIDGED]}:
        notify(f"`bridge` filled {counted(sum(bridged.values()), 'gap')}, in {_named([*bridged])}.")
    costly = [
        name
        for name, s in sums.items()
        if s[_GAPS] > _MOST_COST * (s[_CYCLES] + s[_GAPS]) and (s[_SHORT] or s[_GAPS] > 1)
    ]
    if not costly:
        return
    cycles, gaps, short = (int(sum(sums[n][k] for n in costly)) for k in (_CYCLES, _GAPS, _SHORT))
    advice = "They are too long for `bridge`, which suits gaps of up to a quarter of a cycle."
    if short:
        longest = max(counts[_LONGEST] for name in costly for counts in channels[name])
        scale = 10 ** (math.floor(math.log10(longest)) - 1)
        seconds = math.ceil(longest / scale - 1e-6) * scale
        advice = (
            f"Give `bridge` {seconds:.3g}s to fill {'them' if short == gaps else 'the short ones'}."
        )
    notify(
        f"Gaps cost over {_MOST_COST:.0%} of the cycles in {_named(costly)}. Each breaks the cycle "
        f"in which it lies (gaps: {gaps:,}; whole cycles: {cycles:,}). So counts, damage and "
        f"the largest range may be too low. {advice}"
    )


def _named(names: list[str]) -> str:
    return f"channel{'s' * (len(names) > 1)} {some_of(map(repr, names))}"
