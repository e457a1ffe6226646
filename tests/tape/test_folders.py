"""Folders as ships fill them."""

import gzip
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from simulated_logs import COMMANDS, analyse, command, edit, hull_stress, voyage, write_logs
from support import noticed

import shipstat as ss


@pytest.fixture(autouse=True)
def logs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_logs(voyage(9600), [2400] * 4)


def rename(path, header):
    Path(path).write_text(Path(path).read_text().replace("port [MPa]", header))


def tables(result):
    return {k: v for k, v in json.loads(result.stdout).items() if k not in ("warnings", "settings")}


def test_subfolders_are_read_on_request_in_order_and_once():
    for number, folder in enumerate(["2/9", "2/10", "10", ".trash"]):
        Path("ship", folder).mkdir(parents=True)
        Path(f"logs/{number}.csv").rename(f"ship/{folder}/log.csv")
    Path("ship/2/round").symlink_to("..")
    assert "--recursive" in command("reduce ship").stderr
    expected = [f"ship/{folder}/log.csv" for folder in ("2/9", "2/10", "10")]
    for options in ({"recursive": True}, {"settings": {"recursive": True}}):
        assert (
            noticed(ss.reduce, "ship", channel="port", **options)[0]["source"].tolist() == expected
        )
    assert "also an input" in command("reduce ship -r -o ship/10/log.csv").stderr
    assert "Give --recursive" in command("reduce ship/10 ship/2").stderr


@pytest.mark.parametrize(("name", "more"), [*zip(COMMANDS, ["", "--join"] * 3, strict=True)])
def test_a_copy_counts_once(name, more):
    clean = analyse(name, f"{more} --format json")
    shutil.copy("logs/1.csv", "logs/1 - Copy.csv")
    Path("logs/2.csv.gz").write_bytes(gzip.compress(Path("logs/2.csv").read_bytes()))
    shutil.copy("logs/0.csv", "logs/z")
    if not more:
        Path("logs/3b.csv").write_bytes(Path("logs/3.csv").read_bytes().replace(b"\n", b"\r\n"))
    result = analyse(name, f"{more} --format json")
    assert (result.exit_code, tables(result)) == (0, tables(clean))
    assert "logs/1 - Copy.csv (of logs/1.csv)" in result.stderr


def test_files_that_differ_only_far_from_their_ends_are_no_copies():
    x = hull_stress(20_000, 0)
    np.save("a.npy", x), np.save("b.npy", x)
    x[10_000] += 0.001
    np.save("c.npy", x)
    table = noticed(ss.reduce, ["a.npy", "b.npy", "c.npy"], rate=4)[0]
    assert table["source"].unique().tolist() == ["a.npy", "c.npy"]


@pytest.mark.parametrize("name", [*COMMANDS, "inspect"])
def test_overlaps_are_named(name):
    def told():
        return (command("inspect logs") if name == "inspect" else analyse(name)).stderr

    assert "overlap" not in told()
    write_logs(voyage(9600)[2000:2400], [400], first=7)
    assert "logs/0.csv and logs/7.csv by 100 s" in told()


def test_other_gauges_at_the_same_time_are_no_overlap():
    write_logs(voyage(9600, 5).set_axis(["time", "a", "b"], axis=1), [9600], first=7)
    assert "overlap" not in noticed(ss.reduce, "logs")[1]


@pytest.mark.parametrize("header", ["port", "port [ksi]"])
def test_two_units_are_never_pooled(header):
    alone = tables(analyse("spectrum", "--format json", "logs/1.csv logs/2.csv logs/3.csv"))
    rename("logs/0.csv", header)
    told = analyse("reduce", "-o out.csv").stderr
    assert "'port' changes its unit" in told
    assert "in logs/0.csv; MPa in" in told
    for line in ("predict out.csv", "report out.csv -o a.html"):
        result = command(line)
        assert (result.exit_code, "in MPa" in result.stderr) == (1, True)
    result = command("report logs --channel port -o a.html")
    assert (result.exit_code, "Failed: logs/0.csv: Channel 'port'" in result.stderr) == (1, True)
    assert "Used: 3 records" in Path("a.html").read_text("utf-8")
    means = tables(analyse("spectrum", "--format json"))["channels"]
    assert means[2] == alone["channels"][0] | {"channel": "port [MPa]"}
    assert "Draw such files apart" in command("inspect logs --plot a.png").stderr


