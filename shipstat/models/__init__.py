"""Distributions of ranges, rms ranges and maxima; their fits; and checks on those fits."""

from .extremes import GEV, Gumbel
from .normal import LogNormal, Normal
from .rayleigh import Rayleigh
from .weibull import Weibull

__all__ = ["GEV", "Gumbel", "LogNormal", "Normal", "Rayleigh", "Weibull"]
