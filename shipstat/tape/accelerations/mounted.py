"""Plays a measured acceleration through a cargo mount."""

import math
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ... import _checks, _units
from ...counting.encoding import encode
from ...counting.filters import CausalFilter, settling_samples
from ...loads.mounts import checked_damping, mount_filters, rate_doubt
from ..engine.playback import play
from ..engine.rows import identity, table_of
from ..engine.screening import Screen
from ..notices import Notices
from ..settings.analyses import settings_with
from ..settings.options import SourceOptions
from ..slams.impacts import Floats
from .units import acceleration_units, no_samples


class _Mount:
    """One channel's mount, which keeps moving from one record into the next."""

    def __init__(self, rate: float, frequency: float, damping: float, unit: str) -> None:
        passed, travel = mount_filters(rate, frequency, damping)
        self._passed, self._travel = CausalFilter(passed), CausalFilter(travel)
        self._to_si = float(_units.convert(1, unit, "m/s2"))
        self._settling = 2 * settling_samples(passed)
        self._last_gap = -1  # in samples from the next record's start

    def feed(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """The deck's and the cargo's acceleration and the travel, with NaN while it settles."""
        cargo, travel = self._passed.feed(x), self._travel.feed(x) * self._to_si
        places = np.arange(len(x))
        gaps = np.maximum.accumulate(np.where(np.isfinite(x), self._last_gap, places))
        self._last_gap = int(gaps[-1]) - len(x)
        settled = np.where(places - gaps > self._settling, 1.0, np.nan)
        return x * settled, cargo * settled, travel * settled


def mount_response(
    source: Any,
    *,
    mount_frequency: float,
    damping: float,
    unit: str | None = None,
    **options: Unpack[SourceOptions],
) -> pd.DataFrame:
    """What cargo on a mount would have felt of a measured acceleration, record by record.

    Parameters
    ----------
    source : array_like, Series, DataFrame, path, or several paths
        The deck's acceleration, with or without gravity, as for `reduce`.
    mount_frequency : float
        The undamped natural frequency of the cargo on its mount, in Hz.
    damping : float
        As a share of critical.
    unit : str, optional
        Such as ``"g"`` or ``"m/s2"``, for channels that do not state theirs.
    **options
        `rate`, `record`, `channel` and the other options by which `reduce` reads.

    Returns
    -------
    DataFrame
        One row for each record and channel. docs/cargo.md describes the columns.
        ``attrs["settings"]`` holds the settings.

    Notes
    -----
    The mount's state is carried from record to record. It is not known at the start or after a
    gap, so ten of the mount's time constants are left out there.

    Examples
    --------
    >>> deck = np.sin(2 * np.pi * 11 * np.arange(600_000) / 1000)
    >>> table = mount_response(
    ...     deck, rate=1000, mount_frequency=3, damping=0.2, unit="g"
    ... )
    >>> table[["deck_peak", "cargo_peak"]].round(2)
       deck_peak  cargo_peak
    0        1.0        0.14
    """
    settings = settings_with(options)
    mount_frequency = _checks.positive("mount_frequency", mount_frequency)
    damping = checked_damping(damping)
    notices, screen = Notices(), Screen()
    rows = []
    for record in play(source, settings, notices):
        if not record.follows:
            notify = notices.about(record.source)
            units = acceleration_units(record.channels, unit, notify)
            mounts = {c: _Mount(record.rate, mount_frequency, damping, u) for c, u in units.items()}
            if doubt := rate_doubt(record.rate, mount_frequency):
                notify(doubt)
        for channel, mount in mounts.items():
            screen.add(record, channel)
            deck, cargo, travel = mount.feed(np.asarray(record.signals[channel], np.float64))
            row = identity(record, channel) | {"unit": units[channel]}
            row["settled_time"] = np.isfinite(deck).sum() / record.rate
            for name, signal in ("deck", deck), ("cargo", cargo):
                row |= {f"{name}_{key}": value for key, value in _sizes(signal).items()}
            row["travel_peak_m"] = _sizes(travel)["peak"]
            rows.append(row | {"mount_frequency": mount_frequency, "damping": damping})
    if not rows:
        raise no_samples()
    table = table_of(rows)
    if (lost := 1 - table["settled_time"].sum() / table["duration"].sum()) > 0.01:
        notices.about("")(
            f"{lost:.1%} of the time is left out: the gaps, and the mount's settling at the start "
            "and after each gap. A peak in that time is not seen."
        )
    screen.report(notices)
    notices.warn(stacklevel=2)
    own = {"mount_frequency": mount_frequency, "damping": damping, "unit": unit}
    table.attrs["settings"] = settings.stated() | own
    return table


def _sizes(x: Floats) -> dict[str, float]:
    """About the record's mean, which holds gravity and the static deflection."""
    present = x[np.isfinite(x)]
    if not len(present):
        return dict.fromkeys(("peak", "max_range", "std"), math.nan)
    mean = float(present.mean())
    ranges = encode(x, zero=mean).range
    return {
        "peak": float(max(present.max() - mean, mean - present.min())),
        "max_range": float(ranges.max()) if len(ranges) else math.nan,
        "std": float(present.std()),
    }
