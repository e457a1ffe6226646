"""Design loads on the hull girder. Every value with a dimension is a `Quantity`."""

from .design import (
    EffectiveWave,
    HogAndSag,
    effective_wave,
    hog_and_sag,
    moment_from_stress,
    scale_moment,
    stress_from_moment,
)
from .quantity import Quantity

__all__ = [
    "EffectiveWave",
    "HogAndSag",
    "Quantity",
    "effective_wave",
    "hog_and_sag",
    "moment_from_stress",
    "scale_moment",
    "stress_from_moment",
]
