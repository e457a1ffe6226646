import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy import signal
from support import noticed, sine, unavailable

import shipstat as ss
from shipstat.cli import main
from shipstat.loads import Quantity, SNCurve

CUBIC = SNCurve(3, 0, unit="MPa")
RATE = 4
WAVES = 20 * sine(1200, RATE, period=10.3) * (1 + 0.3 * sine(1200, RATE, period=97))
STRESS = (WAVES + 10 * sine(1200, RATE, period=900) + 4 * sine(1200, RATE, period=1.3)).round(3)


def cubes(*stretches):
    flows = [ss.reference.rainflow(x) for x in stretches]
    return pytest.approx(sum(np.dot(f.count, np.power(f.range, 3)) for f in flows), rel=1e-7)


def run(source, **options):
    found, notices = noticed(ss.fatigue, source, **{"curve": CUBIC, **options})
    return found.totals.iloc[0], found, notices


def of_array(x, **options):
    return run(x, **{"rate": RATE, "unit": "MPa", **options})


def write(path, x, start=None, header="deck [MPa]"):
    table = pd.DataFrame({header: x})
    if start is None:
        table.insert(0, "time [s]", np.arange(len(x)) / RATE)
    else:
        seconds = pd.to_timedelta(start + np.arange(len(x)) / RATE, "s")
        table.insert(0, "time", pd.Timestamp("2024-01-01") + seconds)
    table.to_csv(path, index=False)
    return path


def test_container_ship_against_the_peers(data):
    try:
        import rainflow
        from pylife.stress.rainflow import FourPointDetector, FullRecorder
    except ImportError:
        unavailable("rainflow and pyLife are not installed")
    file = data / "measured/container_ship/stress.dat"
    x = np.loadtxt(file)
    theirs = np.array(list(rainflow.extract_cycles(x.tolist()))).T
    flow = ss.rainflow(x)
    assert np.array_equal([flow.range, flow.mean, flow.count, flow.start, flow.end], theirs)

    loops = FourPointDetector(recorder=FullRecorder()).process(x).recorder
    closed = ss.rainflow(x, residue="drop")
    assert np.array_equal(closed.range, np.abs(loops.values_from - loops.values_to))

    size, count = theirs[0], theirs[2]
    damage = count @ np.where(size > 52.642, size**3 / 10**12.164, size**5 / 10**15.606)
    total, _, notices = run(file, rate=2.5, unit="MPa", curve="D")
    assert (total["damage"], notices) == (pytest.approx(damage, rel=1e-6), "")
    assert total["life_years"] == pytest.approx(len(x) / 2.5 / 31_557_600 / damage, rel=1e-6)


@pytest.mark.parametrize("record", [7, 100, 1e6])
def test_records_change_no_total(record):
    total, found, notices = of_array(STRESS + 300, record=record)
    smooth = signal.sosfiltfilt(signal.butter(8, 0.33, fs=RATE, output="sos"), STRESS)
    whole = of_array(STRESS + 300)[0]
    assert (total["damage"], notices) == (cubes(STRESS), "")
    assert total["wave_damage"] == pytest.approx(cubes(smooth).expected, rel=2e-3)
    assert total["wave_damage"] == pytest.approx(whole["wave_damage"], rel=1e-5)
    for table in (found.records, found.spectrum):
        assert table[["cycles", "damage"]].sum().tolist() == pytest.approx(
            total[["cycles", "damage"]].tolist()
        )
    flow, bins = ss.rainflow(STRESS + 300), found.spectrum
    counts = np.histogram(flow.range, [0, *bins["range_to"]], weights=flow.count)[0]
    assert bins["cycles"].tolist() == counts.tolist()


def test_a_cycle_is_shared_by_the_records_of_its_reversals():
    x = np.repeat([0.0, 0, 2, 2], 8)
    x[[3, 20]] = -1, 3
    records = of_array(x, record=2)[1].records
    assert records["damage"].tolist() == [1 / 2 + 16, 0, 16 + 1 / 4, 1 / 4]


def test_whipping_is_what_lies_above_the_cutoff():
    assert of_array(WAVES + 30 * sine(1200, RATE, period=500))[0]["whipping_share"] < 1e-3
    assert abs(of_array(STRESS, cutoff=1.5)[0]["whipping_share"]) < 2e-3
    assert "above the wave band" in of_array(STRESS, cutoff=0.02)[2]
    total, _, notices = of_array(STRESS, rate=0.5)
    assert (np.isnan(total["whipping_share"]), "cannot be split" in notices) == (True, True)


def test_gaps():
    x = np.concatenate([WAVES[:400], np.full(500, np.nan), 80 + WAVES[:400], [np.inf], WAVES[:400]])
    total, found, notices = of_array(x, record=50)
    assert total["damage"] == cubes(*[WAVES[:400]] * 3)
    assert total["damage_across_gaps"] == cubes(x[np.isfinite(x)])
    assert (total["recorded_time"], "set `span` to gaps" in notices) == (300, True)
    assert found.records["damage"].isna().tolist()[:5] == [False, False, True, True, False]
    total, found, _ = of_array(x, record=50, span="gaps")
    assert total["damage"] == cubes(x[np.isfinite(x)])
    assert found.records["wave_damage"].sum() == pytest.approx(total["wave_damage"])


