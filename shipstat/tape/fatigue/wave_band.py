"""Takes the vibration out of a signal that arrives record by record."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...counting.filters import filter_zero_phase, settling_samples
from ...errors import SettingError

Floats = NDArray[np.float64]

_ORDER = 8  # passes 2 % of the amplitude at 1.25 times the cut-off, where large ships ring
_MARGINS = 4  # of five time constants each, after which a border's effect is 2e-9
_LOWEST_CUTOFF = 1e-5  # of the rate; the margin is then 1.6 million samples


@lru_cache(maxsize=16)
def _design(cutoff: float, rate: float) -> tuple[Floats, int]:
    from scipy.signal import butter

    if not _LOWEST_CUTOFF * rate <= cutoff < rate / 2:
        raise SettingError(
            f"`cutoff` is {cutoff:g} Hz, but for samples at {rate:g} Hz it must lie from "
            f"{_LOWEST_CUTOFF * rate:g} Hz to under the Nyquist frequency, {rate / 2:g} Hz. "
            "Change it, or check the rate."
        )
    sos = np.asarray(butter(_ORDER, cutoff, fs=rate, output="sos"), np.float64)
    return sos, _MARGINS * settling_samples(sos)


def can_split(cutoff: float, rate: float) -> bool:
    return _LOWEST_CUTOFF * rate <= cutoff < rate / 2


class WaveBand:
    """A zero-phase low-pass, which keeps the mean and everything slow.

    Each sample is held back until enough have come after it, so borders leave no mark.
    """

    def __init__(self, cutoff: float, rate: float) -> None:
        self._sos, self.margin = _design(cutoff, rate)
        self.held = np.empty(0)
        self.given = 0  # of those held, which serve only as a run-up

    @property
    def waiting(self) -> int:
        return len(self.held) - self.given

    def feed(self, block: Floats) -> Floats:
        """The next filtered samples, which lag behind those fed."""
        self.held = np.concatenate([self.held, block])
        ready = len(self.held) - self.margin
        if ready - self.given < self.margin:
            return np.empty(0)
        filtered = filter_zero_phase(self.held, self._sos)[self.given : ready]
        self.held, self.given = self.held[ready - self.margin :].copy(), self.margin
        return filtered

    def finish(self, following: Floats | None = None, count: int = 0) -> Floats:
        """The rest, and then `count` of any samples `following`. Those fed later start anew."""
        held, part = self.held, slice(self.given, len(self.held) + count)
        held = held if following is None else np.concatenate([held, following])
        self.held, self.given = np.empty(0), 0
        return filter_zero_phase(held, self._sos)[part] if len(held) else held
