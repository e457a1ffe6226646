"""Design loads and fatigue. A value with a dimension is a `Quantity`, or comes with a `unit`."""

from .design import (
    EffectiveWave,
    HogAndSag,
    effective_wave,
    hog_and_sag,
    moment_from_stress,
    scale_moment,
    stress_from_moment,
)
from .expected_damage import damage_from_long_term, damage_from_rayleigh, damage_from_spectrum
from .miner import Damage, damage_from_cycles, damage_from_levels
from .quantity import Quantity
from .sn_curves import SNCurve

__all__ = [
    "Damage",
    "EffectiveWave",
    "HogAndSag",
    "Quantity",
    "SNCurve",
    "damage_from_cycles",
    "damage_from_levels",
    "damage_from_long_term",
    "damage_from_rayleigh",
    "damage_from_spectrum",
    "effective_wave",
    "hog_and_sag",
    "moment_from_stress",
    "scale_moment",
    "stress_from_moment",
]
