import multiprocessing
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from simulated_logs import COMMANDS, analyse, voyage, write_logs
from support import noticed, table_of

import shipstat as ss
from shipstat.cli.progress import Bar
from shipstat.datasets.signals import narrow_band
from shipstat.io.text import lines
from shipstat.loads import SNCurve
from shipstat.tape.engine import records
from shipstat.tape.fatigue import ledger
from shipstat.tape.progress import watching

OPTIONS = {"record": 600, "band": (0.02, 1)}


class Counted(Executor):
    """Runs each job at once, and keeps what it returned."""

    def __init__(self):
        self.rows = []

    def submit(self, function, *arguments):
        future = Future()
        future.set_result(function(*arguments))
        self.rows.append(sum(len(s["partials"][0]["treatments"]) for s in future.result().sections))
        return future


def dirty_log(rows, seed=0):
    """With gaps, a pause, a reset and missing samples."""
    rng = np.random.default_rng(seed)
    steps = np.ones(rows)
    steps[rng.choice(rows, 6)] = 3, 40, 900, 50_000, -700, 0
    frame = pd.DataFrame({"time [s]": np.cumsum(steps) / 8})
    for name in "ab":
        frame[name] = narrow_band(rows, 40, rng).round(3)
    frame.loc[rng.choice(rows, 5), "a"] = np.nan
    return frame


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fleet")
    for seed in range(8):
        dirty_log(12_000, seed).to_csv(folder / f"{seed}.csv", index=False)
    return folder


@pytest.mark.parametrize("name", ["timed.csv", "bare.csv", "timed.parquet", "bare.npy"])
def test_a_large_file_is_split_and_gives_the_same(tmp_path, monkeypatch, name):
    frame, path = (
        dirty_log(600_000 if name.endswith(("npy", "parquet")) else 100_000),
        tmp_path / name,
    )
    if name.endswith("npy"):
        np.save(path, frame[["a", "b"]].to_numpy())
    elif name.endswith("parquet"):
        frame.to_parquet(path, row_group_size=100_000)
    else:
        frame.iloc[:, int(name.startswith("bare")) :].to_csv(path, index=False)
    monkeypatch.setattr(records, "SECTION_BYTES", 100_000)
    monkeypatch.setattr(lines, "BLOCK_BYTES", 1 << 16)
    options = {**OPTIONS, "rate": 8 if name.startswith("bare") else None}
    whole, notices = noticed(ss.reduce, path, **options)
    parts, same = noticed(ss.reduce, path, workers=3, executor=(executor := Counted()), **options)
    assert_frame_equal(parts, whole, check_exact=True)
    assert sorted(same.split("\n")) == sorted(notices.split("\n"))
    assert len(executor.rows) == 3
    assert max(executor.rows) < 0.9 * len(whole)


