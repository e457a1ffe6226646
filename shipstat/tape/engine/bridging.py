"""Fills short gaps, also where they lie across the border of two records."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..source.angles import stated_turn
from ..source.cubics import Cubics, gaps_in
from .record import Record

Floats = NDArray[np.float64]


def bridged(records: Iterable[Record], seconds: float) -> Iterator[Record]:
    """Each record waits for the next. One with no samples keeps its place among them."""
    before: Record | None = None  # its last samples, as they were read
    held: list[Record] = []

    def released(after: Record | None) -> Iterator[Record]:
        nonlocal before
        if held and len(record := held[0]):
            most = int(min(seconds * record.rate + 1e-6, len(record)))
            tails = [x[-3 * (most + 1) :].copy() for x in record.signals]
            neighbours = (
                before if record.follows else None,
                after if after and after.follows else None,
            )
            before = replace(record, signals=tails)
            _fill(record, *neighbours, most)
        yield from held
        held.clear()

    for record in records:
        if len(record):
            if held:  # it depends on the files that the next one does
                held[0].cut = held[0].cut._replace(seen=record.cut.seen)
            yield from released(record)
        held.append(record)
    yield from released(None)


def _fill(record: Record, before: Record | None, after: Record | None, most: int) -> None:
    record.signals, record.treatments = [*record.signals], [*record.treatments]
    for c, x in enumerate(record.signals):
        if x.dtype.kind != "f" or (present := np.isfinite(x)).all() or not present.any():
            continue
        head = before.signals[c] if before else np.empty(0)
        tail = after.signals[c][: 3 * (most + 1)] if after else np.empty(0)
        done = [each.treatments[c] for each in (before, record, after) if each]
        if turn := max(abs(each.turn * each.scale) for each in done) or stated_turn(
            record.channels[c]
        ):
            head, tail = (
                _beside(head[::-1], x[present][0], turn)[::-1],
                _beside(tail, x[present][-1], turn),
            )
        y = np.concatenate([head, x, tail], dtype=np.float64)
        starts, sizes = gaps_in(y)
        is_short = (sizes <= most) & (starts > 0) & (starts + sizes < len(y))
        is_short &= (starts < len(head) + len(x)) & (starts + sizes > len(head))
        if not is_short.any():
            continue
        is_known = np.isfinite(y)
        known, lost = np.flatnonzero(is_known), np.flatnonzero(~is_known)[is_short.repeat(sizes)]
        stretches = np.searchsorted(starts[sizes > most], known)
        left = np.searchsorted(known, lost) - 1
        time, wanted = known.astype(np.float64), lost.astype(np.float64)
        y[lost] = Cubics(time, wanted, left, stretches, reach=most + 1)(y[known])
        record.signals[c] = y[len(head) : len(head) + len(x)]
        treatment, count = record.treatments[c], int(np.sum(is_short & (starts >= len(head))))
        record.treatments[c] = treatment.with_bridges(count)


def _beside(angles: Floats, angle: float, turn: float) -> Floats:
    """With whole turns added, so that the first lies near this angle."""
    nearest = angles[np.isfinite(angles)][:1]
    return angles - turn * np.rint((nearest[0] - angle) / turn) if len(nearest) else angles
