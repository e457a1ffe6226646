"""Rows that say where they come from in the same columns as those of `reduce`."""

from typing import Any

import pandas as pd

from ...io.stored import clock_column
from .playback import Record


def identity(record: Record, channel: int) -> dict[str, Any]:
    return {
        "source": record.source,
        "channel": record.channels[channel].name,
        "unit": record.channels[channel].unit,
        "record": record.number,
        "start": record.start,
        "duration": len(record.signals[channel]) / record.rate,
        "start_time": record.start_time,
    }


def table_of(rows: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(rows).assign(start_time=clock_column(row["start_time"] for row in rows))
