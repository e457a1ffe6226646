"""xarray and polars as input: the results are those for the same samples in NumPy or pandas."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from support import sine, table_of

import shipstat as ss

X = np.rint(50 * sine(120, 10))
X[300:310] = np.nan
CLOCK = pd.date_range("2024-03-01", periods=len(X), freq="100ms")
SOS = ss.band_pass((0.02, 1), rate=10)
NULLED = pl.Series("bow", X, nan_to_null=True)
COLUMNS = [
    xr.DataArray(X, {"time": CLOCK}, "time", "bow"),
    pl.concat([NULLED[:500], NULLED[500:]], rechunk=False),
    *(NULLED.cast(kind) for kind in (pl.Float32, pl.Int16, pl.Int128, pl.Decimal(9, 2))),
]


@pytest.mark.parametrize("column", COLUMNS)
def test_columns_with_nulls(column):
    for function in (
        lambda x: ss.encode(x).start,
        lambda x: ss.rainflow(x).range,
        lambda x: ss.count_levels(x, edges=[-60, 0, 60]).counts,
        lambda x: ss.filter_causal(x, SOS),
        lambda x: ss.filter_zero_phase(x, SOS),
        lambda x: ss.Gumbel.fit(x[:40], below=x[60:62]).loc,
        lambda x: ss.Rayleigh.fit(x[:20]).mean_square,
    ):
        np.testing.assert_array_equal(function(column), function(X))
    with pytest.raises(ss.DataError, match="position 300"):
        ss.Normal.fit(column)
    rows = table_of(column, rate=10).drop(columns="start_time")
    want = table_of(pd.Series(X, name="bow"), rate=10).drop(columns="start_time")
    pd.testing.assert_frame_equal(rows, want)


def test_tables_keep_names_units_and_times():
    frame = pd.DataFrame({"bow [g]": X, "aft [g]": 2 * X}, CLOCK)
    grid = xr.DataArray(
        frame.to_numpy(), {"when": CLOCK, "gauge": ["bow", "aft"]}, attrs={"units": "g"}
    )
    dataset = grid.to_dataset("gauge").assign(length=150.0)
    for name in ("bow", "aft"):
        dataset[name].attrs["units"] = "g"
    polar = pl.DataFrame({"time": CLOCK, "bow [g]": NULLED, "aft [g]": 2 * NULLED})
    since = ("time", 100 * np.arange(len(X)), {"units": "milliseconds since 2024-03-01"})
    zoned = polar.with_columns(pl.col("time").dt.replace_time_zone("Europe/Oslo"))
    for source, clock in [
        (grid, CLOCK),
        (grid.T, CLOCK),
        (dataset, CLOCK),
        (grid.rename(when="time").assign_coords(time=since), CLOCK.tz_localize("UTC")),
        (polar, CLOCK),
        (polar.with_columns(ok=True, remark=pl.lit("calm")), CLOCK),
        (zoned, CLOCK.tz_localize("Europe/Oslo")),
    ]:
        want = table_of(frame.set_axis(clock), record=60)
        pd.testing.assert_frame_equal(table_of(source, record=60), want)
    assert want["channel"].tolist() == ["bow", "aft"] * 2


def test_what_could_be_misread_is_refused():
    timed = pl.DataFrame({"time": CLOCK, "bow": X})
    across = xr.DataArray(np.zeros((20, 30)), dims=("gauge", "time"))
    for x, words in [
        (timed, "'time' holds Datetime"),
        (timed.lazy(), "collect"),
        (across, "Transpose"),
        (across.to_dataset(name="bow"), "one of its variables"),
    ]:
        with pytest.raises(ss.DataError, match=words):
            ss.CausalFilter(SOS).feed(x)
    for x, words in [
        (across.expand_dims("run"), "Select from it"),
        (xr.Dataset({"a": ("i", X), "b": ("j", X)}), "any of the dimensions"),
        (xr.DataArray(np.zeros((2, 99))), "transpose"),
        (pl.DataFrame({"a": [[1, 2]]}), "Unnest"),
    ]:
        with pytest.raises(ss.DataError, match=words):
            ss.reduce(x, rate=10)
