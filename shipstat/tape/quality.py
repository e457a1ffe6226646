"""Flags doubtful records, and words the warnings about them. See docs/reduction.md."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .notices import Notices

_SHORT = 0.9  # of a record's length
_NOISY_SHARE = 0.08  # of the cycles, that are brief
_NOISY_LEAST = 5
_LEAST_KEPT = 0.5  # of the variance, by a band


def flag_words(
    summaries: NDArray[np.void], length: NDArray[Any], full_length: NDArray[Any]
) -> list[str]:
    brief, cycles = summaries["brief_cycles"], summaries["cycles"]
    flags = {
        "gap": summaries["present"] < length,
        "short": length < _SHORT * full_length,
        "no_cycles": cycles == 0,
        "noisy": (brief >= _NOISY_LEAST) & (brief > _NOISY_SHARE * cycles),
    }
    raised = zip(*(mask.tolist() for mask in flags.values()), strict=True)
    return [" ".join(word for word, on in zip(flags, row, strict=True) if on) for row in raised]


def add_notices(table: pd.DataFrame, summaries: NDArray[np.void], notices: Notices) -> None:
    noisy = np.array(["noisy" in words for words in table["quality"].tolist()])
    if noisy.any():
        notices.about("")(
            f"{noisy.sum()} of {len(table)} records are flagged noisy, in "
            f"{_channels(table['channel'][noisy])}. Noise adds false cycles and lowers rms_range. "
            "Set `threshold` to about three times the noise's standard deviation, or filter it "
            "out with `band`."
        )
    if (lost := table["missing_time"].to_numpy()).any():
        notices.about("")(
            f"{np.count_nonzero(lost)} of {len(table)} records have gaps, in "
            f"{_channels(table['channel'][lost > 0])}: {lost.sum():g} s are missing in all. "
            "No cycle spans a gap."
        )
    if not summaries["trend_free_variance"].any():
        return

    # Drift is left out of the comparison, because removing it is what a band is for.
    keys = list(zip(table["source"].tolist(), table["channel"].tolist(), strict=True))
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    group = [numbers[key] for key in keys]
    before, after, rounding = (
        np.bincount(group, np.nan_to_num(variance) * summaries["present"])
        for variance in (
            summaries["trend_free_variance"],
            summaries["band_variance"],
            1e-12 * summaries["variance"],
        )
    )
    for (source, channel), number in numbers.items():
        if before[number] > rounding[number] and after[number] < _LEAST_KEPT * before[number]:
            notices.about(source)(
                f"`band` removes {1 - after[number] / before[number]:.0%} of the variance of "
                f"channel {channel!r}. Check that the band and the rate are right, and in Hz."
            )


def _channels(names: "pd.Series[str]", most: int = 5) -> str:
    distinct = list(dict.fromkeys(names.tolist()))
    more = f" and {len(distinct) - most} more" if len(distinct) > most else ""
    return f"channel{'s' * (len(distinct) > 1)} {', '.join(map(repr, distinct[:most]))}{more}"
