"""Follows one stress channel from record to record and from file to file."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...counting.rainflow import Residue
from ...io.table import Notify
from ...loads.sn_curves import SNCurve
from ..engine.playback import Record
from .ledger import Floats, Ledger
from .wave_band import WaveBand, can_split

WAVE_BAND_TOP = 0.33  # Hz, as in SSC-159
SPANS = ("records", "files", "gaps")
_CLOCK_SLACK = 1.0  # seconds, for stamps that are rounded and samplers that drift
_RATE_SLACK = 0.002


@dataclass(frozen=True)
class Rules:
    curve: SNCurve
    residue: Residue
    span: str
    cutoff: float | None
    joined: bool  # playback has already settled which files follow each other


class History:
    """Counts the whole signal, its wave band, and what counting across gaps would give."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        bridges = rules.span == "gaps"
        self.whole = Ledger(rules.curve, rules.residue, bridges=bridges)
        self.waves: Ledger | None = Ledger(rules.curve, rules.residue, bridges=bridges)
        self.bridged: Ledger | None = None  # from the first gap on; until then it is `whole`
        self.rows: list[tuple[Any, ...]] = []  # source, record, start, time, duration, time lost
        self._filter: WaveBand | None = None
        self._rate = math.nan
        self._ends: pd.Timestamp | None = None  # the last record, by the clock

    def add(self, record: Record, stress: Floats, notify: Notify) -> None:
        present = int(np.count_nonzero(np.isfinite(stress)))
        broken = bool(self.rows) and not self._follows(record, notify)
        if (broken or present < len(stress)) and not (self.bridged or self.whole.bridges):
            self.bridged = self.whole.bridging()
        if broken:
            self._interrupt()
        if not self._has_rate(record.rate):
            self._tune(record.rate, notify)
        for ledger in filter(None, (self.whole, self.bridged, self.waves)):
            ledger.open_record(len(stress), present)
        for ledger in filter(None, (self.whole, self.bridged)):
            ledger.feed(stress)
        if self.waves and self._filter:
            self.waves.feed(self._filter.feed(stress))

        seconds, lost = len(stress) / record.rate, (len(stress) - present) / record.rate
        self.rows.append(
            (record.source, record.number, record.start, record.start_time, seconds, lost)
        )
        time = record.start_time
        self._ends = None if time is None else time + pd.Timedelta(seconds=seconds)

    def finish(self) -> None:
        self._interrupt()
        for ledger in filter(None, (self.whole, self.bridged, self.waves)):
            ledger.finish()

    def _interrupt(self) -> None:
        if self.waves and self._filter:
            self.waves.feed(self._filter.finish())
        for ledger in (self.whole, self.waves):
            if ledger and not ledger.bridges:
                ledger.finish()

    def _follows(self, record: Record, notify: Notify) -> bool:
        if record.number > 1 or record.preamble or self._rules.joined:
            return record.follows
        if self._rules.span == "records" or not self._has_rate(record.rate):
            return False
        starts, ends = record.start_time, self._ends
        if starts is None and ends is None:
            notify(
                "No clock time shows whether this file follows the one before, so it is taken to, "
                "and cycles span the two. If they are unrelated, set `span` to records."
            )
            return True
        if starts is None or ends is None or (starts.tz is None) != (ends.tz is None):
            return False
        late, slack = (starts - ends).total_seconds(), max(_CLOCK_SLACK, 0.5 / record.rate)
        if late < -slack:
            notify(
                "This file starts before the one before it ends. Name the files in order of "
                "time, and see that none repeats another: an overlap is counted twice."
            )
        return abs(late) <= slack

    def _has_rate(self, rate: float) -> bool:
        return math.isclose(rate, self._rate, rel_tol=_RATE_SLACK)

    def _tune(self, rate: float, notify: Notify) -> None:
        self._rate = rate
        if self._rules.cutoff is None and not can_split(WAVE_BAND_TOP, rate):
            self.waves = None
            notify(
                f"Samples at {rate:g} Hz cannot be split at {WAVE_BAND_TOP} Hz, so the share of "
                "whipping is not known. Give another `cutoff` to find it."
            )
        else:
            self._filter = WaveBand(self._rules.cutoff or WAVE_BAND_TOP, rate)
