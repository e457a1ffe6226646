"""What solvers and loggers write around their rows. The files are simulated."""

import numpy as np
import pytest
from loading import load
from numpy.testing import assert_allclose

import shipstat as ss
from shipstat.io.reading import checked_reading
from shipstat.io.recording import open_recording
from shipstat.io.text import lines

T = np.arange(120) / 10
X = (10 * np.sin(T + 0.3)).round(3)


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.setattr(lines, "BLOCK_BYTES", 1000)

    def save(head, row, foot=""):
        rows = (row.format(i=i, t=T[i], x=X[i], ms=100 * i) + "\n" for i in range(len(T)))
        (file := tmp_path / "log").write_text(head + "".join(rows) + foot, encoding="utf-8")
        return file

    return save


def xyz(*names):
    return [f"{name}_{axis}" for name in names for axis in "xyz"]


FORCES = xyz("forces_pressure", "forces_viscous", "moment_pressure", "moment_viscous")
NESTED = "{t} \t((1 2 3) (4 5 6)) ((7 8 9) (0 0 {x:e}))"
LAYOUTS = {
    "force.dat": (
        "# Force\n# CofR : (0 0 0)\n#\n# Time \t(total_x total_y total_z)\t(p_x p_y p_z)\n",
        "{t} \t(1 2 3)\t(4 5 {x})",
        xyz("total", "p"),
    ),
    "flat force.dat": (
        "# CofR : (0 0 0)\n# Time \ttotal_x total_y total_z\tp_x p_y p_z\n",
        "{t} \t1 2 3 4 5 {x}",
        xyz("total", "p"),
    ),
    "forces.dat": ("# Time  forces(pressure viscous)\tmoment(pressure viscous)\n", NESTED, FORCES),
    "with commas": (
        "# Time\tforces[pressure, viscous] moment[pressure, viscous]\n",
        NESTED.replace(") (4", "),(4"),
        FORCES,
    ),
    "vector probes": (
        "# Probe 0 (0 0 1)\n# Probe 1 (1 0 1)\n#  Probe  0  1\n#  Time\n",
        "  {t}  (1 2 3)  (4 5 {x})",
        xyz("probe0", "probe1"),
    ),
    "scalar probes": ("# Probe 0 (0 0 1)\n# Time  0\n", "{t}  {x}", ["probe0"]),
    "rigid body": (
        "# Angle Units : degrees\n# Time  \tCentre of rotation\tOrientation\n",
        "{t}\t(1 2 3)\t(4 5 {x})",
        xyz("Centre of rotation", "Orientation"),
    ),
    "operation": ("# Time \tareaAverage(p)\n", "{t}\t{x}", ["areaAverage(p)"]),
    "waves2Foam": ("Time\tg0\n-1\t1.5\n-2\t0\n-3\t0.5\n", "{t}\t{x}", ["g0"]),
    "Fluent": (
        '"lift-rfile"\n"Time Step" "lift etc.."\n("Time Step" "flow-time" "lift")\n',
        "{i} {t} {x}",
        ["lift"],
    ),
    "Tecplot": ('VARIABLES = "Time","F x"\nZONE I=120, F=POINT\n', "{t} {x}", ["F x"]),
    "a rule": ("Time  heave\n[s]  [m]\n----  -----\n", "{t} {x}", ["heave"]),
    "a section": ("[names]\ntime heave\n\n[data]\n", "{t} {x}", ["heave"]),
    "names under a title": ("Run 5 in the tank\n# time heave\n", "{t} {x}", ["heave"]),
    "a remark under the names": ("# time heave\n# by hand\n", "{t} {x}", ["heave"]),
    "another separator": ("! time, heave\n", "{t}\t{x}", ["heave"]),
    "catman": (
        "HBM_CATMAN_DATAFILE_40\n\nCHANNELS: 2\n\nTime  1 - default sample rate\tWP1\ns\tmm\n"
        "T0 =05.11.2020\tT0 =05.11.2020\ndt =100 ms\tdt =100 ms\n0\t1.5\nOff\tOff\n\n",
        "{t}\t{x}",
        ["WP1"],
    ),
    "Xsens": (
        "// MT Manager version: 2019\nPacketCounter\tSampleTimeFine\tRoll\n",
        "{i:05}\t{ms}0\t{x}",
        ["Roll"],
    ),
    "milliseconds by the rate": ("# fs = 10\ntime,a\n", "{ms},{x}", ["a"]),
    "unnamed time and a rate": ("# fs = 10\n", "{t} {x}", ["2"]),
    "Fortran's D": ("time a\n", "{ms}.0D-03 {x}D+00", ["a"]),
    "Fortran's full fields": ("time a\n", "{t:10.3E}{x:10.3E}", ["a"]),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(saved, name):
    head, row, names = LAYOUTS[name]
    found = load(saved(head, row))
    assert found.names == names
    assert_allclose(found.samples[:, -1], X)
    assert_allclose(found.time, T)


def test_units_that_a_header_gives_in_passing(saved):
    assert load(saved(*LAYOUTS["rigid body"][:2])).units == [""] * 3 + ["deg"] * 3
    assert load(saved("Time (s),Tension (kN) at End A\n", "{t},{x}")).units == ["kN"]


def test_a_title_that_speaks_of_time_names_no_columns(saved):
    assert load(saved("Time history\nof run five\n", "{x} {x}")).names == ["1", "2"]


@pytest.mark.parametrize(("end", "rows"), [("12.0 (1 2 3)", 121), ("12.0 (1 2 3.1", 120)])
def test_a_vector_that_is_not_closed_is_cut_short(saved, end, rows):
    found = load(saved("# Time U\n", "{t} (1 2 {x})", end))
    assert (len(found.samples), "cut short" in found.notices) == (rows, rows == 120)


def rate_of(file):
    notices = []
    with open_recording(file, checked_reading(), notices.append) as recording:
        names = [channel.name for channel in recording.channels]
        return recording.rate, recording.rate_doubt + "".join(notices), names


RATES = {
    "// Sample rate: 10.0Hz": 10,
    "# fs = 50": 50,
    "dt = 0.02 s": 50,
    "Sampling interval; 20 ms": 50,
    "Sampling frequency [kHz]\t1,2": 1200,
    "Abtastrate: 2,5 Hz": 2.5,
    '"Sample Rate","200","Hz"': 200,
    "SampleRate,100,100": 100,
    "% sample_rate_hz=25": 25,
    "# dt_ms: 40": 25,
    "# Time step (s): 1/64": 64,
    "# Scan rate: 2 kS/s": 2000,
    "# Sample rate: 1 000 Hz": 1000,
    "# Sample rate: 0.5 s": 2,
    "# fs=128 dt=0.0078": 128,
    "Wave probe, low-pass filtered at 5 Hz and sampled at 50 Hz.": 50,
    "Run 12 (20 samples per second)": 20,
    "# 20 Hz sampling, wave frequency 0.5 Hz": 20,
    "# Cut-off: 5 Hz Sample rate: 50 Hz": 50,
    "# Filter frequency: 5 Hz": None,
    "# Wave frequency = 0.8 Hz": None,
    "# Frequency: 0.8 Hz": None,
    "# Shedding frequency fs = 0.2 Hz": None,
    "# Filter sample rate: 1 kHz": None,
    "# Baud rate: 9600": None,
    "# Strain rate = 0.01 1/s": None,
    "# FS = 10 V, FS: 2000": None,
    "# dT = 5 K": None,
    "# Sampling time: 600 s": None,
    "# Sample time: 12:00:00": None,
}


@pytest.mark.parametrize("line", RATES)
def test_a_rate_is_taken_only_from_words_that_state_it(saved, line):
    rate, notice, names = rate_of(saved(f"{line}\nroll\n", "{x}"))
    assert (rate, names) == (RATES[line], ["roll"])
    assert "Give `rate` if it is not" in notice if rate else notice == ""


@pytest.mark.parametrize(
    "head",
    [
        "# Sample rate: 1,000 Hz\n",
        "# Sampling interval: 20\n",
        "# fs = 50\n# dt = 0.1\n",
        "# fs = 50\n# decimated by 5\n",
    ],
)
def test_a_rate_in_doubt_is_not_used(saved, head):
    rate, notice, _ = rate_of(saved(head, "{x}"))
    assert rate is None
    assert head[2:9] in notice


@pytest.mark.parametrize(
    ("head", "row", "names"),
    [
        ("# fs = 10\n", "{x} {x} {x}", ["1", "2", "3"]),
        ("dt,0.1\n", "{x},{x}", ["1", "2"]),
        ("a,b\ndt,0.1\n", "{x},{x}", ["a", "b"]),
        ("# fs = 10\n", "{i} {x}", ["2"]),
    ],
)
def test_a_line_with_the_rate_is_no_header_and_no_row(saved, head, row, names):
    assert rate_of(saved(head, row))[::2] == (10, names)


@pytest.mark.parametrize("separator", [" ", ",", "\t"])
@pytest.mark.parametrize(
    "foot",
    [
        "\nThe run ended on 31-Jan-2024.\n",
        "END",
        "120 rows written\n",
        "2024-01-31 12:00:12 Logging stopped\n",
        "-----\nStatistics\nSt.dev. 7.1\nSamples 120\n",
        "\n" + "Each of these lines is a remark of some length.\n" * 60,
    ],
    ids=range(6),
)
def test_a_footer_is_left_out(saved, separator, foot):
    found = load(saved(f"time{separator}a\n", f"{{t}}{separator}{{x}}", foot))
    assert_allclose(found.samples[:, 0], X)
    assert f"starts on line {122 + foot.startswith(chr(10))}" in found.notices


@pytest.mark.parametrize(
    "foot", ["The logger stopped.\n12.0,1.5\n", "12.0,ERR\nEnd.\n", "ERR,1.5\n", "lost,1.5\n" * 3]
)
def test_damage_among_the_rows_is_no_footer(saved, foot):
    with pytest.raises(ss.DataError, match="Line 122"):
        load(saved("time,a\n", "{t},{x}", foot))
