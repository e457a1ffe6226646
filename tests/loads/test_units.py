from typing import Any

import numpy as np
import pandas as pd
import pytest
from scipy import constants as c

import shipstat as ss
from shipstat import _units
from shipstat._units import convert
from shipstat.loads import Quantity

IN_SI = {
    "m": {"m": 1, "cm": c.centi, "mm": c.milli, "ft": c.foot, "in": c.inch},
    "Pa": {
        **dict.fromkeys(["Pa", "N/m2"], 1),
        **dict.fromkeys(["kPa", "kN/m2"], c.kilo),
        **dict.fromkeys(["MPa", "N/mm2"], c.mega),
        "GPa": c.giga,
        "kgf/cm2": c.kgf / c.centi**2,
        "kgf/mm2": c.kgf / c.milli**2,
        "psi": c.psi,
        **dict.fromkeys(["kpsi", "ksi", "KPSI"], c.kilo * c.psi),
    },
    "m3": {
        "m3": 1,
        "cm2*m": c.centi**2,
        "cm3": c.centi**3,
        "mm3": c.milli**3,
        "ft3": c.foot**3,
        "in2*ft": c.inch**2 * c.foot,
        "in3": c.inch**3,
    },
    "N*m": {
        **dict.fromkeys(["N*m", "Nm"], 1),
        **dict.fromkeys(["kN*m", "kNm"], c.kilo),
        **dict.fromkeys(["MN*m", "MNm"], c.mega),
        **dict.fromkeys(["GN*m", "GNm"], c.giga),
        **dict.fromkeys(["tonne*m", "t*m", "tf*m", "tonne-metres"], c.metric_ton * c.g),
        "ft*lbf": c.foot * c.lbf,
        **dict.fromkeys(["ft*long_ton", "ft-tons"], c.foot * c.long_ton * c.g),
        "ft*short_ton": c.foot * c.short_ton * c.g,
    },
    "kg/m3": {
        "kg/m3": 1,
        **dict.fromkeys(["tonne/m3", "t/m3"], c.metric_ton),
        "lb/ft3": c.pound / c.foot**3,
    },
    "m/s2": {
        **dict.fromkeys(["m/s2", "m/s/s"], 1),
        **dict.fromkeys(["cm/s2", "Gal", "gal"], c.centi),
        "mm/s2": c.milli,
        **dict.fromkeys(["g", "G"], c.g),
        "mg": c.milli * c.g,
        "ft/s2": c.foot,
        "in/s2": c.inch,
    },
    "kg": {
        "kg": 1,
        **dict.fromkeys(["tonne", "t"], c.metric_ton),
        "lb": c.pound,
        "long_ton": c.long_ton,
        "short_ton": c.short_ton,
    },
    "N": {"N": 1, "kN": c.kilo, "MN": c.mega, "kgf": c.kgf, "tf": c.kilo * c.kgf, "lbf": c.lbf},
}


@pytest.mark.parametrize("si", IN_SI)
def test_every_pair_of_units_agrees_with_scipy(si: str) -> None:
    for one, size in IN_SI[si].items():
        for other, other_size in IN_SI[si].items():
            expected = pytest.approx(3 * size / other_size, rel=2e-15, abs=0)
            assert convert(3, one, other) == expected, (one, other)


def test_no_unit_escapes_that_comparison() -> None:
    assert len(_units._UNITS) == sum(map(len, IN_SI.values()))


def test_whole_ratios_are_exact() -> None:
    assert convert(1, "ft", "in") == 12
    assert convert(1, "kpsi", "psi") == 1000
    assert convert(1, "ft-tons", "ft*lbf") == 2240
    assert convert(1, "ft3", "in2*ft") == 144


@pytest.mark.parametrize("unit", ["ft*in2", "in^2 * ft", "in**2*ft", "in²·ft", "ft-in2", " in2 ft"])
def test_spellings(unit: str) -> None:
    assert convert(1, unit, "in3") == 12


@pytest.mark.parametrize("unit", ["mPa", "mpa", "mN*m", "nm", "m-3", "m*m", "-m", "", None, 1])
def test_unknown_units(unit: Any) -> None:
    with pytest.raises(ss.SettingError, match=r"`from_unit` is not a known unit.*kpsi"):
        convert(1, unit, "m")
    with pytest.raises(ss.SettingError, match="`unit` is not a known unit"):
        Quantity(1, unit)


@pytest.mark.parametrize("unit", ["ton*m", "m-tons", "ft*ton", "Ton m", "tons/in2", "ton/m3"])
def test_a_bare_ton_is_ambiguous(unit: str) -> None:
    with pytest.raises(ss.SettingError, match=r"`to_unit` is ambiguous.*tonne\*m.*long_ton"):
        convert(1, "N*m", unit)


def test_the_wrong_dimension() -> None:
    with pytest.raises(ss.SettingError, match=r"`to_unit` needs a unit of stress.*of length"):
        convert(1, "MPa", "m")
    with pytest.raises(ss.SettingError, match=r"`unit` needs a unit of moment.*section modulus"):
        Quantity(1, "kN*m").to("cm2*m")


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (np.nan, "finite, but is nan"),
        ([[1, 2], [-np.inf, 4]], "is -inf at position 1, 0"),
        (np.ma.array([1, 2], mask=[False, True]), "nan at position 1"),
        ([np.ma.array([1, 2], mask=[False, True])], "nan at position 0, 1"),
        (np.ma.masked, "finite"),
        (pd.Series([1, None], dtype="Int64"), "nan at position 1"),
        ("3", "real number"),
        (True, "real number"),
        (None, "real number"),
        ([1j], "real number"),
        ([[1], [1, 2]], "differ in length"),
        (Quantity(1, "ft"), "real number"),
        (np.ones(2).view(type("Measured", (np.ndarray,), {"unit": "ft"})), "unit of its own"),
    ],
)
def test_values_that_are_not_finite_numbers(value: Any, message: str) -> None:
    with pytest.raises(ss.DataError, match=message):
        convert(value, "m", "ft")
    with pytest.raises(ss.DataError, match=message):
        Quantity(value, "m")


def test_overflow_is_refused() -> None:
    with pytest.raises(ss.DataError, match="range of floating-point"):
        convert(1e305, "GPa", "Pa")


def test_narrow_types_are_widened() -> None:
    assert np.array_equal(convert(np.array([30_000], np.int16), "MPa", "Pa"), [3e10])
    assert type(convert(np.float32(1), "ft", "m")) is float
    assert convert(np.float32(1), "ft", "m") == 0.3048


def test_a_quantity_cannot_change() -> None:
    values = np.array([1.0, 2.0])
    quantity: Any = Quantity(values, "m")
    values[0] = 9
    quantity.to("m")[1] = 9
    with pytest.raises(ValueError, match="read-only"):
        quantity.value[0] = 9
    with pytest.raises(AttributeError):
        quantity.unit = "ft"
    assert quantity.value.tolist() == [1, 2]
