"""Midship bending moments: from stress, as a wave height, in hog and sag, and for another ship."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _units
from ..errors import DataError, SettingError
from .quantity import Quantity, in_si

_LIGHTEST_WATER, _HEAVIEST_WATER = 900, 1300  # kg/m³: wider than from warm fresh water to brine
_LARGEST_MOMENT_COEFFICIENT = 0.1  # four times that of a box on a sine wave, 1/(4π²)


@dataclass(frozen=True, eq=False)
class EffectiveWave:
    """What `effective_wave` returns.

    Attributes
    ----------
    height : Quantity
        From crest to trough.
    height_over_length : float or ndarray
        The same over the ship's length, by which ships of different size compare.
    """

    height: Quantity
    height_over_length: _units.Numbers


@dataclass(frozen=True, eq=False)
class HogAndSag:
    """What `hog_and_sag` returns.

    Attributes
    ----------
    hog : Quantity
        The largest hogging moment, positive in hog. If negative, the ship never leaves sag.
    sag : Quantity
        The largest sagging moment, positive in sag. If negative, the ship never leaves hog.
    """

    hog: Quantity
    sag: Quantity


def moment_from_stress(stress: Quantity, *, section_modulus: Quantity) -> Quantity:
    """The bending moment that causes a stress.

    Parameters
    ----------
    stress : Quantity
        A range gives a range, and an amplitude an amplitude. A sign is kept.
    section_modulus : Quantity
        At the place of the stress, such as the strain gauge.

    Returns
    -------
    Quantity
        In ``N*m``.

    Notes
    -----
    Moment = stress × section modulus (Hoffman and Lewis, SSC-196, "Relationship between stresses
    and bending moments").

    Examples
    --------
    >>> modulus = Quantity(167_000, "in2*ft")
    >>> moment = moment_from_stress(Quantity(12.2, "kpsi"), section_modulus=modulus)
    >>> round(moment.to("ft-tons")), round(moment.to("MN*m"))
    (909554, 2762)
    """
    stresses, modulus = _broadcast(
        stress=in_si("stress", stress, "stress", "signed"),
        section_modulus=in_si("section_modulus", section_modulus, "section modulus", "size"),
    )
    with _units.within_float_range():
        return Quantity(stresses * modulus, "N*m")


def stress_from_moment(moment: Quantity, *, section_modulus: Quantity) -> Quantity:
    """The stress that a bending moment causes.

    Parameters
    ----------
    moment : Quantity
        A range gives a range, and an amplitude an amplitude. A sign is kept: whether the result
        is tension or compression depends on the side of the neutral axis.
    section_modulus : Quantity
        At the place where the stress is wanted.

    Returns
    -------
    Quantity
        In Pa.

    Notes
    -----
    Stress = moment / section modulus, the inverse of `moment_from_stress` (SSC-196).

    Examples
    --------
    >>> stress_from_moment(Quantity(3000, "MN*m"), section_modulus=Quantity(25, "m3")).to("MPa")
    120.0
    """
    moments, modulus = _broadcast(
        moment=in_si("moment", moment, "moment", "signed"),
        section_modulus=in_si("section_modulus", section_modulus, "section modulus", "size"),
    )
    with _units.within_float_range():
        return Quantity(moments / modulus, "Pa")


def effective_wave(
    moment_range: Quantity,
    *,
    length: Quantity,
    beam: Quantity,
    waterplane_coefficient: ArrayLike,
    moment_coefficient: ArrayLike,
    density: Quantity,
) -> EffectiveWave:
    """The wave of the ship's own length that, standing still, would bend it as much.

    Parameters
    ----------
    moment_range : Quantity
        The wave bending moment from hog to sag: a range, not an amplitude.
    length, beam : Quantity
        The length between perpendiculars, and the moulded beam.
    waterplane_coefficient : array_like
        The waterplane's area over length × beam.
    moment_coefficient : array_like
        The hull's static moment in hog or sag on a trochoidal wave of height h, without the Smith
        effect, over density·g·h·B·L²·c_w. It is near 0.019 for the ships of SSC-196.
    density : Quantity
        Of the water. It is weighed at standard gravity, so 64 lb/ft3 is 64 lbf a cubic foot.

    Returns
    -------
    EffectiveWave
        The `height`, in m, and `height_over_length`.

    Notes
    -----
    hₑ/L = M / (2c·density·g·B·L³·c_w), where M is the range, B the beam, c the moment coefficient
    and c_w the waterplane coefficient (Hoffman and Lewis, SSC-196, "Relationship between stresses
    and bending moments").

    Examples
    --------
    The Wolverine State, for a stress range of 1 kpsi:

    >>> wave = effective_wave(
    ...     moment_from_stress(Quantity(1, "kpsi"), section_modulus=Quantity(45_631, "in2*ft")),
    ...     length=Quantity(496, "ft"),
    ...     beam=Quantity(71.5, "ft"),
    ...     waterplane_coefficient=0.752,
    ...     moment_coefficient=0.01955,
    ...     density=Quantity(64, "lb/ft3"),
    ... )
    >>> round(wave.height_over_length, 7), round(wave.height.to("ft"), 3)
    (0.0027793, 1.379)
    """
    moment, lengths, beams, fullness, coefficient, densities = _broadcast(
        moment_range=in_si("moment_range", moment_range, "moment", "range"),
        length=in_si("length", length, "length", "size"),
        beam=in_si("beam", beam, "length", "size"),
        waterplane_coefficient=_coefficient("waterplane_coefficient", waterplane_coefficient, 1),
        moment_coefficient=_coefficient(
            "moment_coefficient", moment_coefficient, _LARGEST_MOMENT_COEFFICIENT
        ),
        density=_water_density(density),
    )
    remedy = "Check their units, and that they are not swapped."
    _units.require("beam", beams, beams < lengths, "less than `length`", remedy, unit="m")
    with _units.within_float_range():
        moment_per_height = coefficient * densities * _units.GRAVITY * beams * lengths**2 * fullness
        height = moment / 2 / moment_per_height
        return EffectiveWave(Quantity(height, "m"), _units.unwrapped(height / lengths))


def hog_and_sag(
    wave_range: Quantity,
    *,
    whipping_range: Quantity | Literal[0],
    still_water_hog: Quantity | Literal[0],
    hog_share: ArrayLike = 0.4,
    whipping_share: ArrayLike = 0.5,
) -> HogAndSag:
    """The design moments in hog and in sag, from waves, whipping and still water.

    Parameters
    ----------
    wave_range : Quantity
        The wave bending moment from hog to sag, free of whipping.
    whipping_range : Quantity or 0
        The whipping moment from peak to trough. 0 leaves it out.
    still_water_hog : Quantity or 0
        The still-water moment: positive if it hogs the ship, negative if it sags it. 0 leaves it
        out.
    hog_share : array_like, default 0.4
        The share of the wave range that is hog. The rest is sag.
    whipping_share : array_like, default 0.5
        The share of the whipping range that adds to the hog, and likewise to the sag.

    Returns
    -------
    HogAndSag
        In ``N*m``. `hog` is positive in hog, and `sag` is positive in sag.

    Notes
    -----
    ::

        hog = hog_share × wave_range + whipping_share × whipping_range + still_water_hog
        sag = (1 − hog_share) × wave_range + whipping_share × whipping_range − still_water_hog

    The formula and the default shares are from Jasper, Brooks and Birmingham, David Taylor Model
    Basin Report 1251, "Design midship bending moment". The 40 % was read from one severe wave on
    an Essex-class carrier; another hull may divide its range otherwise.

    Examples
    --------
    >>> design = hog_and_sag(
    ...     Quantity(773_000, "ft-tons"),
    ...     whipping_range=Quantity(1_850_000, "ft-tons"),
    ...     still_water_hog=0,
    ... )
    >>> round(design.hog.to("ft-tons")), round(design.sag.to("ft-tons"))
    (1234200, 1388800)
    """
    wave, whipping, still_water, of_wave, of_whipping = _broadcast(
        wave_range=in_si("wave_range", wave_range, "moment", "range"),
        whipping_range=in_si("whipping_range", _or_zero(whipping_range), "moment", "range"),
        still_water_hog=in_si("still_water_hog", _or_zero(still_water_hog), "moment", "signed"),
        hog_share=_share("hog_share", hog_share),
        whipping_share=_share("whipping_share", whipping_share),
    )
    with _units.within_float_range():
        return HogAndSag(
            hog=Quantity(of_wave * wave + of_whipping * whipping + still_water, "N*m"),
            sag=Quantity((1 - of_wave) * wave + of_whipping * whipping - still_water, "N*m"),
        )


def scale_moment(moment: Quantity, *, from_length: Quantity, to_length: Quantity) -> Quantity:
    """The bending moment of a geometrically similar ship of another length.

    Parameters
    ----------
    moment : Quantity
        Of the known ship. A sign is kept.
    from_length, to_length : Quantity
        The lengths of the known ship and of the other.

    Returns
    -------
    Quantity
        In ``N*m``.

    Notes
    -----
    Moment × (to_length / from_length)⁴, which David Taylor Model Basin Report 1251 offers as a
    rough rule ("Design midship bending moment"). It keeps the effective wave height over length,
    so it takes the waves to grow and shrink with the ship, in water of the same density. In the
    same ocean a shorter ship meets relatively higher waves, and the rule understates its moment.

    Examples
    --------
    >>> lengths = {"from_length": Quantity(100, "m"), "to_length": Quantity(110, "m")}
    >>> round(scale_moment(Quantity(500, "MN*m"), **lengths).to("MN*m"), 2)
    732.05
    """
    moments, known, other = _broadcast(
        moment=in_si("moment", moment, "moment", "signed"),
        from_length=in_si("from_length", from_length, "length", "size"),
        to_length=in_si("to_length", to_length, "length", "size"),
    )
    with _units.within_float_range():
        return Quantity(moments * (other / known) ** 4, "N*m")


def _broadcast(**arrays: NDArray[np.float64]) -> list[NDArray[np.float64]]:
    try:
        return list(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"`{name}` {a.shape}" for name, a in arrays.items() if a.ndim)
        raise DataError(
            f"These shapes do not broadcast: {shapes}. Give each one value, or the same number."
        ) from None


def _or_zero(moment: object) -> object:
    """Zero is the one moment that needs no unit."""
    bare_zero = isinstance(moment, int | float) and not isinstance(moment, bool) and moment == 0
    return Quantity(0, "N*m") if bare_zero else moment


def _share(name: str, value: ArrayLike) -> NDArray[np.float64]:
    share = _units.as_numbers(name, value, SettingError)
    remedy = "Pass a fraction, not a percentage."
    _units.require(name, share, (share >= 0) & (share <= 1), "from 0 to 1", remedy, SettingError)
    return share


def _coefficient(name: str, value: ArrayLike, most: float) -> NDArray[np.float64]:
    numbers = _units.as_numbers(name, value, SettingError)
    rule, remedy = f"above 0 and at most {most:g}", "No hull has such a value: check it."
    _units.require(name, numbers, (numbers > 0) & (numbers <= most), rule, remedy, SettingError)
    return numbers


def _water_density(density: Quantity) -> NDArray[np.float64]:
    numbers = in_si("density", density, "density", "size")
    _units.require(
        "density",
        numbers,
        (numbers >= _LIGHTEST_WATER) & (numbers <= _HEAVIEST_WATER),
        f"that of water, {_LIGHTEST_WATER} to {_HEAVIEST_WATER} kg/m3",
        "Check its unit: sea water is about 1025 kg/m3, 1.025 tonne/m3 or 64 lb/ft3.",
        unit="kg/m3",
    )
    return numbers
