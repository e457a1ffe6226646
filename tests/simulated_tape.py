"""Simulated tapes with a preamble. Run this file for the table in docs/calibration.md."""

import sys
from dataclasses import dataclass

import numpy as np
from scipy import signal

from shipstat.tape.source.preamble.calibration import read_preamble

FINE = 4  # the analogue signal's samples to each recorded one


@dataclass
class Tape:
    x: np.ndarray
    step: float
    zero: float
    end: float  # of the last pulse, in seconds


def random_process(rng, count, rate, spectrum):
    frequency = np.fft.rfftfreq(count, 1 / rate)[1:]
    amplitude = np.sqrt(spectrum(frequency)) * (rng.normal(size=(len(frequency), 2)) @ [1, 1j])
    x = np.fft.irfft(np.append(0, amplitude), count)
    return x / x.std()


def simulate(
    seed, rate, *, waves=None, noise=0.005, whipping=0.03, edge=None, pulses=None, late=None,
    dirty=False, sign=1, zero_time=60, seconds=256,
):  # fmt: skip
    """Waves, noise and whipping are standard deviations, in pulse heights."""
    rng = np.random.default_rng(seed)
    waves = rng.uniform(0.2, 2) if waves is None else waves
    pulses = rng.integers(3, 16) if pulses is None else pulses
    late = rng.uniform(-4, 4) if late is None else late
    edge = edge or rng.choice(["sharp", "bessel", "butter", "fir"])
    step, zero, fine = rng.uniform(500, 1500), rng.uniform(-200, 200), FINE * rate
    t = np.arange(round(seconds * fine)) / fine

    # A Pierson-Moskowitz sea, of which the hull feels little above 0.33 Hz.
    peak = rng.uniform(0.08, 0.16)

    def sea(f):
        return f**-5 * np.exp(-1.25 * (peak / f) ** 4) / (1 + (f / 0.33) ** 4)

    def hull(f):
        return 1 / ((f**2 - 1.5**2) ** 2 + (0.03 * 1.5 * f) ** 2) / (1 + (f / 3) ** 4)

    x = waves * random_process(rng, len(t), fine, sea) + rng.uniform(-0.5, 0.5)
    x += whipping * random_process(rng, len(t), fine, hull)
    if dirty:
        for at in (zero_time + rng.uniform(0, 60), rng.uniform(zero_time + 60, seconds)):
            since = np.maximum(t - at, 0)
            x += rng.uniform(0.3, 1.5) * np.exp(-since / 4) * np.sin(2 * np.pi * 1.5 * since)
            x += rng.uniform(0.3, 1.5) * np.exp(-since / 0.2) * np.sin(2 * np.pi * 9 * since)
    begin, end = zero_time + late, 0
    duty = rng.uniform(0.3, 0.6)
    lead = rng.choice([0, rng.uniform(0, 1 - duty), 1 - duty])
    for k in range(pulses):
        rise, end = begin + 60 / pulses * (k + lead + np.array([0, duty]))
        x += sign * ((t >= rise) & (t < end))
    if zero_time:
        x[t < begin] = 0

    if edge == "fir":
        x = np.convolve(x, signal.firwin(4 * FINE + 1, 0.3 * rate, fs=fine), "same")
    elif edge == "bessel":
        x = signal.sosfilt(signal.bessel(4, 0.25 * rate, fs=fine, norm="mag", output="sos"), x)
    elif edge == "butter":
        x = signal.sosfilt(signal.butter(4, 0.35 * rate, fs=fine, output="sos"), x)
    x = x[::FINE]
    x = np.rint(zero + step * (x + noise * rng.normal(size=len(x)))).astype(np.int16)
    if dirty:
        x = x.astype(float)
        x[rng.integers(0, 130 * rate, 3)] += step * rng.uniform(-8, 8, 3)
        x[rng.random(len(x)) < 0.002] = np.nan
        gap = round((zero_time + rng.uniform(0, 60)) * rate)
        x[gap : gap + round(2 * rate)] = np.nan
    return Tape(x, step, zero, end)


def trial(seeds, rate, **options):
    """For each tape: the true and stated errors, whether all pulses are dropped, and the sign."""
    rows = []
    for seed in seeds:
        tape = simulate(seed, rate, **options)
        read = read_preamble(tape.x, rate=rate, zero_time=60, pulse_time=60)
        covered = read.length > tape.end * rate
        rows.append((read.step / tape.step - 1, read.error, covered, read.reversed))
    return np.array(rows).T


if __name__ == "__main__":
    seeds = range(1000, 1000 + int(sys.argv[1]))
    print("Hz, dirty, read, median, 95 %, within 2 errors, passed, wrongly, uncovered, reversed")
    for rate in map(float, sys.argv[2:]):
        for dirty in (False, True):
            off, error, covered, negative = trial(seeds, rate, dirty=dirty)
            off, measured, passed = np.abs(off), np.isfinite(off), 2 * error <= 0.01
            median, most = np.quantile(off[measured], [0.5, 0.95]) if measured.any() else (0, 0)
            print(
                f"{rate:g} {dirty} {measured.mean():.1%} {median:.2%} {most:.2%}",
                f"{np.mean(off[measured] < 2 * error[measured]):.1%} {passed.mean():.1%}",
                np.sum(passed & (off > 0.01)), np.sum(covered == 0), np.sum(negative == 1),
            )  # fmt: skip
