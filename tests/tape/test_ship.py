import io
import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from support import sine, table_of

import shipstat as ss
from shipstat.cli import main
from shipstat.tape.settings.ship import SOURCE_KEYS

RATE = 20
SHIP = """
rate = 20
record = "5min"
band = [0.02, 1]
bending = ["port", "starboard"]

[channels.port]
factor = 1.20

[channels.starboard]
factor = 1.45
threshold = 0.01

[channels.bow]
factor = "0.5 g"
band = false
"""


@pytest.fixture
def gauges():
    """Vertical bending of range 6 and lateral of range 2, seen by gauges that read low."""
    vertical, lateral = 3 * sine(600, RATE), sine(600, RATE, period=7)
    return pd.DataFrame(
        {
            "port [kpsi]": (vertical + lateral) / 1.20,
            "starboard [kpsi]": (vertical - lateral) / 1.45,
            "bow [V]": sine(600, RATE, period=5),
            "other": sine(600, RATE),
        }
    )


@pytest.fixture
def ship(tmp_path):
    (tmp_path / "ship.toml").write_text(SHIP)
    return tmp_path / "ship.toml"


def test_samples_are_combined_after_each_gauges_factor(gauges):
    table = table_of(
        gauges,
        rate=RATE,
        factor={"port": 1.20, "starboard": 1.45},
        bending=("port", "starboard"),
        channel=["lateral", "vertical"],
    )
    assert table["channel"].tolist() == ["lateral", "vertical"]
    assert table["unit"].tolist() == ["kpsi"] * 2
    assert_allclose(table[["rms_range", "period"]], [[2, 7], [6, 10]], rtol=1e-3)


def test_integer_gauges_do_not_overflow():
    wave = np.rint(30_000 * sine(600, RATE)).astype(np.int16)
    table = table_of(np.column_stack([wave, -wave]), rate=RATE, bending=(1, 2), factor=2)
    assert_allclose(table["max_range"], [120_000, 120_000, np.nan, 120_000], rtol=1e-3)
    assert table["scale"].tolist() == [2, 2, 1, 1]


def test_one_file_holds_the_channels_and_their_settings(gauges, ship):
    table = table_of(gauges, settings=ship).query("record == 1").set_index("channel")
    assert table.index.tolist() == ["port", "starboard", "bow", "vertical", "lateral"]
    assert table["unit"].tolist() == ["kpsi", "kpsi", "g", "kpsi", "kpsi"]
    assert table["threshold"].tolist() == [0, 0.01, 0, 0, 0]
    assert table["band_high"].isna().tolist() == [False, False, True, False, False]
    assert_allclose(table["rms_range"][2:], [1, 6, 2], rtol=0.01)
    assert set(table["duration"]) == {300}


def test_an_option_overrules_the_file_even_at_its_default(gauges, ship):
    table = table_of(gauges, settings=ship, record=1800.0, threshold=0.0, factor={"bow": 3})
    assert set(table["duration"]) == {600}
    assert set(table["threshold"]) == {0}
    assert table["scale"].tolist() == [1.2, 1.45, 3, 1, 1]


def test_a_channel_of_the_file_can_be_picked(gauges, ship):
    table = table_of(gauges, settings=ship, channel="vertical")
    assert_allclose(table["rms_range"], [6, 6], rtol=0.01)


def test_any_weighted_sum(gauges):
    settings = {"channels": {"both": {"sum": {"bow": 2, "other": 0}}}}
    with pytest.raises(ss.DataError, match="differ in unit"):
        ss.reduce(gauges, rate=RATE, settings=settings)
    table = table_of(gauges, rate=RATE, settings=settings, factor="1 m")
    assert table["channel"].tolist() == ["both"]
    assert_allclose(table["rms_range"], 4, rtol=1e-3)


@pytest.mark.parametrize("format", ["csv", "json", "parquet"])
def test_an_output_carries_the_settings_that_repeat_it(gauges, ship, tmp_path, format):
    gauges.to_csv(source := tmp_path / "gauges.csv", index=False)
    output = tmp_path / f"records.{format}"
    arguments = [source, "--settings", ship, "--count", "half", "--factor", "bow=2 m/s2"]
    result = CliRunner().invoke(main, ["reduce", *map(str, arguments), "-o", str(output)])
    assert result.exit_code == 0, result.output
    stored = ss.read_records(output)
    assert set(stored["counting"]) == {"half"}
    assert_frame_equal(
        table_of(source, settings=stored.attrs["settings"]), stored, check_exact=True
    )
    if format == "csv":
        plain = pd.read_csv(output)
        assert json.loads(plain["shipstat_settings"][0])["record"] == "5min"
    if format == "parquet":
        assert_allclose(pd.read_parquet(output)["rms_range"], stored["rms_range"])


def test_no_flag_that_is_left_out_overrules_the_file():
    for name in main.list_commands(None):
        command = main.get_command(None, name)
        if any(option.name == "settings" for option in command.params):
            given = command.make_context(name, ["a.csv"], resilient_parsing=True).params
            assert [key for key in SOURCE_KEYS if given.get(key) is not None] == []


