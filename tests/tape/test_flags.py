"""A record's faults are found once, and every analysis shows them."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from simulated_logs import COMMANDS, analyse, edit, voyage, write_logs
from support import noticed

import shipstat as ss

FAULTS = {
    "clipped": lambda x: x.clip(*np.quantile(x, [0.1, 0.9])),
    "spike": lambda x: np.where(np.arange(len(x)) == 900, 30 * x.std(), x),
    "stuck": lambda x: np.where(np.arange(len(x)) > 900, x[900], x),
}


@pytest.fixture(autouse=True)
def logs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_logs(voyage(9600), [2400] * 4)


def spoil(flag, path="logs/2.csv"):
    for column in ("port [MPa]", "bow [g]"):
        edit(path, FAULTS[flag], column)


@pytest.mark.parametrize("flag", FAULTS)
@pytest.mark.parametrize("name", COMMANDS)
def test_every_table_has_the_flag_and_the_notice_names_the_file(name, flag):
    spoil(flag)
    result = analyse(name, "--format csv")
    table = pd.read_csv(io.StringIO(result.stdout), keep_default_na=False)
    assert table["quality"].str.contains(flag).equals(table["source"] == "logs/2.csv")
    assert "logs/2.csv" in result.stderr
    assert not any(f"{number}.csv" in result.stderr for number in (0, 1, 3))


@pytest.mark.parametrize(("name", "flag"), [*zip(COMMANDS, [*FAULTS] * 2, strict=True)])
def test_a_notice_names_the_file_with_the_fault_in_a_record_of_several(name, flag):
    edit("logs/2.csv", lambda x: 3 * x), edit("logs/2.csv", lambda x: 3 * x, "bow [g]")
    spoil(flag)
    told = analyse(
        name,
        "--join --record 1h --format csv" + " --slam-band .6 1.8 --slam-mask 4" * (name == "slams"),
    ).stderr
    assert "logs/2.csv" in told
    assert name == "reduce" or "logs/0.csv" not in told


def test_the_largest_cycle_is_sought_where_the_signal_strays():
    spoil("spike", "logs/3.csv")
    edit("logs/0.csv", lambda x: x - 20)  # the spike's cycle starts here
    told = analyse("fatigue").stderr
    assert ("MPa in record 1 of logs/3.csv" in told, "0.csv" in told) == (True, False)


def test_a_sum_has_the_faults_of_its_gauges_in_every_analysis():
    table = voyage(2400).set_axis(["time", "a [MPa]", "b [MPa]"], axis=1)
    table["b [MPa]"] = FAULTS["clipped"](table["b [MPa]"])
    found = noticed(ss.fatigue, table, curve="D", bending=("a", "b"), channel="vertical")[0]
    assert found.totals["quality"].tolist() == ["clipped"]


def test_a_clipped_record_settles_neither_band_nor_mask_and_its_slams_are_marked():
    columns = ["hull_frequency", "slam_band_low", "slam_band_high", "slam_mask"]
    edit("logs/0.csv", lambda x: (9 * x).clip(-60, 60))
    found = noticed(ss.slams, "logs", channel="port")[0]
    sound = noticed(ss.slams, [f"logs/{n}.csv" for n in (1, 2, 3)], channel="port")[0]
    assert found.records[columns].iloc[0].tolist() == sound.records[columns].iloc[0].tolist()
    assert found.records["hull_frequency"][0] == pytest.approx(1, rel=0.03)
    marked = found.events["quality"].str.contains("clipped")
    assert marked.any()
    assert marked.equals(found.events["source"] == "logs/0.csv")
    with pytest.raises(ss.DataError, match=r"flagged clipped in all.*Give `slam_band`"):
        ss.slams("logs/0.csv", channel="port")


def test_skip_faulty_gives_the_totals_of_the_sound_records_and_says_so():
    spoil("clipped")
    others = [f"logs/{n}.csv" for n in (0, 1, 3)]

    def both(function, **options):
        found, notices = noticed(function, "logs", skip_faulty=True, **options)
        assert "left out of the totals" in notices
        return found, noticed(function, others, **options)[0]

    found, sound = both(ss.fatigue, curve="D", channel="port")
    same = ["recorded_time", "missing_time", "cycles", "damage", "life_years"]
    assert found.totals[same].iloc[0].tolist() == pytest.approx(sound.totals[same].iloc[0].tolist())
    assert found.totals[["left_out_time", "quality"]].iloc[0].tolist() == [600, "clipped left_out"]
    assert found.records["damage"].isna().tolist() == [False, False, True, False]
    found, sound = both(ss.slams, channel="port")
    assert found.events.equals(sound.events)
    found, sound = both(ss.spectrum, input_channel="port")
    assert np.array_equal(found.average["port"].density, sound.average["port"].density)
    assert np.array_equal(found.rao["bow"].amplitude, sound.rao["bow"].amplitude)
    found, sound = both(ss.count_peaks)
    assert found["total"][-4:].tolist() == sound["total"][-4:].tolist()

    for name in ("reduce", "fatigue", "slams", "spectrum", "counters"):
        assert "left out" in analyse(name, "--skip-faulty").stdout.lower().replace("_", " ")
        assert "left out" not in analyse(name).stdout.lower().replace("_", " ")


def test_skip_faulty_keeps_a_spike_out_of_a_stacks_load():
    spoil("spike")
    line = "--mass-above 4tonne --exposure 4h --format json"
    kept, skipped = (
        json.loads(analyse("cargo", line + more).stdout) for more in ("", " --skip-faulty")
    )
    assert "spike" in kept["stack"][0]["quality"]
    assert "1 faulty record left out" in skipped["stack"][0]["basis"]
    assert skipped["stack"][0]["range"] < kept["stack"][0]["range"]
