import subprocess
import sys
from typing import Any

import numpy as np
import pytest
from scipy import constants, integrate

import shipstat as ss
from shipstat import loads
from shipstat.loads import Quantity

ESSEX_MODULUS = Quantity(167_000, "in2*ft")
MOMENT = Quantity(100, "MN*m")
MODULUS = Quantity(10, "m3")
VALID: dict[str, dict[str, Any]] = {
    "moment_from_stress": {"stress": Quantity(10, "MPa"), "section_modulus": MODULUS},
    "stress_from_moment": {"moment": MOMENT, "section_modulus": MODULUS},
    "effective_wave": {
        "moment_range": MOMENT,
        "length": Quantity(150, "m"),
        "beam": Quantity(20, "m"),
        "waterplane_coefficient": 0.75,
        "moment_coefficient": 0.02,
        "density": Quantity(1025, "kg/m3"),
    },
    "hog_and_sag": {
        "wave_range": MOMENT,
        "whipping_range": Quantity(40_000, "kN*m"),
        "still_water_hog": Quantity(15e6, "N*m"),
    },
    "scale_moment": {
        "moment": MOMENT,
        "from_length": Quantity(500, "ft"),
        "to_length": Quantity(304.8, "m"),
    },
}
QUANTITIES = [(f, name) for f in VALID for name, v in VALID[f].items() if isinstance(v, Quantity)]
SIGNED = {"stress", "moment", "still_water_hog"}


def call(function: str, **changes: Any) -> Any:
    return getattr(loads, function)(**VALID[function] | changes)


def test_loads_is_lazy_and_needs_numpy_alone() -> None:
    code = (
        "import sys, shipstat as ss; print('shipstat.loads' in sys.modules);"
        "ss.loads.Quantity(1, 'ft').to('m'); print({'pandas', 'scipy'} & set(sys.modules))"
    )
    output = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert output.split() == ["False", "set()"]


@pytest.mark.parametrize(
    ("kpsi", "printed", "tolerance"),
    [(12.2, 910_000, 0.001), (28.18**0.5, 0.156e12**0.5, 0.003), (5.6, 415_000, 0.007)],
)
def test_the_moments_of_dtmb_1251(kpsi: float, printed: float, tolerance: float) -> None:
    """Short tons would miss by 12 %, and metric tons by 1.6 %."""
    moment = loads.moment_from_stress(Quantity(kpsi, "kpsi"), section_modulus=ESSEX_MODULUS)
    assert moment.to("ft-tons") == pytest.approx(printed, rel=tolerance)
    stress = loads.stress_from_moment(Quantity(printed, "ft-tons"), section_modulus=ESSEX_MODULUS)
    assert stress.to("kpsi") == pytest.approx(kpsi, rel=tolerance)


def test_units_mix_signs_stay_and_values_broadcast() -> None:
    modulus = Quantity([10_000, 30_000], "cm2*m")
    moment = loads.moment_from_stress(Quantity([[2], [-1]], "psi"), section_modulus=modulus)
    np.testing.assert_allclose(moment.to("N*m"), constants.psi * np.array([[2, 6], [-1, -3]]))
    stress = loads.stress_from_moment(moment, section_modulus=modulus)
    np.testing.assert_allclose(stress.to("psi"), [[2, 2], [-1, -1]])


@pytest.mark.parametrize(
    ("modulus", "coefficient", "beam", "length", "waterplane", "expected", "digits"),
    [
        (45_631, 0.01955, 71.5, 496, 0.752, 0.0027793, 7),  # Wolverine State, printed 0.0028
        (43_900, 0.01899, 76, 528.5, 0.724, 0.0022235, 7),  # California Bear, printed 0.0022
        (30_464, 0.01900, 68, 458, 0.730, 0.0026, 4),  # Mormacscan, as printed
        (30_464, 0.01855, 68, 458, 0.700, 0.0028, 4),  # the same at 22.5 ft of draught
    ],
)
def test_the_effective_waves_of_ssc_196(
    modulus: float,
    coefficient: float,
    beam: float,
    length: float,
    waterplane: float,
    expected: float,
    digits: int,
) -> None:
    wave = loads.effective_wave(
        loads.moment_from_stress(Quantity(1, "kpsi"), section_modulus=Quantity(modulus, "in2*ft")),
        length=Quantity(length, "ft"),
        beam=Quantity(beam * constants.foot, "m"),
        waterplane_coefficient=waterplane,
        moment_coefficient=coefficient,
        density=Quantity(64, "lb/ft3"),
    )
    assert round(wave.height_over_length, digits) == expected
    assert round(wave.height.to("ft") / length, digits) == expected


