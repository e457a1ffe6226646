"""Cargo on a spring and damper: what reaches it, and which spring to choose (SSC-159, V-D)."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks, _units
from ..counting.filters import filter_causal
from ..errors import DataError, SettingError, ShipstatWarning
from .quantity import Quantity, in_si

_MOST_LOSS = 0.01  # of the response at resonance, by joining the samples with straight lines
_MOST_SAMPLES = 1e5  # to a cycle of the mount; with more, rounding moves its frequency


@dataclass(frozen=True, eq=False)
class MountMotion:
    """What `mount_motion` returns, with one value for each sample.

    Attributes
    ----------
    acceleration : Quantity
        Of the cargo, in the unit of the deck's.
    travel : Quantity
        Of the cargo relative to the deck, in the acceleration's positive direction.
    """

    acceleration: Quantity
    travel: Quantity


@dataclass(frozen=True, eq=False)
class MountChoice:
    """A span of natural frequencies that will do, in Hz.

    Attributes
    ----------
    lowest, highest : float
        `highest` is infinite if there is nothing to isolate.
    frequency : float
        Their geometric mean, which leaves the most room for error; or twice `lowest`.
    static_deflection : Quantity
        How far a mount of that frequency sinks under its load.
    """

    lowest: float
    highest: float
    frequency: float
    static_deflection: Quantity


def transmissibility(
    frequency: ArrayLike, *, mount_frequency: float, damping: float
) -> _units.Numbers:
    """The cargo's steady amplitude over the deck's, in acceleration or in displacement.

    Parameters
    ----------
    frequency : array_like
        Of the deck's motion, in Hz.
    mount_frequency : float
        The undamped natural frequency of the cargo on its mount, in Hz.
    damping : float
        As a share of critical.

    Notes
    -----
    With r the ratio of the frequencies and ζ the damping, it is the root of
    (1 + (2ζr)²) / ((1 − r²)² + (2ζr)²). It is under 1 where r exceeds √2.

    Examples
    --------
    >>> transmissibility([1.5, 3, 11], mount_frequency=3, damping=0.2).round(3)
    array([1.314, 2.693, 0.142])
    """
    frequencies = _units.as_numbers("frequency", frequency, SettingError)
    remedy = "Give it in Hz."
    _units.require("frequency", frequencies, frequencies >= 0, "zero or more", remedy, SettingError)
    with _units.within_float_range():
        ratio = frequencies / _checks.positive("mount_frequency", mount_frequency)
        drag = 2 * checked_damping(damping) * ratio
        return _units.unwrapped(np.hypot(1, drag) / np.hypot(1 - ratio**2, drag))


def choose_mount(
    *,
    whipping: ArrayLike = (),
    isolate: ArrayLike = (),
    waves: float = 0.33,
    damping: float = 0.2,
    magnification: float = 2.0,
) -> list[MountChoice]:
    """The natural frequencies at which a mount follows the waves and clears the whipping.

    Parameters
    ----------
    whipping : float or list of floats
        Hull frequencies, in Hz, at which the mount must not resonate.
    isolate : float or list of floats
        Frequencies, in Hz, of which it must pass less than a rigid lashing does.
    waves : float
        The top of the wave band, in Hz. The mount must be stiffer than this.
    damping : float
        As a share of critical.
    magnification : float
        The most transmissibility that is allowed in the waves and the whipping.

    Returns
    -------
    list of MountChoice
        From soft to stiff. One may lie between the waves and the whipping, and one above it.

    Examples
    --------
    SSC-159 recommends 2 to 4 Hz for the Wolverine State. The softer span sinks 0.4 m.

    >>> for span in choose_mount(whipping=1.5, isolate=[5.5, 11]):
    ...     print(f"{span.lowest:.1f} {span.highest:.1f} {span.static_deflection.to('m'):.2f}")
    0.4 1.3 0.43
    2.0 3.9 0.03
    """
    avoided, isolated = _frequencies("whipping", whipping), _frequencies("isolate", isolate)
    waves, damping = _checks.positive("waves", waves), checked_damping(damping)
    if _checks.finite("magnification", magnification) <= 1:
        raise SettingError(f"`magnification` must exceed 1, not {magnification:g}.")
    # Transmissibility equals the limit at the roots of a quadratic in the ratio's square.
    product = 1 - magnification**-2
    middle = 1 - 2 * damping**2 * product
    spans = [(waves, min(isolated, default=math.inf) / math.sqrt(2))]
    if middle > math.sqrt(product):
        upper = middle + math.sqrt(middle**2 - product)
        for each in (waves, *avoided):
            soft, stiff = each / math.sqrt(upper), each * math.sqrt(upper / product)
            spans = [s for a, b in spans for s in ((a, min(b, soft)), (max(a, stiff), b))]
            spans = [(low, high) for low, high in spans if low < high]
    choices = []
    for low, high in spans:
        if low < high:
            frequency = math.sqrt(low * high) if high < math.inf else 2 * low
            choices.append(MountChoice(low, high, frequency, static_deflection(frequency)))
    if not choices:
        raise SettingError(
            f"No mount is soft enough to isolate {min(isolated):g} Hz and yet clear of the waves "
            "and the whipping. Raise `damping` or `magnification`, or leave that frequency out "
            "of `isolate`."
        )
    return choices


def mount_motion(
    acceleration: Quantity, *, rate: float, mount_frequency: float, damping: float
) -> MountMotion:
    """The motion of mounted cargo, sample by sample. `shipstat.mount_response` reads files.

    Parameters
    ----------
    acceleration : Quantity
        Of the deck. If it includes gravity, the travel includes the static deflection.
    rate : float
        Samples a second.
    mount_frequency, damping : float
        As in `transmissibility`.

    Notes
    -----
    The result is exact for an acceleration that runs straight from sample to sample, and that
    had its first value for ever before. Allow 1 / (damping × mount_frequency) seconds for the
    ringing from that start to die.

    Examples
    --------
    >>> deck = Quantity(np.sin(2 * np.pi * 11 * np.arange(10_000) / 1000), "g")
    >>> motion = mount_motion(deck, rate=1000, mount_frequency=3, damping=0.2)
    >>> round(float(motion.acceleration.value[5000:].max()), 3)
    0.142
    """
    deck = in_si("acceleration", acceleration, "acceleration", "signed")
    if deck.ndim != 1:
        raise DataError(f"`acceleration` must be one signal, not of shape {deck.shape}.")
    rate = _checks.positive("rate", rate)
    passed, travel = mount_filters(rate, mount_frequency, damping)
    if doubt := rate_doubt(rate, mount_frequency):
        warnings.warn(doubt, ShipstatWarning, stacklevel=2)
    return MountMotion(
        Quantity(filter_causal(acceleration.value, passed), acceleration.unit),
        Quantity(filter_causal(deck, travel), "m"),
    )


def mount_filters(rate: float, mount_frequency: float, damping: float) -> list[NDArray[np.float64]]:
    """The sections that give the cargo's acceleration, and its travel in m from m/s²."""
    from scipy.signal import cont2discrete

    omega = 2 * math.pi * _checks.positive("mount_frequency", mount_frequency)
    drag = 2 * checked_damping(damping)
    if rate > _MOST_SAMPLES * mount_frequency:
        raise SettingError(
            f"A `mount_frequency` of {mount_frequency:g} Hz is too low to follow accurately at "
            f"{rate:g} samples a second. Check both, or resample the signal."
        )
    filters = []
    for top, scale in ([drag, 1.0], 1.0), ([1.0], -(omega**-2)):
        system: Any = top, [1.0, drag, 1.0]
        b, a, _ = cont2discrete(system, omega / rate, method="foh")
        filters.append(np.concatenate([scale * np.ravel(b), a])[None])
    return filters


def rate_doubt(rate: float, mount_frequency: float) -> str:
    """A warning if the samples are too sparse for the mount."""
    loss = 1 - np.sinc(mount_frequency / rate) ** 2
    if loss <= _MOST_LOSS:
        return ""
    effect = (
        f"understate its resonance by about {loss:.0%}"
        if rate > 2 * mount_frequency
        else "hold nothing of what would make it resonate"
    )
    return (
        f"Samples at {rate:g} Hz are too sparse for a mount of {mount_frequency:g} Hz: they "
        f"{effect}. Record at {20 * mount_frequency:g} Hz or more."
    )


def static_deflection(mount_frequency: float) -> Quantity:
    return Quantity(_units.GRAVITY / (2 * math.pi * mount_frequency) ** 2, "m")


def checked_damping(damping: float) -> float:
    if (share := _checks.positive("damping", damping)) > 1:
        raise SettingError(
            f"`damping` is a share of critical, at most 1, not {share:g}. Write 5 % as 0.05."
        )
    return share


def _frequencies(name: str, values: ArrayLike) -> list[float]:
    return [_checks.positive(name, v) for v in np.ravel(np.array(values, object)).tolist()]
