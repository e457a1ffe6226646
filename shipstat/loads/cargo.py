"""The load on the bottom unit of a stack of cargo (SSC-159, V-D and IX-E)."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .. import _checks, _units
from ..errors import SettingError, ShipstatWarning
from .quantity import Quantity, in_si

if TYPE_CHECKING:
    from ..longterm.distribution import LongTerm
    from ..models.distribution import Distribution


@dataclass(frozen=True, eq=False)
class StackLoad:
    """What `stack_load` returns. All but the first two are forces.

    Attributes
    ----------
    range, amplitude : Quantity
        The vertical acceleration from peak to trough, and half of it. Neither holds gravity.
    weight : Quantity
        Gravity's part.
    inertia : Quantity
        The mass times the amplitude.
    largest, least : Quantity
        The weight plus and minus the inertia. If `least` is negative, the stack lifts off,
        and its lashings take that much.
    transverse, fore_and_aft : Quantity
        Horizontal inertia, as shares of the vertical.
    """

    range: Quantity
    amplitude: Quantity
    weight: Quantity
    inertia: Quantity
    largest: Quantity
    least: Quantity
    transverse: Quantity
    fore_and_aft: Quantity


def stack_load(
    acceleration: "Quantity | Distribution | LongTerm",
    *,
    mass_above: Quantity,
    unit: str | None = None,
    cycles: float | None = None,
    risk: float | None = None,
    transverse: float = 1.0,
    fore_and_aft: float = 0.4,
) -> StackLoad:
    """The load that a rigid stack puts on its bottom unit.

    Parameters
    ----------
    acceleration : Quantity, Rayleigh or LongTerm
        The vertical acceleration's range from peak to trough, or the law of its ranges.
    mass_above : Quantity
        All that the bottom unit carries. For the load on the deck, give the whole stack's.
    unit : str
        The unit of a law's ranges.
    cycles, risk : float
        For a law: the range is that which the largest of so many cycles exceeds with this chance.
    transverse, fore_and_aft : float
        The horizontal accelerations as shares of the vertical. The defaults are SSC-159's.

    Returns
    -------
    StackLoad

    Examples
    --------
    The report's 3 g from peak to peak is an amplitude of 1.5 g, and 0.6 g fore and aft.

    >>> load = stack_load(Quantity(3, "g"), mass_above=Quantity(10, "tonne"))
    >>> [round(force.to("tf"), 6) for force in (load.largest, load.least, load.fore_and_aft)]
    [25.0, -5.0, 6.0]
    """
    for_law = {"unit": unit, "cycles": cycles, "risk": risk}
    absent = [name for name, value in for_law.items() if value is None]
    from ..longterm.distribution import LongTerm
    from ..models.distribution import Distribution

    if isinstance(acceleration, Distribution | LongTerm):
        if absent:
            raise SettingError(f"A law of ranges needs `{'` and `'.join(absent)}`. Give each.")
        _units.dimension_of("unit", unit, "acceleration")
        if (count := _checks.finite("cycles", cycles)) < 1:
            raise SettingError(f"`cycles` must be 1 or more, not {count:g}.")
        if isinstance(acceleration, LongTerm) and acceleration.assumes_no_worse_sea:
            warnings.warn(
                "This long-term law assumes no worse sea than was recorded, so it understates a "
                "lifetime's load. Use one from weather groups.",
                ShipstatWarning,
                stacklevel=2,
            )
        level = acceleration.largest_at_risk(count, _checks.finite("risk", risk))
        acceleration = Quantity(level, str(unit))
    elif isinstance(acceleration, Quantity) and len(absent) < len(for_law):
        extra = [name for name in for_law if name not in absent]
        raise SettingError(f"`{extra[0]}` is for a law, not for one range. Leave it out.")

    amplitude = in_si("acceleration", acceleration, "acceleration", "range") / 2
    mass = in_si("mass_above", mass_above, "mass", "size")
    try:
        amplitude, mass = np.broadcast_arrays(amplitude, mass)
    except ValueError:
        raise SettingError(
            f"`acceleration` has shape {amplitude.shape} and `mass_above` {mass.shape}. "
            "Make them alike, or one of them a single value."
        ) from None
    with _units.within_float_range():
        weight, inertia = mass * _units.GRAVITY, mass * amplitude
        forces = (
            weight,
            inertia,
            weight + inertia,
            weight - inertia,
            _checks.not_negative("transverse", transverse) * inertia,
            _checks.not_negative("fore_and_aft", fore_and_aft) * inertia,
        )
    half = Quantity(acceleration.value / 2, acceleration.unit)
    return StackLoad(acceleration, half, *(Quantity(force, "N") for force in forces))
