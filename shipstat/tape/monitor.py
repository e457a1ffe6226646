"""Reduces samples as they arrive."""

import base64
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..counting.encoding import Counting
from ..counting.levels import Levels
from ..counting.saved import Restorable, State, require, whole
from .engine.analysis import Outcome
from .engine.record import Record
from .engine.screening import Screen, Summaries, faults_of
from .monitoring.alarms import LIMITS, Alarm, Watch, checked_limits
from .monitoring.live import as_samples, block_columns, checked_start, live_headings, live_settings
from .monitoring.tally import Tally
from .notices import Notices
from .reduction.quality import add_notices
from .reduction.rows import RowTable, RowTaker
from .settings.options import Amounts, SettingsFile
from .source.conditioning import Conditioner
from .source.files import FileFailure

Limits = float | Mapping[Any, float] | None
Reduced = dict[str, Any]  # as the runner's partial results


@dataclass(frozen=True, eq=False)
class MonitorUpdate:
    """What one block brought.

    Attributes
    ----------
    records : DataFrame
        The rows of the records that it finished, with the columns of `reduce`. Mostly empty.
    alarms : tuple of Alarm
        In order of time.
    notices : tuple of str
        What `reduce` would warn of in those records.
    """

    records: pd.DataFrame
    alarms: tuple[Alarm, ...] = ()
    notices: tuple[str, ...] = ()


