"""The storms route, on simulated ships in real seas."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import gamma
from ships_at_sea import LIFE, SHIPS, continuous, log_records, read_sea, sail, spans
from support import designed, predicted, service

import shipstat as ss


@pytest.fixture(scope="module", params=["maine", "norway"])
def sea(request, data):
    return read_sea(data / f"measured/long_seas/{request.param}.csv.gz")


def voyage(sea, ship, days=365):
    met = sail(sea, ship, np.random.default_rng(0))
    return met.iloc[spans(met, days, 1)[0]]


def logged(met):
    return log_records(met, np.random.default_rng(1)).drop(columns="Hs [m]")


def width(route):
    return route.interval[1] / route.interval[0]


@pytest.mark.parametrize("ship", SHIPS)
def test_continuous_and_intermittent_records_of_one_service_agree(sea, ship):
    table = logged(continuous(voyage(sea, ship)))
    level = designed(table).design.level
    # By chance, one schedule can miss the top of the worst storm; the usual one must agree.
    for every in (6, 8):
        levels = [designed(table[first::every]).design.level for first in (0, 2, 4)]
        assert np.median(levels) == pytest.approx(level, rel=0.05)
    # A recorder that runs on in a storm.
    more = (table.index % 6 == 0) | (table["rms_range"] > table["rms_range"].quantile(0.9))
    assert designed(table[more]).design.level == pytest.approx(level, rel=0.05)


def test_the_curve_agrees_with_the_level_and_with_the_records(sea):
    table = logged(voyage(sea, "hull")).assign(counting="up")
    design = designed(table, risk=0.05).design
    curve = design.long_term
    n = curve.cycles(years=20, days_at_sea=180)
    assert n == pytest.approx(LIFE * table["cycles"].mean() / 1800, rel=0.01)
    assert curve.largest_at_risk(n, 0.05) == pytest.approx(design.level)
    assert curve.spectrum([0, 1, design.level, 1e9], n).sum() == pytest.approx(n)
    # Rayleigh cycles on an S-N curve of one slope have a closed form.
    damage = ss.loads.damage_from_long_term(
        curve, ss.loads.SNCurve(slope=3, log_a=12, unit="MPa"), unit="MPa", n=n
    )
    cubes = np.average(table["rms_range"] ** 3, weights=table["cycles"])
    assert 1 <= damage.damage / (n * gamma(2.5) * cubes / 1e12) < 1.1


def test_a_response_that_levels_off_and_a_longer_record_get_tighter_intervals(sea):
    wave, liner = (designed(logged(voyage(sea, ship))).design for ship in ("wave", "liner"))
    assert width(liner) < 0.9 * width(wave)
    table = logged(voyage(sea, "wave", 1095))
    years = [designed(table.iloc[rows]).design for rows in np.array_split(range(len(table)), 3)]
    assert width(designed(table).design) < np.median([width(year) for year in years])


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("options", [{}, {"years": 0.2, "risk": 0.6}, {"years": 0.01, "risk": 0.9}])
def test_it_is_never_under_the_records(seed, options):
    table = service(days=90, seed=seed)
    table.loc[100, ["rms_range", "max_range"]] *= 1 + seed / 2
    result = predicted(table, **options)
    storms = result.routes["storms"]
    assert storms.level >= result.routes["records"].level * (1 - 1e-12)
    life = options.get("years", 20) * 180 * 86_400
    if life > table["duration"].sum():
        assert storms.interval[0] >= table["max_range"].max()
    n = life * storms.long_term.cycle_rate
    assert storms.long_term.largest_at_risk(n, options.get("risk", 0.01)) == pytest.approx(
        storms.level
    )


def test_a_range_above_what_the_storms_give_raises_the_level_and_its_curve():
    table = service(days=90)
    table.loc[7, "max_range"] = 40
    result = predicted(table)
    design = result.design
    assert design.interval[0] == design.level == 40 < design.interval[1]
    assert design.long_term.largest_at_risk(result.lifetime_cycles, 0.01) == pytest.approx(40)
    assert "40 in row 8" in " ".join(result.warnings)


def test_a_higher_confidence_gives_a_wider_interval():
    table = service(days=90)
    widths = [width(designed(table, confidence=c).design) for c in (0.5, 0.9, 0.99)]
    assert 1 < widths[0] < widths[1] < widths[2]


def test_too_few_storms_make_the_route_unavailable():
    table = service(days=60).drop(columns="max_range")
    table["rms_range"] = 3 + np.sin(np.linspace(0, 4 * np.pi, len(table)))
    result = predicted(table)
    assert (result.design, result.routes["storms"].level) == (None, None)
    assert "Too few storms: the records hold 2" in result.routes["storms"].unavailable
    assert "Too few storms" in result.advice


def test_a_lay_up_between_two_seasons_is_not_time_at_sea():
    table = service(days=120)
    later = table["start_time"] + pd.to_timedelta(245 * (table.index >= 360), "D")
    assert designed(table.assign(start_time=later)).design.level == pytest.approx(
        designed(table).design.level, rel=0.02
    )


def test_a_schedule_may_change_with_the_season(sea):
    table = logged(continuous(voyage(sea, "wave"))).reset_index(drop=True)
    sparse = table.index % 6 == 3
    mixed = predicted(table[sparse | table["time"].dt.month.between(4, 10)])
    assert mixed.design.level == pytest.approx(designed(table[sparse]).design.level, rel=0.05)
    assert mixed.warnings == predicted(table).warnings
