"""Settles each channel's slam band and mask, and says what was chosen for the user."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.signal import sosfreqz

from ... import _units
from ...errors import SettingError
from ...io.table import Heading, Notify
from ..engine.playback import Record
from .columns import Band, check_slam_band
from .hull import band_about, hull_frequency, mask_for
from .impacts import Floats, Search

_REPORT_BAND = 1.3, 35.0  # Hz, of SSC-159
_REPORT_MASK = 0.35  # g
_MOST_SAMPLES = 1 << 21  # samples, of all channels together
_LEAST_GAIN = 0.9


@dataclass(frozen=True)
class Choice:
    """With no `search`, `obstacle` says why the channel is left out."""

    search: Search | None
    hull_frequency: float | None
    obstacle: str = ""


def first_samples(records: Iterable[Record], heading: Heading, rate: float) -> list[Floats]:
    """A channel's samples in the first of these records, with those that follow on joined."""
    stretches: list[list[Floats]] = []
    held = 0
    for record in records:
        if record.rate == rate and heading in record.channels:
            if not (record.follows and stretches):
                stretches.append([])
            stretches[-1].append(record.signals[record.channels.index(heading)])
        if (held := held + sum(map(len, record.signals))) >= _MOST_SAMPLES:
            break
    return [np.concatenate(parts) for parts in stretches]


def choose(
    signals: list[Floats],
    heading: Heading,
    rate: float,
    given: tuple[Band | None, float | None, Band | None],
    notify: Notify,
) -> Choice:
    """`given` is the user's slam band, mask and wave band."""
    slam_band, mask, band = given
    name = f"Channel {heading.name!r}"
    accelerometer = _units.known_dimension(heading.unit) == "acceleration"
    hull = hull_frequency(signals, rate)
    if hull:
        low, high = band_about(hull, rate)
        offer = f"{name} rings at {hull:.3g} Hz, which a `slam_band` of {low:g} {high:g} suits."
    else:
        offer = (
            f"{name} has no peak above the waves in the spectrum of its first "
            f"{sum(map(len, signals)) / rate:,.0f} s, so no hull frequency was found."
        )

    if slam_band is None and hull:
        slam_band = low, high
        notify(f"{offer} That band is used.")
    elif slam_band is None and accelerometer and rate > 2 * _REPORT_BAND[1]:
        slam_band = _REPORT_BAND
        notify(f"{offer} SSC-159's band of 1.3 to 35 Hz is used; `slam_band` sets another.")
    elif slam_band is None:
        return Choice(None, None, f"{offer} Give `slam_band` to search it.")
    try:
        check_slam_band(slam_band, rate, band)
    except SettingError as error:
        raise SettingError(f"{error} {offer}") from None
    if hull and given[0]:
        response = sosfreqz(Search(rate, slam_band, 0.0).sos, [hull], fs=rate)[1]
        if (gain := float(np.abs(response)[0]) ** 2) < _LEAST_GAIN:
            notify(f"{offer} The band given passes only {gain:.0%} of that ringing's size.")

    if mask is None and accelerometer:
        mask = float(_units.convert(_REPORT_MASK, "g", heading.unit))
        converted = "" if mask == _REPORT_MASK else f", or {mask:.4g} {heading.unit}"
        notify(f"{name}: the mask is SSC-159's 0.35 g{converted}; `slam_mask` sets another.")
    elif mask is None:
        if (mask := mask_for(signals, rate, slam_band)) is None:
            obstacle = f"{name} has no vibration to set a mask by. Give `slam_mask` to search it."
            return Choice(None, hull, obstacle)
        notify(
            f"{name} is not marked as an acceleration, so SSC-159's mask of 0.35 g does not apply. "
            f"A mask of {f'{mask:g} {heading.unit}'.strip()} was chosen from its vibration. "
            "Set `slam_mask` to compare counts between runs."
        )
    return Choice(Search(rate, slam_band, mask), hull)
