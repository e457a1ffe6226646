import gzip

import numpy as np
import pandas as pd
import pytest

from shipstat import DataError, SettingError, ShipstatWarning
from shipstat.io.small.rao_tables import read_rao
from shipstat.io.small.scatter_tables import read_scatter


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "t.csv").write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return tmp_path / "t.csv"

    return write


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("f [Hz] / heading [deg],0,180|0.25,1,2|0.5,3,4.5", {}),
        ("Ship 7|period (s);180°;0°|2;4,5;3|4;2;1", {}),
        ("omega_rad_s,0 deg,180 deg|1.5707963,2,1|3.1415927,4.5,3", {"head_seas": 180}),
        (",0,3.142|0.25,(0+1j),-2|0.5,3j,4.5+0i", {"frequency_unit": "Hz", "heading_unit": "rad"}),
        ("   0  180|0.25 1 2|0.5 3 4.5", {"frequency_unit": "Hz", "heading_unit": "deg"}),
        ("dir,freq,amp|deg,Hz,-|0,.25,1|0,.5,3|180,.5,4.5|180,.25,2", {}),
        ("# T [s] heading [deg] re im|4 0 0 1|4 180 2 0|2 0 3 0|2 180 2.7 3.6", {}),
    ],
)
def test_every_form_of_an_rao(file, text, options):
    rao = read_rao(file(text), **{"head_seas": 0} | options)
    assert (rao.frequency, rao.heading.tolist()) == (pytest.approx([0.25, 0.5]), [0, 180])
    assert np.abs(rao.amplitude) == pytest.approx(np.array([[1, 2], [3, 4.5]]))


@pytest.mark.parametrize("corner", [0, 2])
def test_workbooks_and_gzip(tmp_path, corner):
    matrix = pd.DataFrame({0: [1, 3], 180: [2, 4.5]}, [0.25, 0.5]).rename_axis("f [Hz] / deg")
    scatter = pd.DataFrame({6.5: [3, None], 8.5: [4, 1]}, [1.5, 2.5]).rename_axis("Hs/Tz")
    for name, table in ("rao", matrix), ("sea", scatter):
        table.to_excel(tmp_path / f"{name}.xlsx", startrow=corner, startcol=corner)
        (tmp_path / f"{name}.gz").write_bytes(gzip.compress(table.to_csv().encode()))
    for ending in "xlsx", "gz":
        rao = read_rao(tmp_path / f"rao.{ending}", head_seas=0)
        assert rao.amplitude.tolist() == matrix.to_numpy().tolist()
        sea = read_scatter(tmp_path / f"sea.{ending}")
        assert (sea.period.tolist(), (8 * sea.probability).tolist()) == ([6.5, 8.5, 8.5], [3, 4, 1])


def test_the_amplitude_becomes_one_for_a_metre(file):
    matrix = read_rao(file("roll [deg/CM] f [Hz],0 rad,1 rad|0.1,1,1|0.2,1,1"), head_seas=0)
    assert (matrix.unit, matrix.amplitude[0, 0]) == ("deg", 100)
    assert read_rao(file("f [Hz],amp|0.1,1|0.2,1"), unit="MPa/mm").amplitude[0] == 1000
    rao = read_rao(file("f [Hz],stress 1 [kpsi/ft],phase [deg]|0.1,0.3048,90|0.2,0.6096,180"))
    assert (rao.unit, rao.heading, rao.amplitude) == ("kpsi", None, pytest.approx([1j, -2]))


