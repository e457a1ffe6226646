"""What the Rayleigh and Weibull laws of a cycle's range share."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import arguments
from .arguments import Floats, Numbers, numbers
from .family import Family
from .largest import Largest, Law, WeibullForm
from .special import log_one_minus_exp, power_std


@dataclass(frozen=True, eq=False)
class RangeLaw(Family, WeibullForm):
    _logarithmic = True

    def _logpdf(self, x: Floats) -> Numbers:
        shape, scale = self._shape_and_scale()
        ratio = x / scale
        rise = np.where(shape == 1, 0, (shape - 1) * np.log(ratio))
        return np.where(x < 0, -np.inf, np.log(shape / scale) + rise - ratio**shape)

    def _logcdf(self, x: Floats) -> Numbers:
        shape, scale = self._shape_and_scale()
        log_power = shape * np.log(np.maximum(x, 0) / scale)
        power = (np.maximum(x, 0) / scale) ** shape
        return np.where(log_power < -700, log_power, log_one_minus_exp(-power))

    def _quantile(self, logcdf: Floats) -> Numbers:
        shape, scale = self._shape_and_scale()
        return scale * np.abs(log_one_minus_exp(logcdf)) ** (1 / shape)

    def _mean(self) -> Numbers:
        from scipy import special

        shape, scale = self._shape_and_scale()
        return scale * special.gamma(1 + 1 / shape)

    def _std(self) -> Numbers:
        shape, scale = self._shape_and_scale()
        return scale / shape * power_std(1 / shape)

    def mean_of_highest(self, one_in: ArrayLike) -> Numbers:
        """The mean of the highest 1 / `one_in` of the values: 3 gives the significant range.

        Examples
        --------
        >>> from shipstat import Rayleigh
        >>> Rayleigh(mean_square=1).mean_of_highest([1, 3, 10]).round(4)
        array([0.8862, 1.4157, 1.7999])
        """
        from scipy import special

        parts, shape = arguments.one_or_more("one_in", one_in), self._shape_and_scale()[0]
        return numbers(self.mean() * parts * special.gammaincc(1 + 1 / shape, np.log(parts)))

    def most_probable_largest(self, n: ArrayLike) -> Numbers:
        """The level exceeded once on average in n cycles: ``scale * log(n) ** (1 / shape)``.

        For Rayleigh ranges this is the reports' ``sqrt(mean_square * log(n))``. The largest
        exceeds it 63 times in 100, so design with `largest_at_risk`. The peak of the exact law
        is ``largest(n).mode()``.

        Examples
        --------
        >>> from shipstat import Rayleigh
        >>> round(Rayleigh(mean_square=3.7**2).most_probable_largest(4000), 2)
        10.66
        """
        shape, scale = self._shape_and_scale()
        return numbers(scale * np.log(arguments.one_or_more("n", n)) ** (1 / shape))

    def expected_largest(self, n: ArrayLike) -> Numbers:
        """The mean of the largest of n independent values, by its exact law.

        Examples
        --------
        >>> from shipstat import Rayleigh
        >>> round(Rayleigh(mean_square=1).expected_largest(500), 6)
        2.595446
        """
        return self.largest(n).mean()

    def largest(self, n: ArrayLike, *, law: Law = "exact") -> Largest:
        """The distribution of the largest of n independent values.

        Parameters
        ----------
        n : float or array_like
            At least 1.
        law : {"exact", "asymptotic"}
            Its cdf is ``cdf(x) ** n``, or the limit for large n, ``exp(-n * sf(x))``.

        Returns
        -------
        distribution
            With the usual methods, and ``mode()``.

        Examples
        --------
        >>> from shipstat import Rayleigh
        >>> largest = Rayleigh(mean_square=1).largest(500)
        >>> round(largest.mode(), 6), round(largest.isf(0.05), 6)
        (2.509418, 3.030653)
        """
        return Largest(self, n, law)

    def quantile_band(
        self, x: ArrayLike, n: ArrayLike, *, confidence: ArrayLike = 0.9
    ) -> tuple[Numbers, Numbers]:
        """Where the quantile of n independent values lies, if the law's own quantile is x.

        The band is SSC-153's: normal about x, with the standard deviation
        ``sqrt(cdf(x) * sf(x) / n) / pdf(x)``, and here cut off at zero. It is only rough where
        fewer than about five of the n values are expected on one side of x.

        Returns
        -------
        lower, upper : float or ndarray

        Examples
        --------
        >>> from shipstat import Rayleigh
        >>> [round(end, 3) for end in Rayleigh(mean_square=7.61).quantile_band(3.0, 422)]
        [2.847, 3.153]
        """
        from scipy import special

        level, count = arguments.positive("x", x), arguments.one_or_more("n", n)
        deviations = -special.ndtri((1 - arguments.chance("confidence", confidence)) / 2)
        shape, scale = self._shape_and_scale()
        with np.errstate(all="ignore"):
            power = (level / scale) ** shape
            half = deviations * level / shape * np.sqrt(special.exprel(power) / power / count)
        return numbers(np.maximum(level - half, 0)), numbers(level + half)
