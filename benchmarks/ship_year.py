"""Passes a simulated ship-year through in blocks, and prints the memory that is resident.

    python benchmarks/ship_year.py [FRACTION]    # of 8 channels at 20 Hz, 5e9 samples

Each channel is a sine, so its count is known. The exit status is 1 if a count differs.
Only the memory of `reduce` should grow, by its table of records. It needs Linux.
"""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import shipstat as ss

RATE, RECORD = 20.0, 36_000  # hertz, samples
PERIODS = np.array([80, 90, 100, 120, 144, 160, 180, 200])  # samples; each divides a record
RECORDS_A_BLOCK, BLOCKS_A_YEAR = 12, 1461

Blocks = Iterator[NDArray[np.int16]]


def resident_megabytes() -> float:
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def logger(count: int) -> Blocks:
    """Blocks of six hours. Every record starts at a trough."""
    phases = 2 * np.pi * np.arange(RECORD)[:, None] / PERIODS
    block = np.tile(np.rint(-3000 * np.cos(phases)).astype(np.int16), (RECORDS_A_BLOCK, 1))
    for done in range(1, count + 1):
        yield block
        if done * 10 // count > (done - 1) * 10 // count:
            print(f"{done * block.size:16,} samples{resident_megabytes():7.0f} MB", flush=True)


def by_encoders(blocks: Blocks) -> float:
    encoders, total = [ss.Encoder() for _ in PERIODS], 0
    for block in blocks:
        for encoder, x in zip(encoders, block.T, strict=True):
            total += ss.count_levels(encoder.feed(x), width=500).total
    return total


def by_rainflow(blocks: Blocks) -> float:
    counters, total = [ss.RainflowCounter() for _ in PERIODS], 0.0
    for block in blocks:
        total += sum(own.feed(x).count.sum() for own, x in zip(counters, block.T, strict=True))
    return float(total + sum(own.finish().count.sum() for own in counters))


def by_monitor(blocks: Blocks) -> float:
    monitor = ss.Monitor(len(PERIODS), rate=RATE)
    for block in blocks:
        monitor.feed(block)
    return sum(levels.total for levels in monitor.levels().values())


def by_reduce(blocks: Blocks) -> float:
    """From a pipe, which takes the place of standard input."""
    source, sink = os.pipe()
    os.dup2(source, 0)

    def write() -> None:
        with os.fdopen(sink, "wb") as stream:
            stream.writelines(block.data for block in blocks)

    threading.Thread(target=write, daemon=True).start()
    table = ss.reduce("-", rate=RATE, raw_type="int16", raw_channels=len(PERIODS))
    size = table.memory_usage().sum() / 1e6
    print(f"{len(table):16,} rows   {resident_megabytes():7.0f} MB, of which they take {size:.0f}")
    return int(table["cycles"].sum())


def main(fraction: str = "1") -> int:
    count = max(round(float(fraction) * BLOCKS_A_YEAR), 1)
    records, channels = count * RECORDS_A_BLOCK, len(PERIODS)
    waves = records * int((RECORD // PERIODS).sum())
    # Between n up-crossings lie n - 1 cycles: in each channel, or else in each of its records.
    ways: list[tuple[str, Callable[[Blocks], float], int]] = [
        ("Encoder and count_levels", by_encoders, waves - channels),
        ("RainflowCounter", by_rainflow, waves),
        ("Monitor", by_monitor, waves - channels * records),
        ("reduce", by_reduce, waves - channels * records),
    ]
    wrong = False
    for name, way, expected in ways:
        print(name)
        begun = time.perf_counter()
        found = way(logger(count))
        wrong |= found != expected
        seconds = time.perf_counter() - begun
        print(f"{found:16,.15g} cycles, of {expected:,} expected, in {seconds:.1f} s\n")
    return int(wrong)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:2]))
