import numpy as np
import pytest
from scipy import linalg, signal
from simulated_tape import simulate, trial

from shipstat.errors import DataError, SettingError
from shipstat.tape.source.preamble.autoregression import fit_autoregression
from shipstat.tape.source.preamble.calibration import Preamble, read_preamble


def read(x, rate=20, zero_time=60, pulse_time=60):
    return read_preamble(x, rate=rate, zero_time=zero_time, pulse_time=pulse_time)


def test_hidden_samples_are_those_of_the_conditional_normal():
    y = signal.lfilter([1], [1, -1.2, 0.6], np.random.default_rng(0).normal(size=20_000))
    np.testing.assert_allclose(fit_autoregression(y, 2).whitener, [1, -1.2, 0.6], atol=0.02)
    model, y = fit_autoregression(y, 4), y[:30]
    impulse = signal.lfilter([1], model.whitener, np.eye(1, 400)[0])
    covariance = linalg.toeplitz(np.correlate(impulse, impulse, "full")[399:429])
    hidden = np.isin(np.arange(30), [0, 2, 10, 11, 13, 14, 27, 29])
    gain = covariance[hidden][:, ~hidden] @ np.linalg.inv(covariance[~hidden][:, ~hidden])
    left = covariance[hidden][:, hidden] - gain @ covariance[~hidden][:, hidden]
    filled, of_sums = model.fill(y, hidden, np.array([[10, 11], [13, 14]]))
    np.testing.assert_allclose(filled[hidden], gain @ y[~hidden])
    np.testing.assert_allclose(of_sums, left[2:6, 2:6].reshape(2, 2, 2, 2).sum(axis=(1, 3)))


@pytest.mark.parametrize(
    ("rate", "options"), [(10, {"edge": "sharp"}), (20, {"edge": "sharp"}), (50, {}), (200, {})]
)
def test_the_scale_is_found_to_one_percent(rate, options):
    off, _, covered, negative = trial(range(5), rate, waves=2, pulses=12, **options)
    assert np.abs(off).max() < 0.01
    assert covered.all()
    assert not negative.any()


def test_the_stated_error_is_honest_on_dirty_tapes():
    off, error, covered, _ = trial(range(40), 20, dirty=True)
    assert 0.6 < np.sqrt(np.mean((off / error) ** 2)) < 1.4
    assert covered.all()


@pytest.mark.parametrize("late", [-8, 0, 8])
@pytest.mark.parametrize("sign", [1, -1])
def test_zero_sign_and_length(late, sign):
    tape = simulate(3, 20, late=late, sign=sign, pulses=6, edge="sharp")
    found = read(tape.x)
    assert found.zero == pytest.approx(tape.zero, abs=0.001 * tape.step)
    assert found.step == pytest.approx(tape.step, rel=0.01)
    assert found.reversed == (sign < 0)
    assert found.edges in (11, 12)  # the first may be the signal's own arrival
    assert tape.end < found.length / 20 < 121 + max(late, 0)


def test_a_record_that_continues_a_storm_loses_nothing():
    for seed in range(12):
        assert read(simulate(seed, 20, pulses=0, zero_time=0, dirty=seed % 2).x) == Preamble()


def test_measured_stress_has_no_preamble(data):
    stress = np.loadtxt(data / "measured/container_ship/stress.dat")
    assert not any(read(stress[k:], 2.5).found for k in range(0, len(stress), 4500))


def test_other_signals_have_no_preamble():
    t = np.arange(6000) / 20
    noise = np.random.default_rng(0).normal(0, 0.01, len(t))
    for x in (0 * t, t * np.nan, noise, t, np.sin(t), noise + (t % 10 < 5), t[:0], t[:9]):
        assert not read(x).found


def test_a_zero_with_no_pulses_is_left_out_but_gives_no_scale():
    tape = simulate(0, 20, pulses=0, waves=1, late=3)
    found = read(tape.x)
    assert (found.found, found.edges, np.isnan(found.step)) == (True, 0, True)
    assert found.length >= 123 * 20
    assert 63 < read(tape.x, pulse_time=0).length / 20 < 65


def test_pulses_need_no_zero_and_no_waves():
    tape = simulate(0, 20, zero_time=0, late=1, edge="sharp")
    found = read(tape.x, zero_time=0)
    assert (found.step, np.isnan(found.zero)) == (pytest.approx(tape.step, rel=0.01), True)
    t = np.arange(6000) / 20
    exact = read((20_000 * ((t > 60) & (t < 120) & (t % 10 > 5)) - 15_000).astype(np.int16))
    assert (exact.step, exact.zero) == (pytest.approx(20_000, rel=1e-4), -15_000)


def test_pulses_that_outlast_their_time_are_left_out_too():
    tape = simulate(1, 20, pulses=10, late=0)
    assert read(tape.x, pulse_time=20).length > tape.end * 20


def test_masked_samples_are_missing_and_the_input_is_kept():
    tape = simulate(2, 50)
    x = np.ma.masked_array(tape.x, np.arange(len(tape.x)) % 997 < 20)
    x.data[x.mask] = -32768
    x.flags.writeable = False
    assert read(x, 50).step == pytest.approx(tape.step, rel=0.01)


def test_a_record_that_ends_with_its_pulses():
    tape = simulate(4, 50, late=0, pulses=6, edge="sharp")
    found = read(tape.x[: 115 * 50], 50)
    assert (found.length, found.step) == (115 * 50, pytest.approx(tape.step, rel=0.01))


def test_bad_arguments():
    with pytest.raises(DataError, match="one channel"):
        read(np.zeros((9, 2)))
    with pytest.raises(SettingError, match="`zero_time`"):
        read(np.zeros(9), zero_time=-1)
