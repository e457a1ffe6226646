"""Tells the user of an analysis about the records that `reduce` would flag as faulty."""

from dataclasses import dataclass

from ..._core.records import Reducer
from ...counting.encoding import counting_code
from ..notices import Notices
from .playback import Record

_FIELDS = {"spike": "spike", "clipped": "clipped", "stuck": "frozen"}  # of the kernel's summary
_ADVICE = {
    "spike": "A spike counts as signal here. Replace spikes with `despike`, or name a value that "
    "marks no reading with `missing`.",
    "clipped": "Their largest values are cut off, so the loads are too low. Check the sensor.",
    "stuck": "The value stays the same for all or part of each. That counts as calm here, so loads "
    "are too low and lives too long if the sensor had failed. Leave such records out.",
    "despiked": "Spikes were replaced in them, and a brief impact can pass for one.",
    "rough_scale": "Their scale is uncertain by over 1 %.",
    "old_scale": "They have the scale of an earlier burst.",
}


@dataclass
class _Tally:
    first: str
    records: int = 0


class Screen:
    """Takes the records that an analysis uses. It changes none, and keeps only their counts."""

    def __init__(self, *, spikes: bool = True) -> None:
        """Without `spikes`, they are left to the analysis."""
        self._reducer = Reducer(None, 0, 0.0, counting_code("up"), 0.0)
        self._fields = {flag: name for flag, name in _FIELDS.items() if spikes or flag != "spike"}
        self._records: dict[str, int] = {}
        self._tallies: dict[tuple[str, str], _Tally] = {}

    def add(self, record: Record, channel: int) -> None:
        name = record.channels[channel].name
        self._records[name] = self._records.get(name, 0) + 1
        summary = self._reducer.reduce([record.signals[channel]])[0]
        flags = [flag for flag, field in self._fields.items() if summary[field] > 0]
        for flag in filter(_ADVICE.__contains__, (*flags, *record.treatments[channel].flags)):
            place = f"record {record.number}" + f" of {record.source}" * bool(record.source)
            self._tallies.setdefault((name, flag), _Tally(place)).records += 1

    def report(self, notices: Notices) -> None:
        for (name, flag), tally in self._tallies.items():
            notices.about(f"Channel {name!r}")(
                f"{tally.records} of {self._records[name]} records are flagged {flag}, from "
                f"{tally.first}. {_ADVICE[flag]}"
            )
