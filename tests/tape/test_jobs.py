import multiprocessing
import os
import subprocess
import sys
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import ExitStack

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from pandas.testing import assert_frame_equal
from support import noticed, table_of

import shipstat as ss
from shipstat.cli import main
from shipstat.cli.progress import Bar
from shipstat.datasets.signals import narrow_band
from shipstat.io.text import lines
from shipstat.tape.engine import records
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


# A worker holds its job until the test lets it go, so that one is killed with work in hand.
PRELOAD = """
import os, pathlib, time
from shipstat.tape.engine import tasks
here = pathlib.Path.cwd()
def held(*arguments, run=tasks.file_results):
    (here / f"busy-{os.getpid()}").touch()
    while not (here / "go").exists():
        time.sleep(0.02)
    return run(*arguments)
tasks.file_results = held
"""


def wait_for(condition, what):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, f"{what} never came"
        time.sleep(0.05)


def test_a_cluster_that_loses_a_worker_gives_the_same(fleet, tmp_path):
    (tmp_path / "hold.py").write_text(PRELOAD)
    card = tmp_path / "scheduler.json"
    paths = os.pathsep.join([os.path.dirname(ss.__path__[0]), *sys.path])  # noqa: PTH120
    with ExitStack() as stack:

        def start(*arguments):
            process = subprocess.Popen(
                [sys.executable, "-m", *map(str, arguments)],
                cwd=tmp_path,
                env={**os.environ, "PYTHONPATH": paths},
                stderr=subprocess.DEVNULL,
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        start("dask", "scheduler", *local, "--port", 0, "--scheduler-file", card)
        wait_for(lambda: card.exists() and card.read_text().endswith("}"), "the scheduler")
        address = pd.read_json(card, typ="series")["address"]
        one_thread = ["--no-nanny", "--nthreads", 1, "--preload", tmp_path / "hold.py"]
        workers = [start("dask", "worker", address, *local, *one_thread) for _ in range(2)]
        arguments = ["reduce", fleet, "--record", 600, "--band", 0.02, 1, "-o"]
        run = start("shipstat", *arguments, "cluster.csv", "--scheduler", address)

        def busy():
            return [worker for worker in workers if (tmp_path / f"busy-{worker.pid}").exists()]

        wait_for(busy, "a busy worker")
        busy()[0].kill()
        (tmp_path / "go").touch()
        assert run.wait(90) == 0
        assert len(busy()) == 2

    CliRunner().invoke(main, [*map(str, arguments), str(tmp_path / "here.csv")])
    assert (tmp_path / "cluster.csv").read_bytes() == (tmp_path / "here.csv").read_bytes()


def test_an_address_that_is_none_is_bad_usage(fleet):
    result = CliRunner().invoke(main, ["reduce", str(fleet), "--scheduler", "nonsense://"])
    assert result.exit_code == 2
    assert "No Dask scheduler" in result.output
