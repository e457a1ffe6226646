"""Holds the figures in docs/validation.md to what shipstat computes and prints."""

import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from support import noticed, wolverine_state

import shipstat as ss
from shipstat.loads import Quantity
from shipstat.longterm.backtest import BIAS

PAGE = (Path(__file__).parents[1] / "docs" / "validation.md").read_text(encoding="utf-8")
MEASURED = wolverine_state(calm=False)
RMS, LARGEST = MEASURED["rms_kpsi"], MEASURED["largest_kpsi"]
LIMITS = wolverine_state()["largest_below_kpsi"].dropna()


def tables(heading):
    """The rows of the tables under a heading, less their headers."""
    section = PAGE.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    rows = re.findall(r"^\|(.*)\|$(?!\n\|-)", section, re.MULTILINE)
    return [[cell.strip() for cell in row.split("|")] for row in rows if not row.startswith("-")]


def assert_as_printed(cell, values):
    printed = re.findall(
        r"-?[\d.]+(?:e-?\d+)?", re.sub(r"(?<=\d),(?=\d{3})", "", cell).replace("−", "-")
    )
    for text, value in zip(printed, np.atleast_1d(values), strict=True):
        digits, _, power = text.partition("e")
        last = 10.0 ** (int(power or 0) - len(digits.partition(".")[2]))
        assert abs(float(text) - value) <= 0.501 * last, (cell, value)


def groups(ship, **options):
    table = ss.datasets.load("ssc196_weather_groups")
    rows = table.query(f"ship == '{ship}' and route == 'North Atlantic'")
    return ss.LongTerm.from_weather_groups(
        *rows[["mean_rms_kpsi", "std_rms_kpsi", "probability"]].T.to_numpy(), **options
    )


def wave(modulus, coefficient, beam, length, waterplane):
    moment = ss.loads.moment_from_stress(
        Quantity(1, "kpsi"), section_modulus=Quantity(modulus, "in2*ft")
    )
    return ss.loads.effective_wave(
        moment,
        length=Quantity(length, "ft"),
        beam=Quantity(beam, "ft"),
        waterplane_coefficient=waterplane,
        moment_coefficient=coefficient,
        density=Quantity(64, "lb/ft3"),
    ).height_over_length


def hog_and_sag():
    both = ss.loads.hog_and_sag(
        Quantity(773_000, "ft-tons"),
        whipping_range=Quantity(1_850_000, "ft-tons"),
        still_water_hog=0,
    )
    return both.hog.to("ft-tons"), both.sag.to("ft-tons")


def essex():
    names = "dtmb1251_stress_conditions", "dtmb1251_mission_profile"
    return noticed(ss.LongTerm.from_mission_profile, *map(ss.datasets.load, names))[0]


def gumbel(**options):
    fit = ss.Gumbel.fit(LARGEST, **options)
    return fit.loc, fit.scale


def worst_rms(**options):
    return ss.LogNormal.fit(RMS, **options).isf(4 / 5760)


