"""Counts a recording as a statistical accelerometer would (SSC-159, VI)."""

from collections.abc import Iterable
from typing import Any, Literal, Unpack

import numpy as np
import pandas as pd

from ... import _checks, _units
from ...counting.encoding import encode
from ...counting.filters import band_pass, checked_band, filter_zero_phase
from ...errors import SettingError
from ..engine.playback import play
from ..engine.rows import identity, table_of
from ..engine.screening import Screen
from ..notices import Notices
from ..settings.analyses import by_channel, settings_with
from ..settings.options import SourceOptions
from .units import acceleration_units, no_samples

_REPORT_LEVELS = 0.1, 0.25, 0.5, 1.0  # g


def count_peaks(
    source: Any,
    *,
    levels: Iterable[float] | None = None,
    direction: Literal["positive", "negative"] = "positive",
    band: tuple[float, float] | None = None,
    unit: str | None = None,
    **options: Unpack[SourceOptions],
) -> pd.DataFrame:
    """Count the one-sided peaks over each of some levels, as a statistical accelerometer does.

    Each excursion to one side of zero has one peak, which counts at every level that it exceeds.

    Parameters
    ----------
    source : array_like, Series, DataFrame, path, or several paths
        As for `reduce`.
    levels : list of floats, optional
        In the signal's unit. By default SSC-159's 0.1, 0.25, 0.5 and 1 g, for accelerations.
    direction : {"positive", "negative"}
        The side that is counted.
    band : (float, float), optional
        Keep only this band, in Hz. With none, zero is each record's mean, which removes gravity.
    unit : str, optional
        Such as ``"g"``, for channels that do not state theirs.
    **options
        `rate`, `record`, `channel` and the other options by which `reduce` reads.

    Returns
    -------
    DataFrame
        One row for each record, channel and `level`: the record's `peaks`, and the channel's
        `total` so far. ``attrs["settings"]`` holds the settings.

    Examples
    --------
    >>> x = [0, 0.3, -0.3, 0.6, 0.2, 0.7, -1.5]
    >>> count_peaks(x, rate=1, unit="g")["peaks"].tolist()
    [2, 2, 1, 0]
    """
    settings = settings_with(options, band=band)
    sign = (
        1 if _checks.one_of("direction", direction, ("positive", "negative")) == "positive" else -1
    )
    band_of = by_channel(settings, "band", checked_band)
    chosen = None
    if levels is not None:
        listed = levels if isinstance(levels, Iterable) else [levels]
        if not len(chosen := np.unique([_checks.positive("levels", each) for each in listed])):
            raise SettingError("`levels` is empty. Give one or more, or leave it out.")
    notices, screen = Notices(), Screen()
    rows = []
    for record in play(source, settings, notices):
        notify = notices.about(record.source)
        if not record.follows:
            units = dict(enumerate(heading.unit for heading in record.channels))
            if chosen is None or unit:
                units = acceleration_units(record.channels, unit, notify)
            open_peaks = dict.fromkeys(units, -1.0)  # of an excursion that the last record cut
        for channel, its_unit in units.items():
            screen.add(record, channel)
            x = np.asarray(record.signals[channel], np.float64)
            if band := band_of(record.channels[channel]):
                x = filter_zero_phase(x, band_pass(band, rate=record.rate))
            y = sign * x[np.isfinite(x)]
            if len(y) < len(x):
                notify(f"Channel {record.channels[channel].name!r} has gaps, which may hide peaks.")
            if len(y) and not band:
                y -= y.mean()
            counted = open_peaks[channel]
            y = np.concatenate([[-1, counted], np.where(y > 0, y, -1), [-1, 1]])
            peaks = encode(y).peak
            open_peaks[channel] = peaks[-1] if y[-3] > 0 else -1.0
            row = identity(record, channel) | {"unit": its_unit}
            limits = _units.convert(_REPORT_LEVELS, "g", its_unit) if chosen is None else chosen
            rows += [
                row | {"level": level, "peaks": int((peaks > level).sum()) - int(counted > level)}
                for level in np.ravel(limits)
            ]
    if not rows:
        raise no_samples()
    screen.report(notices)
    notices.warn(stacklevel=2)
    table = table_of(rows)
    table["total"] = table.groupby(["channel", "unit", "level"])["peaks"].cumsum()
    own = {
        "levels": None if chosen is None else chosen.tolist(),
        "direction": direction,
        "unit": unit,
    }
    table.attrs["settings"] = settings.stated() | own
    return table
