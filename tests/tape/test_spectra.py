import io
import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from shipstat import DataError, SettingError, ShipstatWarning, spectra
from shipstat.cli import main
from shipstat.io.small.rao_tables import read_rao
from shipstat.tape.spectra import spectrum

WAVES = spectra.simulate(spectra.jonswap(4, peak_period=10), duration=3600, rate=2, random_state=0)


def run(*words):
    return CliRunner().invoke(main, ["spectrum", *map(str, words)], catch_exceptions=False)


def saved(path, rate=2, **channels):
    table = pd.DataFrame(channels)
    table.set_index(pd.Index(table.index / rate, name="time [s]")).to_csv(path)
    return path


@pytest.mark.parametrize("method", ["welch", "correlogram"])
def test_each_row_is_its_records_own_estimate_and_the_average_their_mean(method):
    result = spectrum(WAVES, rate=2, method=method)
    estimate = spectra.welch if method == "welch" else spectra.correlogram_spectrum
    own = [estimate(half, 2) for half in WAVES.reshape(2, -1)]
    assert result.records["mean_square"].tolist() == pytest.approx([s.mean_square for s in own])
    assert result.average["1"].density == pytest.approx((own[0].density + own[1].density) / 2)


def test_a_gap_in_time_is_not_bridged_and_fragments_are_counted():
    time = np.r_[0:2000, 2100:3700] / 2
    table = pd.DataFrame({"time [s]": time, "x": WAVES[:3600] + 1000 * (time > 1000)})
    with pytest.warns(ShipstatWarning, match="2.8% of the samples"):
        rows = spectrum(table).records
    assert rows["quality"].tolist() == ["gap", "short no_segment"]
    assert rows["variance"][0] == pytest.approx(1, rel=0.3)


def test_files_of_other_rates_and_lengths_are_averaged_by_time(tmp_path):
    slow = saved(tmp_path / "a.csv", x=np.sin(np.arange(400) * np.pi / 5))
    fast = saved(tmp_path / "b.csv", 8, x=3 * np.sin(np.arange(4800) * np.pi / 2))
    average = spectrum([slow, fast]).average["x"]
    assert average.between(0, 1).variance == pytest.approx(0.5 / 4, rel=0.01)
    assert average.between(1.9, 2.1).variance == pytest.approx(4.5 * 3 / 4, rel=1e-3)
    with pytest.raises(DataError, match="one unit"):
        spectrum([slow, saved(tmp_path / "c.csv", **{"x [cm]": WAVES[:400]})])


def test_the_container_ship_and_the_flume(data):
    stress = np.loadtxt(data / "measured/container_ship/stress.dat")
    average = spectrum(stress, rate=2.5).average["1"]
    assert 1 / average.peak_period == pytest.approx(0.063, abs=0.003)
    assert 1 / average.between(0.3, 1).peak_period == pytest.approx(0.41, abs=0.005)
    assert average.variance == pytest.approx(
        stress[:198_000].reshape(44, -1).var(1).mean(), rel=0.02
    )
    flume = spectrum(data / "measured/flume/3041_2.csv", channel="WP_1", segment=20)
    assert flume.average["WP_1"].peak_period == pytest.approx(1.21, abs=0.04)


def test_the_command_gives_an_rao_that_can_be_read_again(tmp_path):
    channels = {"wave [cm]": 100 * WAVES[1:], "=stress [MPa]": 7 * WAVES[:-1]}
    line = [saved(tmp_path / "a.csv", **channels), "--input-channel", "wave", "--band", 0.07, 0.3]
    assert run(*line, "--table", "rao", "-o", tmp_path / "rao.csv").exit_code == 0
    rao = read_rao(tmp_path / "rao.csv")
    assert rao.unit == "MPa"
    assert rao.amplitude == pytest.approx(7 * np.exp(-1j * np.pi * rao.frequency), rel=0.03)

    stored = json.loads(run(*line, "--format", "json").stdout, parse_constant=pytest.fail)
    assert (stored["format"], len(stored["records"])) == ("shipstat-spectra", 4)
    assert min(row["coherence"] for row in stored["rao"]) > 0.99
    mean = pd.read_csv(io.StringIO(run(*line, "--table", "spectrum", "--format", "csv").stdout))
    assert set(mean["channel"]) == {"wave", "'=stress"}
    assert "Response to wave" in run(*line, "--channel", "=stress").stdout
    assert run(*line, "-o", line[0]).exit_code == 2


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"band": (0.1, 1.5)}, SettingError, "nothing above 1 Hz"),
        ({"band": (0.1, 0.101)}, SettingError, "under two steps"),
        ({"segment": 1}, SettingError, "under 16 samples"),
        ({"segment": 9999}, SettingError, "longer than `record`"),
        ({"segment": 900}, DataError, "too short"),
        ({"method": "burg"}, SettingError, "welch"),
        ({"input_channel": "wave"}, SettingError, "the channels are"),
        ({"input_channel": 1}, SettingError, "another channel"),
    ],
)
def test_bad_input(options, error, words):
    with pytest.raises(error, match=words):
        spectrum(WAVES[:1000], rate=2, **options)
