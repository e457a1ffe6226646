"""Rows that say where they come from in the same columns as those of `reduce`."""

from typing import Any

import pandas as pd

from ...io.stored import clock_column
from .playback import Take


def identity(take: Take, channel: int) -> dict[str, Any]:
    return {
        "source": take.source,
        "channel": take.channels[channel].name,
        "unit": take.channels[channel].unit,
        "record": take.number,
        "start": take.start,
        "duration": len(take.signals[channel]) / take.rate,
        "start_time": take.start_time,
    }


def table_of(rows: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(rows).assign(start_time=clock_column(row["start_time"] for row in rows))
