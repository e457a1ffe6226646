"""The log-normal route: the largest range in the worst sea (SSC-153; DTMB 1251, appendix D)."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._units import convert, dimension_of
from ..models import LogNormal, Rayleigh
from ..models.arguments import chance, positive

_WAVE_LENGTH_PER_PERIOD_SQUARED = {"SSC-153": 5.12, "DTMB 1251": 3.4}  # ft/s²


def worst_sea_period(
    length: ArrayLike, *, unit: str, report: Literal["SSC-153", "DTMB 1251"] = "SSC-153"
) -> Any:
    """The period of the sea that strains a ship most, in seconds.

    It is the mean of √(L/k) for waves of 1/√2 and √2 times the length between perpendiculars.
    In feet, k is 5.12 in SSC-153 and 3.4 in DTMB Report 1251.

    Examples
    --------
    >>> round(float(worst_sea_period(496, unit="ft")), 4)
    9.9907
    """
    _checks.one_of("report", report, _WAVE_LENGTH_PER_PERIOD_SQUARED)
    dimension_of("unit", unit, "length")
    feet = convert(positive("length", length), unit, "ft")
    return np.sqrt(feet / _WAVE_LENGTH_PER_PERIOD_SQUARED[report]) * (2**0.25 + 2**-0.25) / 2


def worst_sea_range(
    rms: LogNormal, *, share: ArrayLike, cycles: ArrayLike, risk: ArrayLike | None = None
) -> Any:
    """The largest range in the worst sea.

    Parameters
    ----------
    rms : LogNormal
        The law of the records' rms range.
    share : float
        The share of the time at sea that is spent in the worst sea. SSC-153 takes 4 hours of a
        year's 5760. The law is read at this chance of exceedance.
    cycles : float
        The cycles met in that sea.
    risk : float, optional
        The chance that one of them exceeds the result. By default, the most probable largest.

    Notes
    -----
    `risk` takes the worst sea as given. It leaves out the chance of meeting a worse one, so it
    is not a lifetime risk.

    Examples
    --------
    >>> rms = LogNormal(mu=0.466159, sigma=0.346733)
    >>> round(float(worst_sea_range(rms, share=4 / 5760, cycles=4000)), 1)
    13.9
    """
    sea = Rayleigh(mean_square=rms.isf(chance("share", share)) ** 2)
    return sea.most_probable_largest(cycles) if risk is None else sea.largest_at_risk(cycles, risk)
