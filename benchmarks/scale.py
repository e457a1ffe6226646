"""Time and memory of `shipstat reduce` on large simulated files.

    python benchmarks/scale.py --megabytes 200

Each file is made in a temporary folder, and read in a fresh process. The times are CPU seconds,
the best of several runs. "ratio" compares whole processes, imports included, and "reading" what is
left of each after the same run on a small file. The peer is a bare `pandas.read_csv`,
which leaves dates as text. It holds the whole file in memory; `--no-peer` leaves it out.
Linux and macOS only.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

RATE = 20
CHANNELS = 8
CHUNK_ROWS = 20_000
DATES = {"iso": "%Y-%m-%dT%H:%M:%S.%f", "local": "%d.%m.%Y %H:%M:%S.%f"}
FLAGS = {
    "plain": ["--rate", str(RATE)],
    "seconds": [],
    "iso": [],
    "local": [],
    "wide": ["--rate", str(RATE)],
    "npy": ["--rate", str(RATE)],
    "int16": ["--rate", str(RATE), "--raw-type", "int16", "--raw-channels", str(CHANNELS)],
}
BINARY = ("npy", "int16")
PEER = "import sys, pandas; pandas.read_csv(sys.argv[1])"


def write(shape, size, path):
    """Waves and noise, in 8 channels, or in 200 for "wide"."""
    import numpy as np
    import pandas as pd

    width = 200 if shape == "wide" else CHANNELS
    rows = CHUNK_ROWS * CHANNELS // width
    rng = np.random.default_rng(0)
    phase = 2 * np.pi * np.arange(rows)[:, None] / RATE / 10 + rng.uniform(0, 6, width)
    samples = 30 * np.sin(phase) + rng.normal(size=(rows, width))
    with path.open("wb") as file:
        if shape in BINARY:
            chunk = samples if shape == "npy" else (100 * samples).astype("<i2")
            count = max(size // chunk.nbytes, 1)
            if shape == "npy":
                header = {"descr": "<f8", "fortran_order": False, "shape": (count * rows, width)}
                np.lib.format.write_array_header_1_0(file, header)
            for _ in range(count):
                file.write(chunk.tobytes())
            return
        names, *lines = (
            pd.DataFrame(samples)
            .add_prefix("gauge")
            .to_csv(index=False, float_format="%.6f")
            .splitlines()
        )
        file.write((("time," if not FLAGS[shape] else "") + names + "\n").encode())
        done = 0
        while not done or file.tell() < size:
            seconds = (done + np.arange(rows)) / RATE
            if shape in DATES:
                whole = pd.Timestamp("2024-01-20") + pd.to_timedelta(seconds[::RATE], unit="s")
                stems = whole.strftime(DATES[shape].removesuffix("%f"))
                times = [f"{stem}{1000 * i // RATE:03}," for stem in stems for i in range(RATE)]
            else:
                times = [f"{t:.2f}," for t in seconds] if shape == "seconds" else [""] * rows
            file.write("".join(f"{t}{x}\n" for t, x in zip(times, lines, strict=True)).encode())
            done += rows


def measure(*arguments):
    """CPU seconds, and peak resident megabytes."""
    with tempfile.TemporaryFile() as output:
        command = [sys.executable, *map(str, arguments)]
        # An installed package has its bytecode, so a checkout may keep its own too.
        env = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
        process = subprocess.Popen(command, stdout=output, stderr=output, env=env)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            output.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{output.read().decode()}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return usage.ru_utime + usage.ru_stime, peak / 1e6


def compare(shape, size, folder, repeat, with_peer):
    """The best time and the highest peak, of ours and then of the peer."""
    path = folder / shape
    # A child inherits its parent's peak, so this process stays small and another writes the file.
    measure(__file__, "--write", shape, size, path)
    commands = [["-m", "shipstat", "reduce", path, *FLAGS[shape], "-o", folder / "records.csv"]]
    commands += [["-c", PEER, path]] * (with_peer and shape not in BINARY)
    runs = [[measure(*command) for command in commands] for _ in range(repeat)]
    path.unlink()
    return [
        (min(time for time, _ in each), max(peak for _, peak in each))
        for each in zip(*runs, strict=True)
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--megabytes", type=float, default=200)
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--shapes", nargs="+", choices=FLAGS, default=list(FLAGS))
    parser.add_argument("--no-peer", action="store_true")
    options = parser.parse_args()
    print("| File | reduce, s | read_csv, s | Ratio | Reading | Peak, MB | read_csv's, MB |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for shape in options.shapes:
            settings = Path(folder), options.repeat, not options.no_peer
            (time, peak), *peer = compare(shape, int(options.megabytes * 1e6), *settings)
            cells = [shape, f"{time:.2f}", "", "", "", f"{peak:.0f}", ""]
            for other, other_peak in peer:
                (start, _), (other_start, _) = compare(shape, 1000, *settings)
                reading = (time - start) / (other - other_start)
                cells[2:5] = f"{other:.2f}", f"{time / other:.2f}", f"{reading:.2f}"
                cells[6] = f"{other_peak:.0f}"
            print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--write"]:
        write(sys.argv[2], int(sys.argv[3]), Path(sys.argv[4]))
    else:
        main()
