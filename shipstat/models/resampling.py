"""The uncertainty of a fit to independent values."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from ..errors import SettingError
from . import arguments
from .arguments import Numbers, Seed, numbers
from .family import Family, checked_family
from .observations import Observations
from .simulation import refits, report_failures

Fit = TypeVar("Fit", bound=Family)


@dataclass(frozen=True, eq=False)
class Bootstrap(Generic[Fit]):
    """A fit, and the same fit to samples drawn from it. `bootstrap` makes one.

    Attributes
    ----------
    fit : distribution
        The maximum-likelihood fit to the data.
    refits : distribution
        Its parameters are arrays, with one entry for each simulated sample that could be fitted.
    failed : int
        The simulated samples that could not.
    """

    fit: Fit
    refits: Fit = field(repr=False)
    failed: int

    def interval(
        self, statistic: Callable[[Fit], ArrayLike], *, confidence: float = 0.9
    ) -> tuple[Numbers, Numbers]:
        """A confidence interval, with equal tails, for a quantity of the law.

        Each refit shows an error that fitting can make. Undoing that error on `fit` gives a law
        that could be the truth, and the interval spans the central share of those laws. For a
        quantile of a sample with no calm records this is exact, apart from the noise of the
        simulation, in every family but the GEV.

        Parameters
        ----------
        statistic : callable
            Takes a distribution whose parameters are arrays, and returns one value for each
            entry, along the last axis: for example ``lambda law: law.isf(0.01)``. For several
            quantities at once, give the arguments as a column: ``law.isf([[0.1], [0.01]])``.
        confidence : float, default 0.9

        Returns
        -------
        lower, upper : float or ndarray
        """
        level = _checks.finite("confidence", confidence)
        tail = (1 - float(arguments.chance("confidence", level))) / 2
        location, scale, *shape = self.fit._line()
        locations, scales, *shapes = self.refits._line()
        count = len(locations)
        if (count + 1) * tail < 1 - 1e-9:
            raise SettingError(
                f"{count} refits are too few for a `confidence` of {level:g}. "
                f"Set `samples` to {10 / tail:.0f} or more."
            )
        widened = scale * (scale / scales)
        candidates = self.fit._from_line(
            location - widened * ((locations - location) / scale),
            widened,
            *(2 * ours - theirs for ours, theirs in zip(shape, shapes, strict=True)),
        )
        found = np.asarray(statistic(candidates), dtype=np.float64)
        if found.shape[-1:] != (count,) or np.isnan(found).any():
            raise SettingError(
                f"`statistic` must return a number, not NaN, for each of the {count} laws along "
                f"its last axis; its result has shape {found.shape}. Compute it from its argument."
            )
        rank = int((count + 1) * tail + 1e-9)
        found = np.sort(found)
        return numbers(found[..., rank - 1]), numbers(found[..., -rank])


def bootstrap(
    family: type[Fit],
    values: ArrayLike,
    *,
    below: ArrayLike | None = None,
    samples: int = 1000,
    random_state: Seed = 0,
) -> Bootstrap[Fit]:
    """Fit a family by maximum likelihood, and refit samples drawn from that fit.

    The values must be independent, as yearly maxima are. **This is wrong for correlated
    records**, such as successive ones from a voyage: one storm fills many, and the intervals come
    out far too narrow. They also take the family to be the right one.

    Parameters
    ----------
    family : type
        `Normal`, `LogNormal`, `Rayleigh`, `Weibull`, `Gumbel` or `GEV`.
    values, below : array_like
        As for the family's ``fit``. The simulated samples have calm records too.
    samples : int, default 1000
    random_state : int or numpy.random.Generator, default 0
        The default gives the same result every time.

    Returns
    -------
    Bootstrap

    Raises
    ------
    DataError
        If the fit fails, or over a quarter of the refits do. Over 2 % brings a warning.

    Examples
    --------
    >>> from shipstat import Gumbel
    >>> result = bootstrap(Gumbel, [3.1, 4.6, 2.2, 5.9, 3.8, 2.9, 4.1, 3.3])
    >>> lower, upper = result.interval(lambda law: law.isf(0.01))
    >>> lower < result.fit.isf(0.01) < upper
    True
    """
    checked_family(family)
    samples = _checks.whole("samples", samples, least=19)
    random = arguments.generator(random_state)
    fit = family.fit(values, below=below)
    blocks = refits(fit, Observations.checked(values, below), samples, random)
    parameters = np.concatenate([block for _, _, block in blocks])
    report_failures(fit, samples - len(parameters), samples)
    return Bootstrap(fit, family(*parameters.T), samples - len(parameters))
