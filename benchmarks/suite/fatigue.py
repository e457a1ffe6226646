"""Rainflow counting, and fatigue from an array."""

import os
import pickle

import numpy as np

import shipstat as ss
from shipstat._core import paths

from . import inputs
from .inputs import Floats
from .memory import extra_megabytes

os.environ["RAYON_NUM_THREADS"] = "1"  # typhoon's threads


def pylife_cycles(x: Floats) -> object:
    """The closed cycles' values alone, by the lightest recorder."""
    from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

    return FourPointDetector(recorder=LoopValueRecorder()).process(x).recorder


def typhoon_cycles(x: Floats, bin_size: float = inputs.WIDTH) -> object:
    """Counts by bin, with no positions. x must be float32, and is converted beforehand."""
    import typhoon

    return typhoon.rainflow(x, bin_size=bin_size)


class Rainflow:
    params = ([160, 16], ["float64", "float32", "int32", "int16"], paths.available())
    param_names = ("period", "type", "path")

    def setup(self, period: int, kind: str, path: str) -> None:
        paths.use(path)
        self.x = (3000 * inputs.waves(period)).astype(kind)

    def time_rainflow(self, *_: object) -> None:
        ss.rainflow(self.x)


class RainflowAndPeers:
    params = (160, 16)
    param_names = ("period",)
    timeout = 600

    def setup(self, period: int) -> None:
        self.x = inputs.waves(period)
        self.narrow = self.x.astype(np.float32)
        self.values = self.x.tolist()
        pylife_cycles(self.x[:2000])  # their imports are not to be timed
        typhoon_cycles(self.narrow[:2000])

    def time_rainflow(self, _: int) -> None:
        ss.rainflow(self.x)

    def time_reference(self, _: int) -> None:
        ss.reference.rainflow(self.values)

    def time_pylife(self, _: int) -> None:
        pylife_cycles(self.x)

    def time_typhoon_binned(self, _: int) -> None:
        typhoon_cycles(self.narrow)


class RainflowState:
    params = ("dead", "constant amplitude", "waves")
    param_names = ("signal",)

    def track_pickled_bytes(self, signal: str) -> int:
        x = inputs.waves(16)
        x = {"dead": np.zeros_like(x), "constant amplitude": np.sign(x), "waves": x}[signal]
        counter = ss.RainflowCounter()
        counter.feed(x)
        return len(pickle.dumps(counter))


class Fatigue:
    def setup(self) -> None:
        self.x = 10 * inputs.tape(160)
        ss.fatigue(self.x[: 8 * inputs.RECORD], rate=inputs.RATE, curve="D", unit="MPa")

    def time_fatigue(self) -> None:
        ss.fatigue(self.x, rate=inputs.RATE, curve="D", unit="MPa")

    def track_extra_megabytes(self) -> float:
        return extra_megabytes(self.time_fatigue)