@pytest.mark.parametrize(
    ("text", "options", "error", "words"),
    [
        ("freq,amp|0.1,1|0.2,2", {}, SettingError, "`frequency_unit`"),
        ("f [Hz],amp|0.1,1|0.2,2", {"frequency_unit": "rad/s"}, SettingError, "header says Hz"),
        ("w [rad/s],0,3|0.1,1,1|0.2,2,2", {}, SettingError, "`heading_unit`"),
        ("w [rad/s],0,90|0.1,1,1|0.2,2,2", {"heading_unit": "rad"}, SettingError, "not in radians"),
        ("w [rad/s],0°,90°|0.1,1,1|0.2,2,2", {}, SettingError, "`head_seas`"),
        ("omega_e [rad/s],amp|0.1,1|0.2,2", {}, DataError, "encounter"),
        ("f [Hz],roll [deg/deg]|0.1,1|0.2,2", {}, DataError, "wave slope"),
        ("f [Hz],heave,roll|0.1,1,1|0.2,2,2", {}, DataError, "Cannot tell the amplitude"),
        ("f [Hz],amp|0.1,1|0.2,|0.3,1", {}, DataError, "t.csv: Line 3"),
        ("f [Hz],amp|0.1x,1|0.2,1|0.3,1", {"frequency_unit": "Hz"}, DataError, "0.1x"),
        ("f [Hz],amp|NaN,1|0.2,1|0.3,1", {}, DataError, "'NaN' should be a number"),
        ("0.1,1|0.2,2", {"frequency_unit": "Hz"}, DataError, "no header"),
        ("f [Hz],dir [deg],amp|1,0,1|2,0,1|2,0,3", {"head_seas": 0}, DataError, "Line 4 repeats"),
        ("f [Hz],dir [deg],amp|1,0,1|2,0,1|2,90,3", {"head_seas": 0}, DataError, "lacking"),
    ],
)
def test_an_rao_is_never_guessed(file, text, options, error, words):
    with pytest.raises(error, match=words):
        read_rao(file(text), **options)


@pytest.mark.parametrize(
    "text",
    [
        "Hs/Tp,6.5,8.5,Sum|0.5,5,3,8|1.5,,2,2|Sum,5,5,10",
        "Tp\\Hs;0,5;1,5|6,5;50;0|8,5;30;20",
        "hs_m,tp_6.5,tp_8.5|0.5,0.5,0.3|1.5,0,0.2",
        "Hs/Tp,6-7,8-9|0-1,5,3|1-2,-,2",
        "Tp [s],Hs [cm],count|6.5,50,5|8.5,50,3|8.5,150,2",
    ],
)
def test_every_form_of_a_scatter_diagram(file, text):
    scatter = read_scatter(file(text))
    found = np.array(sorted(zip(scatter.height, scatter.period, scatter.probability, strict=True)))
    assert found == pytest.approx(np.array([[0.5, 6.5, 0.5], [0.5, 8.5, 0.3], [1.5, 8.5, 0.2]]))
    assert scatter.period_kind == "tp"


@pytest.mark.parametrize(
    ("text", "options", "error", "words"),
    [
        ("Hs/T,6.5,8.5|0.5,5,3|1.5,0,2", {}, SettingError, "`period_kind`"),
        ("Hs/Tz,6.5,8.5|0.5,5,3|1.5,0,2", {"period_kind": "tp"}, SettingError, "header says tz"),
        ("Tz/Hs,6.5,8.5|0.5,5,3|1.5,0,2", {}, DataError, "exchanged"),
        ("Hs/Tz,6.5,8.5|0.5,5,-3|1.5,0,2", {}, DataError, "zero or more"),
        ("Hs,Tz,seen|0.5,6.5,5|1.5,7.5,1", {}, DataError, "name it 'count'"),
        ("Hs,Tz|0.5,6.5|99.0,7.5", {}, DataError, "not 99"),
        ("a,b|0.5,6.5|1.5,7.5", {}, DataError, "no wave height"),
    ],
)
def test_a_scatter_diagram_is_never_guessed(file, text, options, error, words):
    with pytest.raises(error, match=words):
        read_scatter(file(text), **options)


def test_a_series_with_holes(file):
    with pytest.warns(ShipstatWarning, match="25.0% of them"):
        scatter = read_scatter(file("year,hour,Hs,Tz|2001,0,1,6|2001,3,1.2,6|2001,6,,6|2001,9,2,7"))
    assert scatter.probability == pytest.approx([2 / 3, 1 / 3])


def test_the_measured_sea_states(data):
    scatter = read_scatter(data / "measured/sea_states/A.txt")
    series = pd.read_csv(data / "measured/sea_states/A.txt", sep=";").iloc[:, 1:].to_numpy()
    counts = np.histogram2d(*series.T, bins=[np.arange(0, 20, 0.25)] * 2)[0]
    assert scatter.probability * 82_805 == pytest.approx(counts[counts > 0])
    assert scatter.height.max() == pytest.approx(7.0994, abs=0.125)