def test_unit_names_what_states_none_wherever_recordings_are_read():
    lines = ["reduce", "reduce --join", "slams", "spectrum", "fatigue"]
    clean = [tables(analyse(*f"{line} --format json".split(" ", 1))) for line in lines]
    rename("logs/2.csv", "port")
    Path("ship.toml").write_text("[channels.port]\nunit = 'MPa'\n[channels.bow]\n")
    for line, expected in zip(lines, clean, strict=True):
        for stated in ("--unit MPa", "--settings ship.toml"):
            assert tables(analyse(*f"{line} {stated} --format json".split(" ", 1))) == expected
    assert "port     MPa" in command("inspect logs/2.csv --unit MPa").stdout
    assert analyse("report", "--unit MPa --channel port -o a.html").exit_code == 0
    assert "has no effect" in analyse("reduce", "--unit ksi", "logs/0.csv").stderr
    assert "--factor" in analyse("reduce", "--unit '0.2 MPa'").stderr
    time = np.arange(0, 100, 0.1)
    roll = 0.2 * np.exp(-time / 40) * np.cos(2 * np.pi * time / 8)
    assert (
        ss.roll_decay(roll, rate=10, unit="rad").b == ss.roll_decay(roll, rate=10, radians=True).b
    )


def test_fatigue_converts_a_second_unit_and_says_so():
    clean = noticed(ss.fatigue, "logs", curve="D", channel="port")[0].totals["damage"][0]
    edit("logs/2.csv", lambda x: 1000 * x), rename("logs/2.csv", "port [kPa]")
    found, notices = noticed(ss.fatigue, "logs", curve="D", channel="port")
    assert found.totals["damage"][0] == pytest.approx(clean)
    assert "kPa in logs/2.csv. Each is converted" in notices


def test_files_with_a_zone_or_a_rate_of_their_own_are_named():
    table = pd.read_csv("logs/2.csv")
    table.assign(time=table["time"] + "Z").to_csv("logs/2.csv", index=False)
    assert "have a zone in logs/2.csv" in analyse("reduce").stderr
    Path("log.csv").write_text("time,beaufort\n2024-01-15 00:00,5\n2024-01-15 00:30,6\n")
    assert "logs/2.csv" in analyse("reduce", "--logbook log.csv").stderr
    table[::8].to_csv("logs/2.csv", index=False)
    assert "It is left out in logs/2.csv" in analyse("slams").stderr


def test_names_that_differ_only_in_case_are_noticed():
    rename("logs/3.csv", "Port [MPa]")
    assert "'Port' in logs/3.csv" in analyse("reduce").stderr
    both = pd.DataFrame({"T": hull_stress(999, 0), "t": hull_stress(999, 1)}).add_suffix(" gauge")
    assert "case" not in noticed(ss.reduce, both, rate=4)[1]


def test_like_notices_are_given_once_with_a_count():
    for number in range(4):
        edit(f"logs/{number}.csv", lambda x, n=number: x + (20 + 9 * n) * (-1) ** np.arange(2400))
    notices = noticed(ss.reduce, "logs", band=(0.02, 0.33))[1].split("\n")
    (told,) = (text for text in notices if "removes" in text)
    assert told.startswith("logs/0.csv and 3 more: `band` removes")
    assert told.endswith("The figures are those of the first file.")


def test_inspect_sums_up_a_folder():
    shutil.copy("logs/1.csv", "logs/1 (2).csv")
    Path("logs/2.csv").write_text("")
    edit("logs/3.csv", lambda x: np.where(np.arange(2400) < 7, np.nan, x.clip(max=0) + 500))
    result = command("inspect logs")
    words = " ".join(result.stdout.split())
    assert (result.exit_code, "Failed: logs/2.csv" in result.stderr) == (1, True)
    for fact in (
        "Files 3 read",
        "4 Hz in 3 files",
        "Length 1800 s",
        "Start 2024-01-15 00:00:00 End 2024-01-15 00:40:00",
        "1 between files, 600 s",
        "port MPa 7,193 7",
        "500.0 3",
    ):
        assert fact in words
    assert "1 (2).csv" in result.stderr
