"""Reads a recording whole, for the tests of readers."""

from types import SimpleNamespace

import numpy as np

from shipstat.io.reading import checked_reading
from shipstat.io.recording import open_recording


def blocks_of(source, skip=0.0, **options):
    notices = []
    with open_recording(source, checked_reading(**options), notices.append, skip=skip) as recording:
        return list(recording.blocks), recording, "\n".join(notices)


def load(source, **options):
    blocks, recording, notices = blocks_of(source, **options)
    return SimpleNamespace(
        samples=np.concatenate([np.column_stack(block.columns) for block in blocks]),
        time=np.concatenate([block.time for block in blocks]) if recording.clock else None,
        names=[channel.name for channel in recording.channels],
        units=[channel.unit for channel in recording.channels],
        start=recording.origin,
        notices=notices,
    )