def test_a_box_on_a_sine_wave_gives_that_wave_back() -> None:
    height, length, beam = 6, 150, 20

    def buoyancy_moment(x: float) -> float:
        return 1025 * constants.g * beam * height / 2 * np.cos(2 * np.pi * x / length) * x

    amplitude = abs(integrate.quad(buoyancy_moment, 0, length / 2)[0])
    wave = call(
        "effective_wave",
        moment_range=Quantity([0, 2 * amplitude], "N*m"),
        waterplane_coefficient=1,
        moment_coefficient=1 / (4 * np.pi**2),
    )
    np.testing.assert_allclose(wave.height.to("m"), [0, 6], rtol=1e-12)
    np.testing.assert_allclose(wave.height_over_length, [0, 0.04], rtol=1e-12)


def test_hog_and_sag_in_dtmb_1251() -> None:
    design = loads.hog_and_sag(
        Quantity([773_000, 1_600_000], "ft-tons"),
        whipping_range=Quantity(1_850_000, "ft-tons"),
        still_water_hog=0,
    )
    np.testing.assert_allclose(design.hog.to("ft-tons"), [1.2342e6, 1.565e6], rtol=1e-14)
    np.testing.assert_allclose(design.sag.to("ft-tons"), [1.3888e6, 1.885e6], rtol=1e-14)


@pytest.mark.parametrize(
    ("changes", "hog", "sag"),
    [
        ({}, 75, 65),
        ({"still_water_hog": Quantity(-15, "MN*m")}, 45, 95),
        ({"still_water_hog": Quantity(200, "MN*m")}, 260, -120),
        ({"whipping_range": 0}, 55, 45),
        ({"hog_share": 0.45}, 80, 60),
        ({"whipping_share": 1}, 95, 85),
        ({"hog_share": [0, 1]}, [35, 135], [105, 5]),
    ],
)
def test_still_water_and_the_shares(changes: dict[str, Any], hog: Any, sag: Any) -> None:
    design = call("hog_and_sag", **changes)
    assert design.hog.to("MN*m") == pytest.approx(hog)
    assert design.sag.to("MN*m") == pytest.approx(sag)


@pytest.mark.parametrize("name", ["whipping_range", "still_water_hog"])
def test_no_part_of_the_design_moment_is_left_out_unasked(name: str) -> None:
    with pytest.raises(TypeError, match=name):
        loads.hog_and_sag(**{k: v for k, v in VALID["hog_and_sag"].items() if k != name})
    for value in (None, False):
        with pytest.raises(ss.SettingError, match=name):
            call("hog_and_sag", **{name: value})


def test_twice_the_length_bears_sixteen_times_the_moment() -> None:
    assert call("scale_moment").to("MN*m") == pytest.approx(1600, rel=1e-14)
    assert call("scale_moment", moment=Quantity(-1, "t*m")).to("t*m") == pytest.approx(-16)


@pytest.mark.parametrize(("function", "name"), QUANTITIES)
def test_every_quantity_needs_a_unit_of_its_dimension(function: str, name: str) -> None:
    with pytest.raises(ss.SettingError, match=f"`{name}` needs its unit"):
        call(function, **{name: 5.0})
    wrong = Quantity(1, "m" if name == "stress" else "MPa")
    with pytest.raises(ss.SettingError, match=f"`{name}` needs a unit of"):
        call(function, **{name: wrong})


@pytest.mark.parametrize(("function", "name"), [q for q in QUANTITIES if q[1] not in SIGNED])
def test_ranges_and_sizes_are_not_negative(function: str, name: str) -> None:
    valid = VALID[function][name]
    with pytest.raises(ss.DataError, match=f"`{name}` must be .* but is -2 .* at position 1"):
        call(function, **{name: Quantity([valid.value, -2], valid.unit)})
    if not name.endswith("range"):
        with pytest.raises(ss.DataError, match=f"`{name}` must be greater than zero"):
            call(function, **{name: Quantity(0, valid.unit)})


@pytest.mark.parametrize(
    ("function", "name", "value"),
    [
        ("effective_wave", "waterplane_coefficient", 0),
        ("effective_wave", "waterplane_coefficient", 1.01),
        ("effective_wave", "moment_coefficient", 0.75),
        ("effective_wave", "moment_coefficient", np.nan),
        ("effective_wave", "density", Quantity(1.025, "kg/m3")),
        ("effective_wave", "density", Quantity(1025, "lb/ft3")),
        ("effective_wave", "beam", Quantity(500, "ft")),
        ("hog_and_sag", "hog_share", 40),
        ("hog_and_sag", "hog_share", "0.4"),
        ("hog_and_sag", "whipping_share", -0.1),
    ],
)
def test_impossible_values(function: str, name: str, value: Any) -> None:
    with pytest.raises(ss.ShipstatError, match=f"`{name}` must be"):
        call(function, **{name: value})


def test_shapes_that_do_not_broadcast_are_named() -> None:
    with pytest.raises(ss.DataError, match=r"`wave_range` \(3,\), `hog_share` \(2,\)"):
        call("hog_and_sag", wave_range=Quantity([1, 2, 3], "N*m"), hog_share=[0.4, 0.5])


def test_overflow_does_not_come_back_as_zero() -> None:
    with pytest.raises(ss.DataError, match="range of floating-point"):
        call("effective_wave", length=Quantity(1e200, "m"))
