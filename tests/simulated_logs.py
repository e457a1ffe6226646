"""Folders of simulated logger files, and the commands that analyse them."""

import shlex
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from click.testing import CliRunner
from scipy import signal

from shipstat.cli import main

RATE = 4
COMMANDS = {
    "reduce": "--band 0.02 0.33",
    "fatigue": "--curve D --channel port",
    "slams": "--channel port --table records",
    "spectrum": "--input-channel port",
    "counters": "--channel bow",
    "cargo": "--channel bow --mount-frequency 0.15 --damping 0.1",
}


def hull_stress(samples, seed):
    """Waves of 10 MPa, a slow swing, noise, and slams that ring at 1 Hz."""
    rng = np.random.default_rng(seed)
    sos = signal.butter(4, [0.085, 0.14], "band", fs=RATE, output="sos")
    waves = signal.sosfilt(sos, rng.standard_normal(samples + 2000))[2000:]
    impacts = np.zeros(samples)
    impacts[rng.choice(samples, samples // 700)] = rng.uniform(4, 9, samples // 700)
    pole = np.exp(2 * np.pi / RATE * (1j - 0.03))
    ringing = signal.lfilter([0, 1], np.poly([pole, pole.conj()]).real, impacts)
    slow = 8 * np.sin(np.arange(samples) / RATE / 300)
    return 10 * waves / waves.std() + ringing + slow + rng.normal(0, 0.05, samples)


def voyage(samples, seed=0, steps=1):
    """`steps` are from each sample to the next, in samples."""
    seconds = np.cumsum(np.broadcast_to(steps, samples)) / RATE - 1 / RATE
    return pd.DataFrame(
        {
            "time": pd.Timestamp("2024-01-15") + pd.to_timedelta(seconds, "s"),
            "port [MPa]": hull_stress(samples, seed).round(3),
            "bow [g]": (hull_stress(samples, seed + 1) / 40).round(4),
        }
    )


def write_logs(table, sizes, folder="logs", first=0):
    """Its rows in files of these sizes, which are named 0.csv, 1.csv and so on."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    for number, (start, stop) in enumerate(pairwise(np.cumsum([0, *sizes])), first):
        table[start:stop].to_csv(Path(folder, f"{number}.csv"), index=False)


def edit(path, change, column="port [MPa]"):
    table = pd.read_csv(path)
    table[column] = change(table[column].to_numpy().copy())
    table.to_csv(path, index=False)


def command(line):
    return CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)


def analyse(name, more="", source="logs"):
    return command(f"{name} {source} --record 600 {COMMANDS.get(name, '')} {more}")
