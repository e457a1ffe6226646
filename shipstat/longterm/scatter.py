"""Scatter diagrams: how a sea's time is shared among wave heights and periods."""

from __future__ import annotations

import math
import warnings
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, datasets
from .._units import GRAVITY
from ..errors import DataError, ShipstatWarning
from ..models.arguments import Floats, checked, common_shape, real
from ..spectra.grids import amounts, frozen

PeriodKind = Literal["tz", "tp", "te"]
PERIODS: dict[PeriodKind, str] = {
    "tz": "zero_crossing_period",
    "tp": "peak_period",
    "te": "energy_period",
}
_HIGHEST = 30.0  # metres, and
_LONGEST = 60.0  # seconds: beyond any sea, and under the 99 that marks missing data
_BREAKING = 1 / 7  # a wave's height over its length


@dataclass(frozen=True, eq=False, repr=False)
class ScatterDiagram:
    """Sea states, each with its share of the time. `shipstat.read_scatter` reads one from a table.

    The three arrays broadcast, so a matrix of counts takes a column of heights and a row of
    periods. They are kept flat, less the sea states that never occur.

    Attributes
    ----------
    height : ndarray
        The significant wave height, in metres.
    period : ndarray
        In seconds.
    probability : ndarray
        Counts or shares of any total, which are scaled to sum to 1.
    period_kind : {"tz", "tp", "te"}
        Whether `period` is the zero-crossing, the peak or the energy period (T0m1).

    Examples
    --------
    >>> ScatterDiagram([[1], [3]], [6, 8], [[50, 30], [0, 20]], period_kind="tz").probability
    array([0.5, 0.3, 0.2])
    """

    height: Floats
    period: Floats
    probability: Floats
    _: KW_ONLY
    period_kind: PeriodKind

    def __init__(
        self,
        height: ArrayLike,
        period: ArrayLike,
        probability: ArrayLike,
        *,
        period_kind: PeriodKind,
    ) -> None:
        _checks.one_of("period_kind", period_kind, PERIODS)
        heights, periods = real("height", height), real("period", period)
        weights = amounts("probability", probability, DataError)
        common_shape(height=heights.shape, period=periods.shape, probability=weights.shape)
        if weights.ndim == 2 and heights.ndim == periods.ndim == 1:
            raise DataError("For a matrix, give `height` as a column, as in height[:, None].")
        heights, periods, weights = np.broadcast_arrays(heights, periods, weights)
        occurs = weights > 0
        heights, periods, shares = heights[occurs], periods[occurs], weights[occurs]
        _check_sea_states(heights, periods)
        if not heights.any():
            raise DataError("The scatter diagram holds no waves.")
        shares = shares / shares.sum()
        steep = shares[heights > _BREAKING * GRAVITY * periods**2 / math.tau].sum()
        if steep > 0.1:
            raise DataError(
                f"For {steep:.0%} of the time the waves would be steeper than breaking. Check that "
                "heights and periods are not exchanged, and that heights are in metres."
            )
        self.__dict__.update(
            height=frozen(heights),
            period=frozen(periods),
            probability=frozen(shares),
            period_kind=period_kind,
        )

    def __repr__(self) -> str:
        return f"<ScatterDiagram of {len(self.height)} sea states, up to {self.height.max():g} m>"

    @classmethod
    def iacs_rec34_rev1(cls) -> ScatterDiagram:
        """The North Atlantic of IACS Recommendation 34, revision 1.

        Examples
        --------
        >>> ScatterDiagram.iacs_rec34_rev1()
        <ScatterDiagram of 197 sea states, up to 16.5 m>
        """
        table = datasets.load("iacs_rec34_rev1_scatter").set_index("hs_m")
        periods = [float(label.removeprefix("tz_")) for label in table.columns]
        return cls(table.index.to_numpy()[:, None], periods, table.to_numpy(), period_kind="tz")

    @classmethod
    def from_series(
        cls,
        height: ArrayLike,
        period: ArrayLike,
        *,
        period_kind: PeriodKind,
        height_step: float = 0.25,
        period_step: float = 0.25,
    ) -> ScatterDiagram:
        """Bin observations, each of which stands for the same time.

        Bins start at zero and hold their lower edge, and each stands at its middle. Observations
        with a value missing are left out, with a warning.

        Examples
        --------
        >>> ScatterDiagram.from_series([1.1, 1.2, 2.0], [6, 6, 7], period_kind="tz").height
        array([1.125, 2.125])
        """
        heights, periods = real("height", height), real("period", period)
        if heights.shape != periods.shape:
            raise DataError(
                f"`height` has the shape {heights.shape}, and `period` {periods.shape}."
            )
        known = ~np.isnan(heights) & ~np.isnan(periods) & (periods != 0)
        if not known.any():
            raise DataError("No observation has both a height and a period.")
        if not known.all():
            warnings.warn(
                f"{(~known).sum():,} observations, {1 - known.mean():.1%} of them, lack a height "
                "or a period and are left out.",
                ShipstatWarning,
                stacklevel=2,
            )
        _check_sea_states(heights[known], periods[known])
        steps = np.array(
            [
                _checks.positive("height_step", height_step),
                _checks.positive("period_step", period_step),
            ]
        )
        bins = np.floor(np.column_stack([heights[known], periods[known]]) / steps + 1e-9)
        cells, counts = np.unique(bins, axis=0, return_counts=True)
        middles = (cells + 0.5) * steps
        return cls(middles[:, 0], middles[:, 1], counts, period_kind=period_kind)


def _check_sea_states(heights: Floats, periods: Floats) -> None:
    remedy = " (leave a missing value empty)"
    rule = f"from 0 to {_HIGHEST:g} m{remedy}"
    checked("height", heights, rule, lambda h: (h >= 0) & (h <= _HIGHEST), DataError)
    rule = f"above 0 and at most {_LONGEST:g} s{remedy}"
    checked("period", periods, rule, lambda t: (t > 0) & (t <= _LONGEST), DataError)