@pytest.mark.parametrize(
    ("starts", "span", "joined", "words"),
    [
        ((0, 150), "files", True, ""),
        ((None, None), "files", True, "No clock time"),
        ((0, 150), "records", False, "would add"),
        ((0, 4000), "files", False, "would add"),
        ((0, 4000), "gaps", True, ""),
        ((0, 100), "files", False, "starts before, would add"),
    ],
)
def test_files(tmp_path, starts, span, joined, words):
    parts = STRESS[:600], STRESS[600:1200] + 25
    files = [write(tmp_path / f"{k}.csv", parts[k], starts[k]) for k in (0, 1)]
    total, _, notices = run(files, span=span, record=100)
    assert total["damage"] == (cubes(np.concatenate(parts)) if joined else cubes(*parts))
    for each in ("No clock time", "starts before", "would add"):
        assert (each in notices) == (each in words)


def test_joined_files_and_gauge_factors(tmp_path):
    parts = STRESS[:600], STRESS[600:1200], STRESS[1200:1800]
    starts = 0, 150, 4000
    files = [write(tmp_path / f"{k}.csv", parts[k], starts[k], "deck [mV]") for k in range(3)]
    total, _, _ = run(files, join=True, span="records", record=100, factor="2 MPa")
    assert total["damage"] == cubes(2 * STRESS[:1200], 2 * parts[2])


def test_bursts_in_one_file():
    time = np.arange(800) / RATE + np.repeat([0, 14_400], 400)
    total, _, _ = run(pd.DataFrame({"time [s]": time, "deck [MPa]": STRESS[:800]}))
    assert (total["damage"], total["recorded_time"]) == (cubes(STRESS[:400], STRESS[400:800]), 200)


@pytest.mark.parametrize(
    ("header", "options", "size"),
    [
        ("deck [ksi]", {}, 6.894757293),
        ("deck [N/mm2]", {"unit": "MPa", "scf": 2}, 2),
        ("DECK [MPA]", {}, 1),
        ("deck (port)", {"unit": "MPa"}, 1),
        ("deck [µε]", {"modulus": Quantity(200, "GPa")}, 0.2),
        ("deck", {"unit": "microstrain", "modulus": Quantity(70e3, "MPa")}, 0.07),
    ],
)
def test_units(header, options, size):
    total, _, _ = run(pd.DataFrame({header: STRESS[:400]}), rate=RATE, **options)
    assert total["damage"] == cubes(size * STRESS[:400])


@pytest.mark.parametrize(
    ("header", "options", "words"),
    [
        ("deck", {}, "has no unit"),
        ("deck [KSI]", {"unit": "MPa"}, "by its header"),
        ("deck [mV]", {"unit": "MPa"}, "by its header"),
        ("deck [m/s2]", {}, "no known unit of stress"),
        ("deck [ue]", {}, "`modulus`"),
        ("deck [ue]", {"modulus": Quantity(206, "MPa")}, "no hull has"),
        ("deck", {"unit": "bar"}, "no known unit"),
        ("deck [MPa]", {"cutoff": 2}, "Nyquist"),
    ],
)
def test_refusals(header, options, words):
    with pytest.raises(ss.SettingError, match=words):
        run(pd.DataFrame({header: STRESS[:50]}), rate=RATE, **options)


def test_spikes_and_dead_gauges_are_not_passed_over():
    x = STRESS.copy()
    x[2000] = 300
    total, _, notices = of_array(x, record=100)
    halves = np.sort(ss.rainflow(x).range)[-2:]
    assert total["largest_cycle_share"] == pytest.approx(np.mean(halves**3) / total["damage"])
    assert "MPa in record 6, does" in notices
    x[100::400] = 300
    assert "13 cycles stand far above" in of_array(x)[2]
    assert "beyond any hull steel" in of_array(1000 * STRESS)[2]
    total, _, notices = of_array(np.full(100, 7, np.int16))
    assert total[["damage", "life_years"]].isna().all()
    assert "no cycles" in notices


def test_the_command(tmp_path):
    file = write(tmp_path / "a.csv", 5 * STRESS[:800], header="=deck [ue]")

    def command(*more):
        return CliRunner().invoke(main, ["fatigue", str(file), "--modulus", "200GPa", *more])

    document = json.loads(command("--curve", "3,12", "--format", "json").stdout)
    assert 1e12 * document["totals"][0]["damage"] == cubes(STRESS[:800])
    assert document["settings"]["modulus_mpa"] == 200_000
    assert "ranges by 2." in command("--curve", "F", "--thickness", "400 mm").stdout
    assert command("--curve", "D", "-o", str(tmp_path / "out.csv")).exit_code == 0
    assert pd.read_csv(tmp_path / "out.csv")["channel"].tolist() == ["'=deck"]
    for more, words in (
        (["--curve", "Z"], "--curve must be one of"),
        (["--curve", "3,12,5,15.6"], "at the knee"),
        (["--curve", "D", "--thickness", "40"], "40mm"),
        (["--curve", "D", "-o", str(file)], "also an input"),
    ):
        result = command(*more)
        assert (result.exit_code, words in result.stderr) == (2, True)
