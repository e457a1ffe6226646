"""Measures the quality flags: how often sound records get them, and how often faults do.

    python benchmarks/flags.py DATA    # the folder that holds measured/

Faults and real events are planted in the measured records, from a fixed seed.
"""

import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import shipstat as ss

Floats = NDArray[np.float64]
Plant = Callable[[Floats, int], None]  # changes a record at or from a sample

TRIALS = 360
WAVE_BAND = (0.005, 0.33)
RNG = np.random.default_rng(0)


def sources(measured: Path) -> dict[str, tuple[Any, dict[str, Any]]]:
    ship, buoy = measured / "container_ship/stress.dat", sorted(measured.glob("waverider/*.raw"))
    return {
        "container ship": (ship, {"rate": 2.5}),
        "container ship, wave band": (ship, {"rate": 2.5, "band": WAVE_BAND}),
        "Waverider": (buoy, {"rate": 1.28, "channel": [2, 3, 4]}),
        "Seapath": (sorted(measured.glob("seapath/NBP*")), {"channel": ["roll", "pitch", "heave"]}),
        "flume": (measured / "flume/3041_2.csv", {}),
        "roll decay": (sorted(measured.glob("roll_decay/*.csv")), {}),
        "Spotter": (measured / "spotter/0002_FLT.csv", {}),
    }


def spike(size: float, width: int, x: Floats, at: int) -> None:
    x[at : at + width] += RNG.choice([-size, size]) * x.std()


def dropout(level: float, width: int, x: Floats, at: int) -> None:
    x[at : at + width] = level


def clip(level: float, noise: float, x: Floats, _: int) -> None:
    deviation = x.std()
    rail = np.round(x.mean() + level * deviation)
    x[x > rail] = rail + RNG.normal(0, noise * deviation, np.sum(x > rail))


def freeze(share: float, x: Floats, at: int) -> None:
    x[at : at + round(share * len(x))] = x[at]


def slam(period: float, damping: float, x: Floats, at: int) -> None:
    """Ringing of 2 to 30 deviations, that starts at any phase and so perhaps with a jump."""
    angle = 2 * np.pi * np.arange(len(x) - at) / period
    size = x.std() * 2 * 15 ** RNG.random()
    x[at:] += size * np.exp(-damping * angle) * np.sin(angle + RNG.uniform(0, 2 * np.pi))


def freak(x: Floats, at: int) -> None:
    """The likeliest shape of a crest of 6 to 10 deviations: the record's autocorrelation."""
    shape = np.fft.irfft(np.abs(np.fft.rfft(x - x.mean())) ** 2, len(x))
    x += np.roll(shape / shape[0], at) * (x.mean() + RNG.uniform(6, 10) * x.std() - x[at])


def plants() -> Iterator[tuple[str, str, Plant]]:
    for width in (1, 3):
        for size in (2, 3, 4, 6, 10):
            yield f"spike of {size} sd, {width} wide", "spike", partial(spike, size, width)
    for level, width in ((0, 1), (0, 8), (-9999, 1), (-9999, 8), (-9999, 40)):
        yield f"dropout to {level}, {width} wide", "spike|stuck", partial(dropout, level, width)
    for noise in (0, 0.002, 0.01):
        for level in (1, 2, 2.5, 3):
            yield f"rail at {level} sd, noise {noise} sd", "clipped", partial(clip, level, noise)
    for share in (0.01, 0.1, 0.5):
        yield f"freeze for {share:.0%}", "stuck", partial(freeze, share)
    faults = "spike|clipped|stuck"
    yield "freak wave", faults, freak
    for period in (5, 6, 12):
        for damping in (0.02, 0.1, 0.3):
            name = f"slam, {period} samples a cycle, damping {damping}"
            yield name, faults, partial(slam, period, damping)


def reduce_rows(records: Floats) -> pd.DataFrame:
    return ss.reduce(records.ravel(), rate=1, record=records.shape[1])


def trial(records: Floats, flags: str, plant: Plant) -> str:
    """The share flagged, and the most that a record that was not flagged gained in max_range."""
    planted = np.resize(records, (TRIALS, records.shape[1]))
    before = reduce_rows(planted)["max_range"]
    for x in planted:
        plant(x, int(RNG.integers(len(x))) if plant is freak else int(RNG.integers(len(x) - 50)))
    after = reduce_rows(planted)
    flagged = after["quality"].str.contains(flags)
    gain = (after["max_range"] / before - 1).where(~flagged, 0).max()
    return f"{flagged.mean():10.1%}{gain:+8.0%}"


def main(folder: str) -> None:
    warnings.simplefilter("ignore", ss.ShipstatWarning)
    measured = Path(folder) / "measured"
    for name, (source, options) in sources(measured).items():
        quality = ss.reduce(source, **options)["quality"]
        print(f"{name}, {len(quality)} records:", dict(Counter(" ".join(quality).split())))

    ship = np.loadtxt(measured / "container_ship/stress.dat")[: 44 * 4500].reshape(44, -1)
    heaves = [np.loadtxt(f, delimiter=",", usecols=1) for f in sources(measured)["Waverider"][0]]
    buoy = np.array([x[: min(map(len, heaves))] for x in heaves])
    print(f"\n{'flagged; most gained unflagged':42}{'container ship':>18}{'Waverider':>18}")
    for name, flags, plant in plants():
        print(f"{name:42}{trial(ship, flags, plant)}{trial(buoy, flags, plant)}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
