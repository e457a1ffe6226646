"""What a worker does for `fatigue`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import DataError
from ..engine.analysis import Method, Section
from ..engine.record import Record
from ..engine.rows import LEFT_OUT, Row, by_column, flags_of, identity, quality
from ..source.files import FileFailure
from .stress_history import Rules, SectionHistory
from .stress_units import StressUnits

_ABSURD = 1e50  # MPa; its damage would be too large for a number


@dataclass(frozen=True)
class FatigueMethod(Method):
    rules: Rules
    units: StressUnits

    checks_unit = converts_units = True

    def taker(self, section: Section) -> "_Taker":
        return _Taker(self, section)


class _Taker:
    def __init__(self, method: FatigueMethod, section: Section) -> None:
        first, self._settings = section.first, section.settings
        self._channels: list[tuple[float, SectionHistory, list[Row]]] = [
            (
                method.units.megapascals(each, section.notify),
                SectionHistory(method.rules, first),
                [],
            )
            for each in first.channels
        ]

    def take(self, record: Record) -> None:
        for channel, (size, history, rows) in enumerate(self._channels):
            stress = np.multiply(record.signals[channel], size, dtype=float)
            flags, summary = flags_of(record, channel, self._settings), record.summaries[channel]
            low, mean, high = (size * float(summary[name]) for name in ("low", "mean", "high"))
            furthest = 0
            if record.later:
                furthest = int(np.nan_to_num(np.abs(stress - mean), posinf=0).argmax())
            if max(high, -low) > _ABSURD and LEFT_OUT not in flags:
                error = DataError(
                    f"Record {record.number} of channel {record.channels[channel].name!r} reaches "
                    f"{max(high, -low):.3g} MPa, which no gauge measures. If that value marks "
                    "missing data, name it with `missing`."
                )
                raise FileFailure(record.source_at(furthest), error)
            history.add(record, np.full(len(stress), np.nan) if LEFT_OUT in flags else stress)
            row = {
                "missing_time": (len(stress) - int(summary["present"])) / record.rate,
                "quality": quality(flags),
                "excursion": max(high - mean, mean - low),
                "holder": record.source_at(furthest),
            }
            rows.append(identity(record, channel) | row)

    def partial(self) -> list[dict[str, Any]]:
        return [
            history.partial() | {"rows": by_column(rows)} for _, history, rows in self._channels
        ]
