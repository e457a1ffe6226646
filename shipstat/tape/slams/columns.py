"""What a record's row says of its slams and whipping."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...counting.encoding import encode
from ...counting.filters import band_pass, filter_zero_phase
from ...errors import SettingError
from .impacts import Floats, Impacts, Search, find_impacts, running_range

Band = tuple[float, float]

SLAM_COLUMNS = ("slams", "largest_slam", "second_slam", "whipping_added", "slam_spikes")
_DEAD_BAND = 0.1  # of the waves' standard deviation, against noise that no band has removed


def slam_columns(
    x: NDArray[Any], *, rate: float, slam_band: Band, slam_mask: float, band: Band | None
) -> dict[str, float]:
    """The `SLAM_COLUMNS` of one record of one channel, from that record alone.

    `slams` is NaN if no part of the record could be searched. `band` is the wave band.
    """
    check_slam_band(slam_band, rate, band)
    search = Search(rate, slam_band, slam_mask)
    found = find_impacts(x, search)
    row = record_columns(found, found.size, slice(0, len(x)), search, band)
    return {name: row[name] for name in SLAM_COLUMNS}


def check_slam_band(slam_band: Band, rate: float, band: Band | None) -> None:
    """Refuse a slam band that does not suit the rate or the wave band."""
    try:
        band_pass(slam_band, rate=rate)
    except SettingError as error:
        raise SettingError(str(error).replace("`band`", "`slam_band`")) from None
    if band and band[0] >= slam_band[0]:
        raise SettingError(
            f"`band` is the wave band, and must start below `slam_band`, which starts at "
            f"{slam_band[0]:g} Hz. Lower it, or leave it out."
        )


def record_columns(
    found: Impacts, sizes: Floats, part: slice, search: Search, band: Band | None
) -> dict[str, float]:
    """For the part of the samples that is the record, and the sizes of the slams in it."""
    searched = np.count_nonzero(found.searched[part])
    inner = np.where(found.searched[part], found.vibration[part], 0.0)
    vibration = running_range(inner, search.cell) if searched else inner
    waves, total = _largest_ranges(found.mended[part], found.vibration[part], search, band)
    return {
        "searched_time": searched / search.rate,
        **count_columns(sizes, bool(searched)),
        "max_vibration_range": float(vibration.max()) if searched else np.nan,
        "max_wave_range": waves,
        "max_total_range": total,
        "whipping_added": total - waves,
        "slam_spikes": float(np.sum((found.spikes >= part.start) & (found.spikes < part.stop))),
    }


def count_columns(sizes: Floats, is_known: bool) -> dict[str, float]:
    largest, second = np.append(np.sort(sizes)[::-1], [np.nan, np.nan])[:2].tolist()
    count = float(len(sizes)) if is_known else np.nan
    return {"slams": count, "largest_slam": largest, "second_slam": second}


def _largest_ranges(
    x: Floats, vibration: Floats, search: Search, band: Band | None
) -> tuple[float, float]:
    """The largest range of the waves alone, and that of the whole signal within one wave cycle."""
    present = np.isfinite(x)
    if not present.any():
        return np.nan, np.nan
    if band is None:
        total = x - x[present].mean()
        waves = total - vibration
        cycles = encode(waves, threshold=_DEAD_BAND * waves[present].std())
    else:
        low, high = search.band
        total = filter_zero_phase(x, band_pass((band[0], high), rate=search.rate))
        wave_band = band[0], min(band[1], low)
        cycles = encode(filter_zero_phase(x, band_pass(wave_band, rate=search.rate)))
    if not len(cycles):
        return np.nan, np.nan
    edges = np.ceil(np.column_stack([cycles.start, cycles.end])).astype(np.intp).ravel()
    ranges = np.maximum.reduceat(total, edges)[::2] - np.minimum.reduceat(total, edges)[::2]
    return float(cycles.range.max()), float(ranges.max())
