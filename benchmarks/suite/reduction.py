"""The whole pipeline on an array."""

import shipstat as ss

from . import inputs, peers
from .memory import extra_megabytes


class Reduce:
    params = ([160, 16], [1, 8])
    param_names = ("period", "channels")

    def setup(self, period: int, channels: int) -> None:
        self.x = inputs.tape(period, channels)
        self.band = inputs.BANDS[period]
        ss.reduce(self.x[: inputs.RECORD], rate=inputs.RATE, band=self.band)

    def time_band(self, *_: int) -> None:
        ss.reduce(self.x, rate=inputs.RATE, band=self.band)

    def time_band_two_threads(self, *_: int) -> None:
        ss.reduce(self.x, rate=inputs.RATE, band=self.band, workers=2)

    def time_no_band(self, *_: int) -> None:
        ss.reduce(self.x, rate=inputs.RATE)

    def time_scipy(self, *_: int) -> None:
        peers.scipy_reduce(self.x, self.band)

    def track_extra_megabytes(self, *_: int) -> float:
        return extra_megabytes(lambda: ss.reduce(self.x, rate=inputs.RATE, band=self.band))