@pytest.mark.parametrize("name", [*COMMANDS, "report"])
def test_every_analysis_gives_the_same_bytes_however_it_is_shared(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(records, "SECTION_BYTES", 100_000)
    monkeypatch.setattr(lines, "BLOCK_BYTES", 1 << 14)
    steps = np.ones(36_000)
    steps[[9000, 20_000, 30_000]] = 5, 9000, 40
    write_logs(voyage(len(steps), 0, steps), [3000, 50, 30_000, 700, 2250])
    output = Path("out.html" if name == "report" else "out.json")
    more = "--channel port --slam-band 0.6 1.8 --slam-mask 4" * (name == "report")
    results = set()
    for workers in (1, 7):
        assert analyse(name, f"{more} --workers {workers} -o {output}").exit_code == 0
        results.add(output.read_bytes())
    assert len(results) == 1


@pytest.mark.parametrize("residue", ["half", "repeat", "drop"])
@pytest.mark.parametrize("seed", range(4))
def test_rainflow_across_files_is_that_of_the_whole(tmp_path, monkeypatch, residue, seed):
    monkeypatch.setattr(ledger, "_MOST_OPEN", 8)
    rng = np.random.default_rng(seed)
    table = voyage(6000, seed).round({"port [MPa]": seed % 2})  # rich in ties and plateaus
    table.loc[rng.choice(6000, seed * 4), "port [MPa]"] = np.nan
    table.loc[2000:2400, "port [MPa]"] = 3.0
    write_logs(
        table, np.diff([0, *np.sort(rng.choice(599, 9, replace=False)) * 10 + 10, 6000]), tmp_path
    )
    options = {"curve": SNCurve(3, 0, unit="MPa"), "channel": "port", "record": 23, "rate": 4}
    total = noticed(ss.fatigue, tmp_path, residue=residue, workers=3, **options)[0].totals.iloc[0]
    x = table["port [MPa]"].to_numpy()
    for column, samples in ("damage_across_gaps", x[np.isfinite(x)]), ("damage", x):
        flow = ss.reference.rainflow(samples, residue=residue)
        assert total[column] == pytest.approx(np.dot(flow.count, np.power(flow.range, 3)), 1e-12)
    assert total["cycles"] == sum(flow.count)


def test_sections_leave_no_mark(tmp_path, monkeypatch):
    voyage(30_000).to_csv(path := tmp_path / "a.csv", index=False)
    monkeypatch.setattr(lines, "BLOCK_BYTES", 1 << 14)

    def tables():
        usual = {"record": 200, "channel": "bow"}
        return [
            noticed(ss.fatigue, path, curve="D", record=200, channel="port")[0].records,
            noticed(ss.slams, path, **usual)[0].events,
            noticed(ss.count_peaks, path, **usual)[0],
            noticed(ss.mount_response, path, mount_frequency=0.1, damping=0.05, **usual)[0],
        ]

    whole = tables()
    monkeypatch.setattr(records, "SECTION_BYTES", 50_000)
    for one, other in zip(whole, tables(), strict=True):
        assert_frame_equal(one, other, rtol=1e-7, atol=0)


def test_threads_and_processes_give_the_same(fleet):
    expected = noticed(ss.reduce, fleet, **OPTIONS)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for way in ({"workers": 3}, {"executor": pool}):
            table, notices = noticed(ss.reduce, fleet, **OPTIONS, **way)
            assert_frame_equal(table, expected[0], check_exact=True)
            assert notices == expected[1]


def test_the_first_bad_file_is_named_however_they_run(fleet, tmp_path):
    for name in "ab":
        (tmp_path / name).write_text("time,x\n0,1\n1,2\n2,3\n" * 400 + "1,2,3,4\n5,6\n")
    with pytest.raises(ss.DataError, match=f"^{tmp_path / 'a'}: "):
        ss.reduce([fleet / "0.csv", tmp_path / "a", tmp_path / "b"], workers=3)


def test_a_stray_table_among_the_recordings_is_pointed_out(fleet, tmp_path):
    (tmp_path / "summary.csv").write_text("height\n3\n2\n")
    _, notices = noticed(ss.reduce, [fleet, tmp_path / "summary.csv"], rate=8)
    assert "summary.csv: Its channels are not those of the other files" in notices


def test_an_executor_must_be_one(fleet):
    with pytest.raises(ss.SettingError, match="get_executor"):
        ss.reduce(fleet, executor="tcp://127.0.0.1:8786")


@pytest.mark.parametrize("workers", [1, 2])
def test_progress_rises_to_its_end(fleet, workers):
    shares = []
    with watching(shares.append):
        table_of(fleet, workers=workers)
    assert shares == sorted(shares)
    assert len(set(shares)) >= 8
    assert shares[-1] == 1


def test_the_bar_shows_only_for_long_work(capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    for seconds, shown in ((0.1, False), (5, True)):
        bar = Bar()
        monkeypatch.setattr(time, "monotonic", lambda: 0)
        bar(0)
        monkeypatch.setattr(time, "monotonic", lambda now=seconds: now)
        bar(0.4)
        bar(1)
        assert ("40%" in capsys.readouterr().err) == shown