class Monitor(Restorable):
    """Reduces several channels live, holding one record's samples and no more.

    However the samples are cut, the rows are those that `reduce` gives for the whole of them.
    `state` and `from_state` carry it across a restart.

    Parameters
    ----------
    channels : list of str, or int
        Their names, each perhaps with a unit, as in ``"stress [MPa]"``; or how many there are.
    rate, record, band, threshold, count, bin_width, missing, factor, bending, despike
        As in `reduce`, with its defaults. The rate is needed.
    slam_band, slam_mask, settings
        As in `reduce`.
    start_time : datetime or ISO text, optional
        The clock time of the first sample.
    low_limit, high_limit : float, or a mapping of them by channel, optional
        A sample that passes one raises an `Alarm`. There is no other until the signal has come
        back inside by `threshold`. Samples are judged after `factor`, but with no filter.
    range_limit : float, or a mapping of them by channel, optional
        Each cycle with a larger range raises an `Alarm` as it ends.

    Notes
    -----
    An alarm cannot wait for the rest of its record. So spikes are not removed first, and cycles
    are taken about the record's mean so far or, with a `band`, from `CausalFilter`. A range in an
    alarm can therefore differ from that in the record's row. An alarm's cycle also spans a gap of
    up to two samples or 0.1 s, which a row's does not.

    Examples
    --------
    >>> monitor = Monitor(["stress [MPa]"], rate=10, record=600, high_limit=2.9)
    >>> wave = np.sin(np.arange(7000) / 10)
    >>> monitor.feed(wave).records[["channel", "record", "cycles"]]
      channel  record  cycles
    0  stress       1      95
    >>> monitor.feed([3.0]).alarms
    (Alarm(channel='stress', kind='high', time=700.0, value=3.0, limit=2.9),)
    """

    _FORMAT = "shipstat monitor"

    def __init__(
        self,
        channels: int | str | Iterable[str],
        *,
        rate: float | None = None,
        record: float | None = None,
        band: tuple[float, float] | None = None,
        threshold: float | None = None,
        count: Counting | None = None,
        bin_width: float | None = None,
        missing: float | Iterable[float] | None = None,
        factor: Amounts | None = None,
        bending: tuple[str | int, str | int] | None = None,
        despike: bool | None = None,
        slam_band: tuple[float, float] | None = None,
        slam_mask: float | None = None,
        settings: SettingsFile | None = None,
        start_time: Any = None,
        low_limit: Limits = None,
        high_limit: Limits = None,
        range_limit: Limits = None,
    ) -> None:
        options = dict(locals())
        limits = {key: options.pop(key) for key in LIMITS}
        for name in ("self", "channels", "start_time"):
            del options[name]
        self._headings = live_headings(channels)
        self._settings, self._rate, length = live_settings(options, len(self._headings))
        self._origin = checked_start(start_time)
        checked, count_as = self._settings.source, self._settings.count
        self._conditioner = Conditioner(checked, self._headings, self._rate)
        plain = replace(checked, despike=False)
        self._gauges = Conditioner(plain, self._headings, self._rate, unwraps=False)
        wiring = self._conditioner.wiring
        self._outputs = {wiring.channels[c].name: c for c in wiring.outputs}
        self._limits = checked_limits(limits, list(self._outputs))
        self._watches, self._tallies = {}, {}
        for name, c in self._outputs.items():
            way = self._settings.counting(wiring.channels[c])
            self._tallies[name] = Tally(way.bin_width or np.nan)
            if any(name in own for own in self._limits.values()):
                self._watches[name] = Watch(name, self._limits, way, count_as, self._rate, length)
        self._held = np.zeros((len(self._headings), length))
        self._watched = {name: np.zeros(length) for name in self._watches}  # after the gauges
        self._samples = self._records = 0
        # A trial record gives the columns, and shows now any setting that cannot work.
        self._filled = min(length, 64)
        self._no_records = self._table([self._reduced()[0]])[0].iloc[:0]
        self._filled = 0

    def feed(self, block: Any) -> MonitorUpdate:
        """Take the next samples × channels, or a table or mapping with a column for each name.

        Samples are evenly spaced, and a time column is not read: to mark a gap, feed NaN.
        A block that raises an error is not taken, and the monitor can go on.
        """
        columns = block_columns(block, self._headings)
        samples = as_samples(columns, self._headings, self._settings.source.reading.missing)
        alarms: list[Alarm] = []
        finished = []
        while samples.shape[1]:
            first, room = self._filled, self._held.shape[1] - self._filled
            self._hold(samples[:, :room])
            for name, watch in self._watches.items():
                alarms += watch.alarms(self._watched[name][: self._filled], first, self._samples)
            self._samples += self._filled - first
            if self._filled == self._held.shape[1]:
                finished.append(self._close())
            samples = samples[:, room:]
        alarms.sort(key=lambda alarm: (alarm.time, alarm.kind, self._outputs[alarm.channel]))
        return self._update(finished, alarms)

    def finish(self) -> MonitorUpdate:
        """End the record in progress, as `reduce` does the last. Later samples start another."""
        return self._update([self._close()] if self._filled else [], [])

    def levels(self) -> dict[str, Levels]:
        """Each channel's histogram of all the samples so far, as `sum_levels` gives it.

        The record in progress is reduced as it stands, so its share may yet change.
        """
        tallies = self._reduced()[1] if self._filled else self._tallies
        return {name: tally.levels(self._settings.count) for name, tally in tallies.items()}

    @property
    def elapsed(self) -> float:
        """The seconds of samples fed so far."""
        return self._samples / self._rate

    def _hold(self, samples: NDArray[np.float64]) -> None:
        span = slice(self._filled, self._filled + samples.shape[1])
        self._held[:, span], self._filled = samples, span.stop
        if self._watched:
            signals = self._gauges.apply(list(samples), True)[1]
            for name, record in self._watched.items():
                record[span] = signals[self._outputs[name]]

    def _reduced(self) -> tuple[Reduced, dict[str, Tally]]:
        """The record in progress, and the histograms with it."""
        settings, rate, wiring = self._settings, self._rate, self._conditioner.wiring
        _, signals, treated = self._conditioner.apply(list(self._held[:, : self._filled]), True)
        start, clock = max(self._samples - self._filled, 0) / rate, self._origin
        if clock is not None:
            clock = (clock + pd.Timedelta(microseconds=round(start * 1e6))).round("us")
        place = rate, self._records + 1, start, clock
        record = Record("", wiring, *place, True, wiring.channels, signals, treated)
        try:
            Screen(settings).apply([record])
        except FileFailure as failure:
            raise failure.error from None
        (taker := RowTaker(record, settings)).take(record)
        tallies = dict(self._tallies)
        for c, name in enumerate(self._outputs):
            if not (settings.source.skip_faulty and faults_of(record, c)):
                tallies[name] = tallies[name].plus(record.summaries[c])
        return taker.partial(), tallies

    def _close(self) -> Reduced:
        reduced, self._tallies = self._reduced()
        self._records, self._filled = self._records + 1, 0
        return reduced

    def _table(self, finished: list[Reduced]) -> tuple[pd.DataFrame, Summaries]:
        rows = RowTable(self._settings)
        for reduced in finished:
            rows.add(reduced)
        table, kept = rows.finish()
        table.attrs["settings"] = self._settings.source.stated()
        return table, kept

    def _update(self, finished: list[Reduced], alarms: list[Alarm]) -> MonitorUpdate:
        if not finished:
            return MonitorUpdate(self._no_records.copy(), tuple(alarms))
        table, kept = self._table(finished)
        add_notices(table, kept, Outcome(notices := Notices(), self._settings.source.skip_faulty))
        return MonitorUpdate(table, tuple(alarms), notices.texts())

    def _fields(self) -> State:
        settings = self._settings.source
        held = self._held[:, : self._filled].astype("<f8")
        return {
            "channels": [heading.label for heading in self._headings],
            "settings": {
                **settings.stated(),
                "missing": list(settings.reading.missing),
            },
            "start_time": None if self._origin is None else self._origin.isoformat(),
            **{key: dict(own) for key, own in self._limits.items()},
            "samples": self._samples,
            "records": self._records,
            "open_record_float64le": [base64.b64encode(x.tobytes()).decode() for x in held],
            "histograms": {name: tally.fields() for name, tally in self._tallies.items()},
            "alarms": {name: watch.fields() for name, watch in self._watches.items()},
        }

    def _restore(self, fields: Mapping[str, Any]) -> None:
        options = {key: fields[key] for key in ("settings", "start_time", *LIMITS)}
        Monitor.__init__(self, fields["channels"], **options)
        texts = fields["open_record_float64le"]
        held = [np.frombuffer(base64.b64decode(text, validate=True), "<f8") for text in texts]
        channels, length = self._held.shape
        fits = len(held) == channels and all(len(x) == len(held[0]) < length for x in held)
        require(fits, "its open record does not suit its settings")
        self._hold(as_samples(held, self._headings, ()))
        self._samples = whole(fields["samples"], self._filled)
        self._records = whole(fields["records"])
        self._tallies = {name: Tally.restored(fields["histograms"][name]) for name in self._tallies}
        for name, watch in self._watches.items():
            watch.restore(fields["alarms"][name])
