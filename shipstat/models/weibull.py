"""The Weibull law, to which JSRA Report 25 generalises the Rayleigh law."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from ..counting.encoding import Cycles
from ..counting.levels import Levels
from . import arguments, scales
from .arguments import Floats, Numbers
from .ranges import RangeLaw
from .special import moment_excess


@dataclass(frozen=True, eq=False)
class Weibull(RangeLaw):
    """The law with ``sf(x) = exp(-(x / scale) ** shape)``. A shape of 2 is `Rayleigh`.

    Parameters
    ----------
    shape, scale : float or array_like

    Examples
    --------
    >>> round(Weibull(shape=1, scale=2).most_probable_largest(1e8), 2)
    36.84
    """

    shape: Numbers
    scale: Numbers

    _kernel = "Weibull"

    def __post_init__(self) -> None:
        self._freeze(shape=arguments.positive, scale=arguments.positive)

    @classmethod
    def from_moments(cls, mean: ArrayLike, std: ArrayLike) -> Self:
        """The law with this mean and standard deviation.

        Examples
        --------
        >>> Weibull.from_moments(2.0, [2.0, 1.0]).shape.round(4)
        array([1.    , 2.1013])
        """
        from scipy import special

        centre, spread = arguments.positive("mean", mean), arguments.positive("std", std)
        arguments.common_shape(mean=centre.shape, std=spread.shape)
        rule = "between 1e-100 and 1e20"
        ratio = arguments.checked(
            "std / mean", spread / centre, rule, lambda x: (x >= 1e-100) & (x <= 1e20)
        )
        power = _inverse_shape(ratio)
        return cls(1 / power, centre / special.gamma(1 + power))

    @classmethod
    def from_ranges(cls, ranges: ArrayLike | Cycles, *, shape: float) -> Self:
        """The law of known shape whose ``scale ** shape`` is the mean of ``ranges ** shape``."""
        return cls(shape, scales.from_ranges(ranges, _checks.positive("shape", shape)))

    @classmethod
    def from_histogram(
        cls, counts: ArrayLike | Levels, edges: ArrayLike | None = None, *, shape: float
    ) -> Self:
        """As `Rayleigh.from_histogram`, for a known shape.

        Unless the shape is 2, the counts of a `Levels` too are put at the middles of their bins.
        """
        return cls(shape, scales.from_histogram(counts, edges, _checks.positive("shape", shape)))

    @classmethod
    def from_exceedances(cls, levels: ArrayLike, counts: ArrayLike, *, shape: float) -> Self:
        """As `Rayleigh.from_exceedances`, for a known shape."""
        return cls(shape, scales.from_exceedances(levels, counts, _checks.positive("shape", shape)))

    @classmethod
    def from_largest(cls, largest: ArrayLike, n: ArrayLike, *, shape: float) -> Self:
        """As `Rayleigh.from_largest`, for a known shape: a rough estimate."""
        return cls(shape, scales.from_largest(largest, n, _checks.positive("shape", shape)))

    def _shape_and_scale(self) -> tuple[Numbers, Numbers]:
        return self.shape, self.scale

    def _line(self) -> tuple[Numbers, ...]:
        return np.log(self.scale), 1 / self.shape

    @classmethod
    def _from_line(cls, *line: Numbers) -> Self:
        return cls(1 / line[1], np.exp(line[0]))

    @classmethod
    def _matching(cls, mean: float, std: float) -> Self:
        return cls.from_moments(mean, std)


def _inverse_shape(variation: Floats) -> Numbers:
    """Solve ``t**2 * moment_excess(t, 2) == log(1 + variation**2)`` for t.

    In logarithms the left side is concave with a slope between 1 and 2, so Newton's method
    converges from anywhere. From this start, four steps reach rounding error.
    """
    from scipy import special

    target = np.log1p(variation**2)
    t = np.sqrt(target / (np.pi**2 / 6) + (target / np.log(4)) ** 2)
    for _ in range(4):
        excess = moment_excess(t, 2)
        rate = 2 * (special.digamma(1 + 2 * t) - special.digamma(1 + t))
        slope = np.where(t < 1e-7, 2, rate / (t * excess))
        t = t * (target / (t**2 * excess)) ** (1 / slope)
    return t
