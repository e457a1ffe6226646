"""The Rayleigh law of the ranges in one steady sea."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..counting.encoding import Cycles
from ..counting.levels import Levels
from . import arguments, scales
from .arguments import Floats, Numbers
from .ranges import RangeLaw


@dataclass(frozen=True, eq=False)
class Rayleigh(RangeLaw):
    """The law of a narrow-band signal's ranges: ``sf(x) = exp(-x**2 / mean_square)``.

    Parameters
    ----------
    mean_square : float or array_like
        The mean of the squared ranges: the reports' E, and the square of a record's
        ``rms_range``. For a narrow band it is 8 times the variance of the signal.

    Examples
    --------
    >>> sea = Rayleigh(mean_square=7.61)
    >>> round(sea.sf(5.0), 4), round(sea.largest_at_risk(500, 0.05), 2)
    (0.0374, 8.36)
    """

    mean_square: Numbers

    _kernel = "Rayleigh"

    def __post_init__(self) -> None:
        self._freeze(mean_square=arguments.positive)

    @classmethod
    def from_ranges(cls, ranges: ArrayLike | Cycles) -> Self:
        """The law with the mean square of these ranges, which may be few, equal or zero.

        Examples
        --------
        >>> Rayleigh.from_ranges([1.0, 7.0]).mean_square
        25.0
        """
        return cls(np.square(scales.from_ranges(ranges, 2)))

    @classmethod
    def from_histogram(cls, counts: ArrayLike | Levels, edges: ArrayLike | None = None) -> Self:
        """The law with the mean square of a histogram.

        Parameters
        ----------
        counts : array_like or Levels
            A `Levels` knows its exact mean square. Plain counts are put at the middles of their
            bins, as in the reports, which adds about a twelfth of the squared bin width.
        edges : array_like
            One more than the plain counts. A bin that is open above must be empty.

        Examples
        --------
        >>> round(Rayleigh.from_histogram([3, 1], [0, 2, 4]).mean_square, 6)
        3.0
        """
        return cls(np.square(scales.from_histogram(counts, edges, 2)))

    @classmethod
    def from_exceedances(cls, levels: ArrayLike, counts: ArrayLike) -> Self:
        """The law from how many ranges exceed each of two levels.

        The mean square is ``(x1**2 - x2**2) / log(n2 / n1)``. Pairs lie along the last axis.

        Examples
        --------
        >>> round(Rayleigh.from_exceedances([2.0, 5.0], [250, 16]).mean_square, 2)
        7.64
        """
        return cls(np.square(scales.from_exceedances(levels, counts, 2)))

    @classmethod
    def from_largest(cls, largest: ArrayLike, n: ArrayLike) -> Self:
        """The law whose `most_probable_largest` of n is the largest seen.

        This is a rough estimate, for records of which nothing else was kept. At n = 500 its mean
        square runs 9 % high, and scatters by 21 %.

        Examples
        --------
        >>> round(Rayleigh.from_largest(6.9, 500).mean_square, 2)
        7.66
        """
        return cls(np.square(scales.from_largest(largest, n, 2)))

    def _shape_and_scale(self) -> tuple[Numbers, Numbers]:
        return 2.0, np.sqrt(self.mean_square)

    def _line(self) -> tuple[Numbers, ...]:
        return np.log(self.mean_square) / 2, 0.5

    @classmethod
    def _from_line(cls, *line: Numbers) -> Self:
        return cls(np.exp(2 * line[0]))

    @classmethod
    def _matching(cls, mean: float, std: float) -> Self:
        return cls(mean**2 + std**2)

    @classmethod
    def _by_paper(cls, values: Floats, positions: Floats) -> Self:
        """The line through the origin, on paper that shows the values themselves."""
        standard = cls(1).ppf(positions)
        return cls((standard @ values / (standard @ standard)) ** 2)
