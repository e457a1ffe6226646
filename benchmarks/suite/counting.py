"""The kernels, over sample type, size and vector path."""

import numpy as np
from scipy import signal

import shipstat as ss
from shipstat._core import paths

from . import inputs, peers


class Encode:
    params = (
        [160, 16],
        ["float64", "float32", "int32", "int16"],
        [10**4, 10**7],
        paths.available(),
    )
    param_names = ("period", "type", "samples", "path")

    def setup(self, period: int, kind: str, samples: int, path: str) -> None:
        paths.use(path)
        self.x = (3000 * inputs.waves(period, samples)).astype(kind)

    def time_encode(self, *_: object) -> object:
        return ss.encode(self.x).range


class EncodeAndPeers:
    params = (160, 16)
    param_names = ("period",)
    timeout = 600

    def setup(self, period: int) -> None:
        self.x = inputs.waves(period)
        self.time = np.arange(len(self.x), dtype=float)
        self.values = self.x.tolist()
        peers.qats_maxima(self.x[:2000])  # their imports are not to be timed
        peers.mhkit_heights(self.time[:2000], self.x[:2000])

    def time_encode(self, _: int) -> object:
        return ss.encode(self.x).range

    def time_reference(self, _: int) -> None:
        ss.reference.encode(self.values)

    def time_numpy(self, _: int) -> None:
        peers.numpy_ranges(self.x)

    def time_qats(self, _: int) -> None:
        peers.qats_maxima(self.x)

    def time_mhkit(self, _: int) -> None:
        peers.mhkit_heights(self.time, self.x)


class CountLevels:
    def setup(self) -> None:
        self.ranges = inputs.ranges()

    def time_width(self) -> None:
        ss.count_levels(self.ranges, width=inputs.WIDTH)

    def time_edges(self) -> None:
        ss.count_levels(self.ranges, edges=inputs.EDGES)

    def time_numpy(self) -> None:
        np.histogram(self.ranges, inputs.EDGES)


class Filter:
    params = (1, 8)
    param_names = ("channels",)

    def setup(self, channels: int) -> None:
        self.x = inputs.tape(160)[: inputs.RECORD, :channels].copy()
        self.sos = ss.band_pass(inputs.BANDS[160], rate=inputs.RATE)

    def time_causal(self, _: int) -> None:
        ss.filter_causal(self.x, self.sos)

    def time_zero_phase(self, _: int) -> None:
        ss.filter_zero_phase(self.x, self.sos)

    def time_sosfilt(self, _: int) -> None:
        signal.sosfilt(self.sos, self.x, axis=0)

    def time_sosfiltfilt(self, _: int) -> None:
        signal.sosfiltfilt(self.sos, self.x, axis=0)
