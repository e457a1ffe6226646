"""Plays recordings record by record, for every analysis that works on samples."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd
from numpy.typing import NDArray

from ..errors import ShipstatError
from ..io.recording import open_recording
from ..io.table import Heading
from .notices import Notices
from .records import cut
from .settings import Tape, record_length
from .sources import named_sources
from .timeline import Timeline


@dataclass(frozen=True)
class Take:
    """One record: each channel's samples, evenly spaced and with NaN where they are missing."""

    source: str
    channels: list[Heading]
    rate: float
    number: int  # from 1 in each source
    start: float  # seconds from the source's first sample
    start_time: pd.Timestamp | None
    follows: bool  # its first sample comes straight after the last of the take before
    signals: list[NDArray[Any]]  # read-only, perhaps strided, of any type that kernels read


def play(source: Any, tape: Tape, notices: Notices) -> Iterator[Take]:
    """The records of whatever `reduce` accepts, in order and in bounded memory."""
    for name, data, remark in named_sources(source, notices):
        notify = notices.about(name)
        try:
            with open_recording(data, tape.reading, notify) as recording:
                timeline = Timeline(recording, tape.reading.rate, notify)
                rate, end = timeline.rate, None
                length = record_length(tape.record, rate)
                for number, record in enumerate(cut(timeline.spans(length), length), 1):
                    time = record.time(rate) if recording.clock else record.start / rate
                    clock = None
                    if recording.origin is not None and time is not None:
                        clock = recording.origin + pd.Timedelta(microseconds=round(time * 1e6))
                    yield Take(
                        name,
                        recording.channels,
                        rate,
                        number,
                        record.start / rate,
                        clock,
                        record.start == end and not record.parts[0].restarts,
                        record.signals(),
                    )
                    end = record.end
        except ShipstatError as error:
            raise type(error)(f"{name}: {error}{remark}" if name else str(error)) from None
