"""A bad file costs only itself."""

import json
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from simulated_logs import COMMANDS, analyse, command, edit, voyage, write_logs
from support import noticed

import shipstat as ss
from shipstat.tape.engine import records

BAD = ["logs/0-notes.txt", "logs/1a.csv", "logs/2a.csv", "logs/2b.csv", "logs/3a.zip", "logs/4.csv"]


@pytest.fixture(autouse=True)
def logs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_logs(voyage(9600), [2400] * 4)


def spoil():
    Path(BAD[0]).write_text("height\n" + "3\n2\n" * 30)  # no rate, which a setting could mend
    Path(BAD[1]).touch()
    Path(BAD[2]).write_text("time,port [MPa],bow [g]\n")
    lines = Path("logs/2.csv").read_text().replace("2024", "2025").split("\n")
    lines[2300] = lines[2300].replace(",", ",oops")
    Path(BAD[3]).write_text("\n".join(lines))
    with zipfile.ZipFile(BAD[4], "w") as archive:
        archive.writestr("photo.jpg", b"\xff\xd8\xff" * 50)
    Path(BAD[5]).symlink_to("gone.csv")


@pytest.mark.parametrize(
    ("name", "more"),
    [
        *zip(
            [*COMMANDS] * 2,
            ["", "--workers 3", "--join"] * 2 + ["--join", "", "--workers 3"] * 2,
            strict=True,
        )
    ],
)
def test_the_rest_is_written_as_if_they_were_not_there(name, more):
    assert analyse(name, f"{more} -o clean.json").exit_code == 0
    spoil()
    result = analyse(name, f"{more} -o out.json")
    clean, out = (json.loads(Path(file).read_text()) for file in ("clean.json", "out.json"))
    failures = {each["source"]: each["error"] for each in out.pop("failures")}
    assert (result.exit_code, list(failures), out) == (1, BAD, clean)
    assert "Line 2301" in failures["logs/2b.csv"]
    assert "Failed: logs/2b.csv: Line 2301" in result.stderr
    assert result.stderr.count("Failed: ") == len(BAD)
    assert sorted(path.name for path in Path().iterdir()) == ["clean.json", "logs", "out.json"]


@pytest.mark.parametrize("ending", ["csv", "json", "parquet"])
def test_stored_records_and_what_is_made_of_them_name_what_is_missing(ending):
    Path(BAD[1]).touch()
    assert analyse("reduce", f"-o records.{ending}").exit_code == 1
    table = ss.read_records(f"records.{ending}")
    assert [each["source"] for each in table.attrs["failures"]] == [BAD[1]]
    assert list(table) == list(noticed(ss.reduce, "logs/0.csv")[0])
    assert BAD[1] in command(f"predict records.{ending} --channel port --format json").stdout
    if ending == "csv":
        command("report records.csv --channel port -o page.html")
        assert f"{BAD[1]}: " in Path("page.html").read_text("utf-8")


def test_every_kind_of_output_names_what_is_missing():
    Path("logs/<b>.csv").touch()
    for line in ("reduce --format table", "fatigue", "slams --slam-mask 900 --table events"):
        name, _, more = line.partition(" ")
        for output in ("out.txt", "out.csv"):
            assert analyse(name, f"{more} -o {output}").exit_code == 1
            assert "logs/<b>.csv" in Path(output).read_text()
    assert pd.read_csv("out.csv").empty
    assert analyse("report", "--channel port -o page.html").exit_code == 1
    page = Path("page.html").read_text("utf-8")
    assert "logs/&lt;b&gt;.csv: " in page.partition("Files that could not be read")[2]
    assert "The 4 files read" in page


def test_the_library_raises_unless_it_is_told_to_skip():
    clean = noticed(ss.fatigue, "logs", curve="D", channel="port")[0]
    Path(BAD[1]).touch()
    with pytest.raises(ss.DataError, match=r"^logs/1a\.csv: .*logs is a folder"):
        ss.fatigue("logs", curve="D", channel="port")
    found, notices = noticed(
        ss.fatigue, ["logs", "no.csv"], curve="D", channel="port", errors="skip"
    )
    assert [each["source"] for each in found.failures] == [BAD[1], "no.csv"]
    assert "no.csv: no such file" in notices
    assert found.totals.equals(clean.totals)
    with pytest.raises(ss.SettingError, match="`errors` must be one of"):
        ss.reduce("logs", errors="ignore")


@pytest.mark.parametrize("more", ["--channel stern", "--band 0.1 3", "--band 0.1 3 --join"])
def test_a_fault_in_the_settings_stops_the_run_at_once(more, monkeypatch):
    write_logs(voyage(6000, 5), [100] * 60, first=10)
    opened, spans = [], records.joined_spans
    monkeypatch.setattr(records, "joined_spans", lambda *a: opened.append(1) or spans(*a))
    Path("out.csv").write_text("earlier")
    result = command(f"reduce logs {more} -o out.csv")
    assert (result.exit_code, result.stderr.count("\n"), len(opened)) == (2, 1, 9)
    assert Path("out.csv").read_text() == "earlier"


@pytest.mark.parametrize("value", [1e120, 1e200])
def test_an_absurd_sample_costs_only_its_file(value):
    edit("logs/2.csv", lambda x: [*x[:-1], value])
    result = analyse("fatigue", "--join --record 1h")
    assert (result.exit_code, "Failed: logs/2.csv" in result.stderr) == (1, True)
    assert "damage" in result.stdout


@pytest.mark.parametrize("header", ["rms,cycles,minutes", "rms,height,minutes"])
def test_a_stray_table_in_the_folder_does_not_lose_the_report(header):
    Path("logs/summary.csv").write_text(f"{header}\n3,200,30\n4,210,30\n")
    result = analyse("report", "--channel port -o page.html")
    assert (result.exit_code, "Failed: logs/summary.csv" in result.stderr) == (1, True)
    assert "The 4 files read" in Path("page.html").read_text("utf-8")


def test_a_gauge_that_was_fitted_late_is_no_fault_in_the_settings():
    write_logs(voyage(2000, 5).drop(columns="bow [g]"), [100] * 20, "early")
    result = command("reduce early logs --channel bow -o out.csv")
    assert (result.exit_code, len(ss.read_records("out.csv"))) == (1, 4)


@pytest.mark.parametrize("name", [*COMMANDS, "report"])
def test_an_earlier_output_stays_when_nothing_could_be_read(name):
    for path in Path("logs").iterdir():
        path.write_bytes(b"\0\1\2" * 200)
    (output := Path("out.html" if name == "report" else "out.csv")).write_text("earlier")
    result = analyse(name, f"-o {output} --resume")
    assert (result.exit_code, output.read_text()) == (1, "earlier")
    assert (result.stderr.count("Failed: "), "any of the 4 files" in result.stderr) == (4, True)


def test_a_first_file_that_does_not_fit_is_left_out_of_a_join():
    write_logs(voyage(500, 5).drop(columns="bow [g]"), [500], "odd")
    result = command("reduce odd logs --join -o out.csv")
    (failure,) = ss.read_records("out.csv").attrs["failures"]
    assert (result.exit_code, failure["source"]) == (1, "odd/0.csv")
