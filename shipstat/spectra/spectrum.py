"""A spectrum, with its moments and periods."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from ..errors import DataError, SettingError
from ..models.arguments import Floats, Numbers, numbers, real
from .grids import amounts, area_below, checked_frequency, frozen


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum:
    """A one-sided spectrum of variance, straight between its points and zero beyond them.

    The grid may be uneven, and need not start at zero. The periods of a spectrum with no energy
    are NaN.

    Attributes
    ----------
    frequency : ndarray
        In Hz, rising. For rad/s, use `from_angular`.
    density : ndarray
        In the signal's unit squared per Hz, so that its area is the variance.
    unit : str
        The signal's, if known.

    Examples
    --------
    >>> flat = Spectrum(np.linspace(0.1, 0.2, 101), np.full(101, 10.0))
    >>> round(flat.variance, 6), round(flat.mean_square, 6), round(flat.mean_period, 3)
    (1.0, 8.0, 6.667)
    """

    frequency: Floats
    density: Floats
    _: KW_ONLY
    unit: str = ""

    def __init__(self, frequency: ArrayLike, density: ArrayLike, *, unit: str = "") -> None:
        grid, order = checked_frequency(frequency)
        values = amounts("density", density, DataError)
        if values.shape != grid.shape:
            raise DataError(f"`density` has the shape {values.shape}, for {len(grid)} frequencies.")
        self.__dict__.update(frequency=grid, density=frozen(values[order]), unit=unit)

    @classmethod
    def from_angular(
        cls, angular_frequency: ArrayLike, density: ArrayLike, *, unit: str = ""
    ) -> Spectrum:
        """From frequencies in rad/s and a density per rad/s. The variance is kept."""
        frequency = amounts("angular_frequency", angular_frequency, DataError) / math.tau
        return cls(frequency, amounts("density", density, DataError) * math.tau, unit=unit)

    def __repr__(self) -> str:
        return (
            f"<Spectrum from {self.frequency[0]:.3g} to {self.frequency[-1]:.3g} Hz: "
            f"variance {self.variance:.4g}, zero-crossing period {self.zero_crossing_period:.4g} s>"
        )

    def at(self, frequency: ArrayLike) -> Numbers:
        """The density at other frequencies."""
        return numbers(np.interp(real("frequency", frequency), self.frequency, self.density, 0, 0))

    def between(self, low: float, high: float) -> Spectrum:
        """The part from `low` to `high`, in Hz."""
        start = max(_checks.not_negative("low", low), self.frequency[0])
        end = min(_checks.positive("high", high), self.frequency[-1])
        if start >= end:
            raise SettingError(
                f"The spectrum runs from {self.frequency[0]:g} to {self.frequency[-1]:g} Hz, so "
                f"none of it lies from {low:g} to {high:g} Hz."
            )
        inside = self.frequency[(self.frequency > start) & (self.frequency < end)]
        grid = np.concatenate([[start], inside, [end]])
        return Spectrum(grid, self.at(grid), unit=self.unit)

    def share_outside(self, low: float, high: float) -> float:
        """The share of the variance that lies below `low` or above `high`, in Hz."""
        below, within, total = area_below(self.frequency, self.density, [low, high, np.inf])
        return float((total - within + below) / total) if total else 0.0

    def moment(self, order: float) -> float:
        """∫ fⁿ·S(f) df with f in Hz, by the trapezoid rule. In rad/s it is (2π)ⁿ times this.

        A negative order leaves out the point at zero frequency.
        """
        order = _checks.finite("order", order)
        kept = slice(1 if order < 0 and not self.frequency[0] else 0, None)
        frequency = self.frequency[kept]
        values = frequency**order * self.density[kept]
        return float(np.diff(frequency) @ (values[1:] + values[:-1]) / 2)

    @property
    def variance(self) -> float:
        """m₀, the square of the signal's standard deviation."""
        return self.moment(0)

    @property
    def mean_square(self) -> float:
        """E = 8·m₀, the mean square of a narrow band's peak-to-trough ranges, for `Rayleigh`."""
        return 8 * self.variance

    @property
    def significant_range(self) -> float:
        """4·√m₀: of a sea, the significant wave height."""
        return 4 * math.sqrt(self.variance)

    @property
    def zero_crossing_period(self) -> float:
        """Tz = √(m₀/m₂), the mean time from one up-crossing to the next."""
        return math.sqrt(self._ratio(0, 2))

    @property
    def mean_period(self) -> float:
        """T₁ = m₀/m₁."""
        return self._ratio(0, 1)

    @property
    def energy_period(self) -> float:
        """m₋₁/m₀, also written T0m1."""
        return self._ratio(-1, 0)

    @property
    def crest_period(self) -> float:
        """√(m₂/m₄), the mean time from one local maximum to the next."""
        return math.sqrt(self._ratio(2, 4))

    @property
    def peak_period(self) -> float:
        """Tp, at the highest point above zero frequency."""
        density = np.where(self.frequency > 0, self.density, 0)
        return float(1 / self.frequency[density.argmax()]) if density.any() else math.nan

    @property
    def bandwidth(self) -> float:
        """ε = √(1 − m₂²/(m₀·m₄)): 0 for a sine, and near 1 for a broad band.

        m₄ grows with the highest frequency kept, so compare it over one band, with `between`.
        """
        return float(np.sqrt(np.maximum(1 - self._ratio(2, 0) * self._ratio(2, 4), 0)))

    def _ratio(self, above: int, below: int) -> float:
        divisor = self.moment(below)
        return self.moment(above) / divisor if divisor else math.nan
