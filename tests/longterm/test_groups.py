import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from support import noticed, wolverine_state

import shipstat as ss

fit = ss.LongTerm.fit_weather_groups


def records(*groups):
    """For each (beaufort, count, mean, deviation), records with just those moments."""
    rows = [
        (force, mean + std * (-1) ** i, 400 - 10 * force)
        for force, count, mean, std in groups
        for i in range(count)
    ]
    return pd.DataFrame(rows, columns=["beaufort", "rms", "cycles"]).assign(duration=1800)


TABLE = records((3, 60, 1.3, 0.3), (4, 40, 1.9, 0.4), (7, 40, 2.3, 0.5), (9, 4, 2.6, 0.1))
POOLED = np.sqrt((60 * 0.09 + 40 * 0.16 + 40 * 0.25) / 140)


def test_thin_groups_follow_the_line_and_take_the_pooled_deviation():
    groups = fit(TABLE).groups
    assert groups.index.tolist() == ["I", "II", "III", "IV", "V"]
    assert_allclose(groups["mean"], [1.3, 1.9, 2.3, 2.7, 3.2])  # 1 + 0.2 × the middle Beaufort
    assert_allclose(groups["std"], [0.3, 0.4, 0.5, POOLED, POOLED])
    assert_allclose(groups["probability"], np.array([60, 40, 40, 4, 0]) / 144)
    assert_allclose(groups["cycle_rate"][:3] * 1800, [370, 360, 330])
    assert groups["thin"].tolist() == [False] * 3 + [True] * 2
    assert fit(TABLE, least_records=4).groups.loc["IV", "mean"] == pytest.approx(2.6)


def test_a_thin_group_is_not_modelled_far_below_its_own_records():
    table = pd.concat([TABLE[:140], records((9, 16, 6, 1.5))])
    curve, notices = noticed(fit, table)
    assert curve.groups.loc["IV", "mean"] == pytest.approx(6 - POOLED / 4)
    assert curve.groups.loc["IV", "std"] > 1
    assert "Group IV is far rougher" in notices


def test_a_falling_trend_is_not_extrapolated():
    table = records((3, 60, 2.0, 0.3), (4, 40, 1.8, 0.3))
    curve, notices = noticed(fit, table, probability=[0.05, 0.05, 0.1, 0.4, 0.4])
    assert_allclose(curve.groups["mean"][2:], 1.9)
    assert "does not rise with the wind" in notices
    assert "Group V has 40% of the time but no record" in notices


def test_records_with_no_weather_do_not_lose_their_weight_in_silence():
    table = TABLE.assign(beaufort=TABLE["beaufort"].replace(9, np.nan))
    assert (
        "4 records with no 'beaufort'" in noticed(fit, table, probability=[0.4, 0.4, 0.2, 0, 0])[1]
    )


def test_another_routes_weather_is_substituted():
    shares = [0.2, 0.3, 0.3, 0.15, 0.05]
    curve = fit(TABLE, probability=shares)
    expected = ss.LongTerm.from_weather_groups(
        [1.3, 1.9, 2.3, 2.7, 3.2],
        [0.3, 0.4, 0.5, POOLED, POOLED],
        shares,
        cycle_rate=np.array([370, 360, 330, *[TABLE["cycles"].mean()] * 2]) / 1800,
    )
    assert (curve.sf(12), curve.cycle_rate) == pytest.approx((expected.sf(12), expected.cycle_rate))
    by_name = pd.Series(shares, ["I", "II", "III", "IV", "V"])[::-1]
    assert fit(TABLE, probability=by_name).sf(12) == curve.sf(12)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("wind [kn]", {3: 10.9, 4: 11, 7: 33.9, 9: 34}),
        ("Wind speed (m/s)", {3: 5.4, 4: 5.5, 7: 17.1, 9: 17.2}),
        ("weather_group", {3: "I", 4: "ii", 7: "III", 9: "4"}),
    ],
)
def test_wind_and_named_groups_equal_beaufort(name, values):
    table = TABLE.assign(**{name: TABLE["beaufort"].map(values)}).drop(columns="beaufort")
    assert fit(table).groups.equals(fit(TABLE).groups)


def test_wind_with_no_unit_is_not_guessed():
    curve, notices = noticed(fit, TABLE.rename(columns={"beaufort": "wind"}))
    assert len(curve.groups) == 1
    assert "not in a known unit" in notices


def test_records_with_no_weather_are_a_group_and_not_lost():
    groups = fit(TABLE.assign(beaufort=TABLE["beaufort"].replace(9, np.nan))).groups
    assert groups.loc["unknown", ["records", "mean", "std"]].tolist() == pytest.approx(
        [4, 2.6, POOLED]
    )


def test_any_column_can_group():
    table = TABLE.assign(season=np.where(TABLE["beaufort"] > 3, "winter", "summer"))
    curve = fit(table, by="season", probability={"winter": 0.75, "summer": 0.25})
    assert_allclose(curve.groups["mean"], table.groupby("season")["rms"].mean())
    assert curve.groups["probability"].tolist() == [0.25, 0.75]
    assert curve.shares(10).idxmax() == "winter"


@pytest.mark.parametrize(
    ("law", "peer"),
    [("normal", stats.norm), ("lognormal", stats.lognorm), ("weibull", stats.weibull_min)],
)
def test_calm_records_are_censored_values(law, peer):
    table = wolverine_state()
    limits = table["largest_below_kpsi"].dropna() / np.sqrt(np.log(table["half_cycles"].median()))
    data = stats.CensoredData(uncensored=table["rms_kpsi"].dropna(), left=limits)
    expected = peer(*peer.fit(data, **({} if law == "normal" else {"floc": 0})))
    group = fit(table, law=law).groups.iloc[0]
    assert [group["mean"], group["std"]] == pytest.approx(
        [expected.mean(), expected.std()], rel=1e-3
    )
    assert group["records"] == 255


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (TABLE[:70], {}, "Too few groups of 'beaufort'"),
        (TABLE[:4], {}, "needs 5 measured records, not 4"),
        (TABLE.assign(rms=2.0), {}, "same value"),
        (TABLE.assign(beaufort=30), {}, "beyond the Beaufort scale"),
        (TABLE, {"by": "season"}, "`by` names 'season'"),
        (TABLE, {"probability": [0.5, 0.5]}, "a share for each"),
        (TABLE, {"probability": {"I": 1}}, "lacks group 'II'"),
        (TABLE, {"probability": [0.5] * 5}, "sum to 2.5"),
        (TABLE.drop(columns="beaufort"), {"probability": [1]}, "needs groups"),
    ],
)
def test_bad_input(table, options, message):
    with pytest.raises(ss.ShipstatError, match=message):
        fit(table, **options)
