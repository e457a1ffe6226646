"""The list of slams, their summary by sea state, and the warnings about their records."""

import numpy as np
import pandas as pd

from ...errors import DataError
from ...io.stored import clock_column
from ..notices import Notices
from .impacts import Floats


def event_table(records: pd.DataFrame, events: list[dict[str, Floats]]) -> pd.DataFrame:
    """`events` has an entry for each row of the records."""
    each = {name: np.concatenate([found[name] for found in events]) for name in events[0]}
    rows = np.repeat(np.arange(len(records)), [len(found["size"]) for found in events])
    table = records.iloc[rows].reset_index(drop=True)
    offsets = pd.to_timedelta(np.rint(each["offset"] * 1e6), unit="us")
    return table[["source", "channel", "unit", "record"]].assign(
        time=table["start"] + each["offset"],
        clock_time=clock_column(
            None if pd.isna(start) else start + offset
            for start, offset in zip(table["start_time"], offsets, strict=True)
        ),
        size=each["size"],
        frequency=each["frequency"],
        damping=each["decay"] / np.hypot(each["decay"], 2 * np.pi * each["frequency"]),
        decay_time=1 / each["decay"],
        quality=pd.Series(np.where(each["spikes"], "spike", ""), dtype=str),
    )


def by_sea_state(records: pd.DataFrame) -> pd.DataFrame:
    """Records of unknown weather make a row of their own, so that no slam is lost."""
    keys = ["channel", "unit", "beaufort", "weather_group"]
    if not set(keys) <= set(records):
        raise DataError(
            "The logbook tells no wind, so there are no sea states. Give it a column named "
            "beaufort or wind, or choose one with `columns`, as in wind=NAME."
        )
    table = (
        records.assign(hours=records["searched_time"] / 3600, slammed=records["slams"] > 0)
        .groupby(keys, dropna=False, observed=True)
        .agg(
            records=("record", "size"),
            records_with_slams=("slammed", "sum"),
            hours=("hours", "sum"),
            slams=("slams", "sum"),
            largest_slam=("largest_slam", "max"),
            mean_largest_slam=("largest_slam", "mean"),
            mean_second_slam=("second_slam", "mean"),
            mean_whipping_added=("whipping_added", "mean"),
        )
        .reset_index()
    )
    rate = table["slams"] / table["hours"].where(table["hours"] > 0)
    table.insert(len(keys) + 4, "slams_per_hour", rate)
    return table.astype({"slams": "int64"})


def add_notices(records: pd.DataFrame, notices: Notices) -> None:
    for channel, rows in records.groupby("channel", sort=False):
        flagged = {
            word: int(rows["quality"].str.contains(word).sum())
            for word in ("spike", "vibrating", "gap", "unsearched")
        }
        unseen = 1 - rows["searched_time"].sum() / rows["duration"].sum()
        texts = []
        if flagged["spike"]:
            texts.append(
                f"{rows['slam_spikes'].sum()} one-sample spikes were taken out, in the records "
                "flagged spike. They count neither as slams nor in a slam's size. If they are "
                "real impacts, sample faster."
            )
        if flagged["vibrating"]:
            texts.append(
                f"in {flagged['vibrating']} of {len(rows)} records, flagged vibrating, springing, "
                "noise or ringing that never dies down exceeds the mask. Only impacts that stand "
                "out from it are counted, so small ones may be missed. Raise `slam_mask`."
            )
        if flagged["gap"] or flagged["unsearched"] or unseen > 0.05:
            texts.append(
                f"{unseen:.1%} of the time could not be searched, being in or beside a gap or an "
                "end. Count slams against searched_time."
            )
        for text in texts:
            notices.about("")(f"Channel {channel!r}: {text}")