@pytest.mark.parametrize("command", [["reduce"], ["spectrum"], ["fatigue", "--curve", "D"]])
def test_a_folder_may_hold_its_settings_and_logbook(gauges, ship, tmp_path, command):
    gauges.iloc[5000, 0] = -9999
    gauges.iloc[:, :1].to_csv(tmp_path / "gauges.csv", index=False)
    (tmp_path / "log.csv").write_text("record,wind [kn]\n1,12\n")
    ship.write_text('rate = 20\nmissing = [-9999]\nlogbook = "log.csv"')
    arguments = [*command, str(tmp_path), "--settings", str(ship), "--format", "csv"]
    result = CliRunner().invoke(main, arguments)
    assert set(pd.read_csv(io.StringIO(result.stdout))["channel"]) == {"port"}
    assert "spike" not in result.stderr


def test_the_settings_file_is_never_overwritten(gauges, ship, tmp_path):
    gauges.to_csv(source := tmp_path / "gauges.csv", index=False)
    arguments = [source, "--settings", ship, "--format", "csv", "-o", ship]
    result = CliRunner().invoke(main, ["reduce", *map(str, arguments)])
    assert (result.exit_code, ship.read_text()) == (2, SHIP)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_notepad_saved(gauges, ship, encoding):
    expected = table_of(gauges, settings=ship)
    ship.write_text(SHIP, encoding=encoding, newline="\r\n")
    assert_frame_equal(table_of(gauges, settings=ship), expected)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("treshold = 1", "unknown key 'treshold'. Did you mean threshold"),
        ("[channels.port]\nfactr = 1", r"\[channels.port\] has the unknown key 'factr'"),
        ("[channels.port]\nrecord = 5", "move it above"),
        ("threshold = 0,5", "is not TOML.*line 1"),
        ("channels = ['port']", "write channel ="),
        ("[channels.prot]", "Did you mean 'port'"),
        ("[channels.port]\nband = [2, 1]", "channel 'port': `band`"),
        ("factor = {prot = 2}", "`factor` names 'prot'"),
        ("factor = '1,2'", "must be a number"),
        ("factor = 0", "must not be zero"),
        ("join = 'no'", "true or false"),
        ("record = 'half an hour'", "not a length of time"),
        ("bending = ['port', 'port']", "port and the starboard"),
        ("bending = ['port', 'starboard']\nfactor = {vertical = 2}", "is a sum"),
        ("[channels.bow]\nsum = {bow = 2}", "is a sum"),
        ("slam_mask = 1", "both `slam_band` and `slam_mask`"),
        ("preamble = [60, 60]\nrecord = 100", "leaves nothing"),
    ],
)
def test_a_mistake_in_the_file_is_named(gauges, ship, text, words):
    ship.write_text(text)
    with pytest.raises(ss.SettingError, match=words):
        ss.reduce(gauges, rate=RATE, settings=ship)


@pytest.mark.parametrize("table", ["port", "port [kpsi]"])
@pytest.mark.parametrize("name", ["port", "port [kpsi]"])
def test_a_gauge_keeps_its_factor_under_either_spelling(gauges, table, name):
    options = {"rate": RATE, "settings": {"channels": {table: {"factor": 10}}}}
    assert table_of(gauges, channel=name, **options)["scale"].tolist() == [10]
    assert table_of(gauges, factor={name: 2}, **options)["scale"].tolist() == [2]


def test_a_slip_of_case_does_not_lose_a_factor(gauges):
    with pytest.raises(ss.SettingError, match="Spell the two alike"):
        ss.reduce(gauges, rate=RATE, channel="port", settings={"channels": {"Port": {"factor": 2}}})


def test_one_gauges_factor_leaves_the_others_that_of_the_file(gauges):
    table = table_of(gauges, rate=RATE, settings={"factor": 10}, factor={"bow": 2})
    assert table["scale"].tolist() == [10, 10, 2, 10]
    assert_frame_equal(table_of(gauges, settings=table.attrs["settings"]), table)


def test_bending_adds_to_the_chosen_channels(gauges, ship):
    table = table_of(gauges, rate=RATE, channel="bow", bending=("port", "starboard"))
    assert table["channel"].tolist() == ["bow", "vertical", "lateral"]
    assert set(table_of(gauges, settings=ship, channel="bow")["channel"]) == {"bow"}


@pytest.mark.parametrize("factor", ["1/3", "2 e-3", "2*1.2", "2x10^-3 MPa", "2 × 3", "10^3", "10³"])
def test_arithmetic_is_not_taken_for_a_unit(gauges, factor):
    with pytest.raises(ss.SettingError, match="must be a number"):
        ss.reduce(gauges, rate=RATE, factor=factor)


@pytest.mark.parametrize("unit", ["µε", "°", "m/s²", "%", "e", "kN·m"])
def test_a_factors_unit(gauges, unit):
    table = table_of(gauges, rate=RATE, channel="bow", factor=f"2e-3 {unit}")
    assert table[["scale", "unit"]].to_numpy().tolist() == [[0.002, unit]]