APPENDIX_D_CYCLES = 20 * 100 * 86_400 * 0.006 / 15.8
FIGURES = {
    "Mean range ÷ √E": lambda: ss.Rayleigh(1).mean(),
    "Most probable largest of 4000, √E = 3.7": lambda: ss.Rayleigh(3.7**2).most_probable_largest(
        4000
    ),
    "Deviation of a quantile at 0.5, E = 7.61, N = 422": lambda: (
        np.ptp(ss.Rayleigh(7.61).quantile_band(0.5, 422, confidence=0.682689492)) / 2
    ),
    "Observed ÷ predicted largest, mean of 228 records": lambda: np.mean(
        LARGEST / ss.Rayleigh(RMS**2).most_probable_largest(MEASURED["half_cycles"])
    ),
    "Largest of 28,800 at risk 0.001, E = 28.2": lambda: ss.Rayleigh(28.2).largest_at_risk(
        28_800, 0.001
    ),
    "Period of the worst sea, 496 ft": lambda: ss.worst_sea_period(496, unit="ft"),
    "√E in the worst sea, by a line through √E ≥ 2": lambda: worst_rms(
        method="paper", lower_cut=2.0
    ),
    "The same by maximum likelihood on all 228": worst_rms,
    "Gumbel location and scale of the 228 maxima": gumbel,
    "The same with the 27 calm records": lambda: gumbel(below=LIMITS),
    "GEV shape of the 228 maxima": lambda: ss.GEV.fit(LARGEST).shape,
    "Range that the 228 records expect once": lambda: ss.LongTerm.from_records(MEASURED).isf(
        1 / MEASURED["half_cycles"].sum()
    ),
    "Wolverine State at Q = 1e-8": lambda: groups("Wolverine State").isf(1e-8),
    "The same, cut at 5 deviations": lambda: groups("Wolverine State", cut=5).isf(1e-8),
    "Wolverine State at Q = 1e-4, groups and histogram": lambda: (
        groups("Wolverine State").isf(1e-4),
        ss.LongTerm.from_histogram(
            ss.datasets.load("ssc196_range_histogram")["count"], np.arange(17) * 2 / 3
        ).isf(1e-4),
    ),
    "χ² for weather group I, appendix B": lambda: (
        ss.models.chi_squared_grouped(
            ss.Normal, [232, 310, 274, 183, 49, 21], [-np.inf, 0.5, 1, 1.5, 2, 2.5, np.inf]
        ).statistic
    ),
    "Effective wave height ÷ length per kpsi, Wolverine State": lambda: wave(
        45_631, 0.01955, 71.5, 496, 0.752
    ),
    "The same, California Bear": lambda: wave(43_900, 0.01899, 76, 528.5, 0.724),
    "Share of the mission that was measured, %": lambda: 100 * essex().coverage,
    "Hog and sag, ft-tons": hog_and_sag,
    "Period of the worst sea, 820 ft": lambda: ss.worst_sea_period(
        820, unit="ft", report="DTMB 1251"
    ),
    "Cycles in the worst sea": lambda: ss.LongTerm.from_weather_groups(
        1, 0, 1, cycle_rate=1 / 15.8
    ).cycles(years=20, days_at_sea=0.6),
    "Moment in the worst sea at risk 0.1, ft-tons": lambda: ss.Rayleigh(415_000**2).largest_at_risk(
        APPENDIX_D_CYCLES, 0.1
    ),
}
COMPARED = {row[0]: row for row in tables("Beside the reports")}


def test_each_route_prints_the_bias_that_was_measured():
    section = PAGE.split("### Each method's bias")[1].split("###")[0].replace("−", "-")
    measured = re.findall(r"^\| ([a-z].*?) \|.* (\S+) \| \d+ \|$", section, re.MULTILINE)
    assert {name: int(bias) / 100 for name, bias in measured} == BIAS


def test_every_figure_is_checked():
    assert sorted(COMPARED) == sorted(FIGURES)


@pytest.mark.parametrize("name", FIGURES)
def test_our_figure(name):
    assert_as_printed(COMPARED[name][2], FIGURES[name]())


@cache
def without_voyage(voyage):
    table = wolverine_state()
    return noticed(ss.predict, table[table["voyage"] != voyage], every=14_400)[0][""].routes


def back_test(voyage, route):
    """The median and the 5 % level of the left-out voyage's largest range."""
    rows = wolverine_state().query(f"voyage == {voyage}")
    curve = without_voyage(voyage)[route].long_term
    return curve.largest_at_risk(60 * rows["minutes"].sum() * curve.cycle_rate, [0.5, 0.05])


def test_the_back_test():
    rows = tables("A back-test")
    assert [int(row[0]) for row in rows] == MEASURED["voyage"].unique().tolist()
    for voyage, observed, *cells in rows:
        assert_as_printed(observed, LARGEST[MEASURED["voyage"] == int(voyage)].max())
        routes = ("weather-groups", "records", "normal-maxima", "gumbel-maxima", "gev-maxima")
        for route, cell in zip(routes, cells, strict=True):
            assert_as_printed(cell, back_test(int(voyage), route))
