"""From recordings to a list of slams, and one row for each record and channel."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ... import _checks
from ...counting.filters import checked_band
from ...errors import DataError, SettingError
from ...io.recording import check_file, is_path
from ...io.table import Heading
from ..engine.playback import Record, play
from ..engine.rows import identity, table_of
from ..engine.screening import Screen
from ..logs.logbook import join_logbook
from ..notices import Notices
from ..settings.analyses import by_channel, settings_with
from ..settings.options import SourceOptions, checked_slam_band
from .choices import Choice, choose, first_samples
from .columns import Band, record_columns
from .context import Lookahead
from .impacts import Floats, Search, find_impacts
from .ringing import fit_ringing
from .tables import add_notices, by_sea_state, event_table


@dataclass(frozen=True, eq=False, repr=False)
class Slams:
    """What `slams` returns. docs/slams.md describes the columns.

    Attributes
    ----------
    events : DataFrame
        One row for each slam.
    records : DataFrame
        One row for each record and channel, with the band and the mask that were used.
    by_sea_state : DataFrame or None
        One row for each channel and Beaufort number, if there was a logbook.
    settings : dict
        Those that were given, as plain values.
    """

    events: pd.DataFrame
    records: pd.DataFrame
    by_sea_state: pd.DataFrame | None
    settings: dict[str, Any]

    def __repr__(self) -> str:
        return f"<Slams: {len(self.events)} in {len(self.records)} records>"


@dataclass
class _Past:
    """What a channel carries from one record to the next."""

    samples: Floats = field(default_factory=lambda: np.empty(0))
    last_onset: float = -np.inf  # in samples from the end of them


def slams(
    source: Any,
    *,
    slam_band: tuple[float, float] | None = None,
    slam_mask: float | None = None,
    band: tuple[float, float] | None = None,
    logbook: Any = None,
    logbook_options: Mapping[str, Any] | None = None,
    **options: Unpack[SourceOptions],
) -> Slams:
    """Find the slams in recordings, and what whipping adds to the largest range.

    One impact with its ringing is one slam. docs/slams.md gives the method and its limits.

    Parameters
    ----------
    source : array_like, Series, DataFrame, path, or several paths
        As for `reduce`.
    slam_band : (float, float), optional
        The band of the hull's vibration, in Hz. By default, one about the hull frequency that
        is found in each channel's spectrum.
    slam_mask : float, optional
        The least peak-to-peak size of a slam, in the signal's unit. By default, SSC-159's 0.35 g
        for a channel whose unit is one of acceleration, and otherwise chosen from the vibration.
    band : (float, float), optional
        The wave band, in Hz. By default, the waves are all that is outside `slam_band`.
    logbook : DataFrame or path, optional
        The weather, as for `join_logbook`, for the summary by sea state.
    logbook_options : mapping, optional
        Keywords of `join_logbook`, such as ``{"wind_unit": "kn"}``.
    **options
        `rate`, `record`, `channel` and the other options by which `reduce` reads. `settings` may
        also hold the bands, the mask and the logbook, as for `reduce`.

    Returns
    -------
    Slams

    Warns
    -----
    ShipstatWarning
        For a band or mask that was chosen, a band that misses the hull frequency, spikes, gaps,
        and vibration so steady that it hides slams.

    Examples
    --------
    >>> time = np.arange(12_000) / 20
    >>> phase = 2 * np.pi * 1.5 * np.maximum(time - 200, 0)
    >>> x = np.sin(time / 2) + np.exp(-0.02 * phase) * np.sin(phase)
    >>> found = slams(x, rate=20, slam_band=(0.9, 8), slam_mask=0.35)
    >>> found.events[["time", "size", "frequency", "damping"]].round(2)
        time  size  frequency  damping
    0  200.1  1.77        1.5     0.02
    """
    settings = settings_with(
        options, slam_band=slam_band, slam_mask=slam_mask, band=band, logbook=logbook
    )
    slam_band_of = by_channel(settings, "slam_band", checked_slam_band)
    mask_of = by_channel(settings, "slam_mask", partial(_checks.positive, "slam_mask"))
    band_of = by_channel(settings, "band", checked_band)
    logbook = settings.chosen.get("logbook")
    if logbook is None and logbook_options:
        raise SettingError("The options for reading a logbook have no effect without `logbook`.")
    if is_path(logbook):
        check_file(Path(logbook))
    notices, screen = Notices(), Screen(spikes=False)
    records = Lookahead(play(source, settings, notices))
    choices: dict[tuple[Heading, float], Choice] = {}
    pasts: list[_Past] = []
    rows, events = [], []
    for record in records:
        if not record.follows:
            pasts = [_Past() for _ in record.channels]
        for channel, heading in enumerate(record.channels):
            band = band_of(heading)
            if (heading, record.rate) not in choices:
                given = slam_band_of(heading), mask_of(heading), band
                signals = first_samples(chain([record], records.coming()), heading, record.rate)
                choices[heading, record.rate] = choose(
                    signals, heading, record.rate, given, notices.about("")
                )
            choice = choices[heading, record.rate]
            if search := choice.search:
                screen.add(record, channel)
                after = records.following(channel, search.context)
                row, found = _record(record, channel, pasts[channel], after, search, band)
                hull = choice.hull_frequency or np.nan
                rows.append(identity(record, channel) | row | {"hull_frequency": hull})
                events.append(found)

    obstacles = [choice.obstacle for choice in choices.values() if choice.obstacle]
    if not rows:
        raise DataError(" ".join(obstacles[:3]) or "There are no samples to search for slams.")
    for obstacle in obstacles:
        notices.about("")(f"{obstacle} It is left out.")
    table = table_of(rows).astype({"slam_spikes": "int64"})
    screen.report(notices)
    add_notices(table, notices)
    notices.warn(stacklevel=2)
    summary = None
    if logbook is not None:
        reading = {
            "decimal": settings.reading.decimal,
            "date_order": settings.reading.date_order,
        }
        table = join_logbook(table, logbook, **{**reading, **(logbook_options or {})})
        summary = by_sea_state(table)
    joining = {"logbook_options": dict(logbook_options)} if logbook_options else {}
    return Slams(event_table(table, events), table, summary, settings.stated() | joining)


def _record(
    record: Record, channel: int, past: _Past, after: Floats, search: Search, band: Band | None
) -> tuple[dict[str, Any], dict[str, Floats]]:
    """A record's row and its events, found with the samples on both sides of it in view."""
    x = record.signals[channel]
    part = slice(len(past.samples), len(past.samples) + len(x))
    joined = np.concatenate([past.samples, x, after])
    found = find_impacts(joined, search)
    # Two records may place an onset on their border a little differently. It counts once.
    onset = found.onset - part.start
    repeated = (onset < search.beat) & (onset < past.last_onset + 2 * search.beat)
    mine = np.flatnonzero((onset >= -search.beat) & (onset < len(x)) & ~repeated)
    past.samples = joined[: part.stop][-search.context :].copy()
    past.last_onset = (onset[mine[-1]] if len(mine) else past.last_onset) - len(x)

    frequency, decay = fit_ringing(found, mine, search)
    before, behind = np.searchsorted(
        found.spikes, found.onset[mine] + search.beat * np.array([[-1], [2]])
    )
    events = {
        "offset": np.maximum(onset[mine], 0) / record.rate,
        "size": found.size[mine],
        "frequency": frequency,
        "decay": decay,
        "spikes": (behind - before).astype(float),
    }
    row: dict[str, Any] = record_columns(found, found.size[mine], part, search, band)
    if len(mine):
        row["slams"] = float(len(mine))
    flags = {
        "gap": not np.isfinite(x).all(),
        "unsearched": not row["searched_time"],
        "spike": row["slam_spikes"],
        "vibrating": found.restless[part].any(),
    }
    low, high = band or (np.nan, np.nan)
    return row | {
        "quality": " ".join(word for word, raised in flags.items() if raised),
        "rate": record.rate,
        "band_low": low,
        "band_high": high,
        "slam_band_low": search.band[0],
        "slam_band_high": search.band[1],
        "slam_mask": search.mask,
    }, events
