import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal
from support import KINDS, chunks, laid_out, signals, sine

import shipstat as ss

DESIGNS = [
    ss.band_pass((0.02, 0.2), rate=1),
    signal.butter(4, (0.02, 0.2), "bandpass", fs=1, output="sos"),
    signal.butter(5, 0.1, fs=1, output="sos"),
    signal.butter(2, 0.05, "highpass", fs=1, output="sos"),
    np.array([[0.25, 0.5, 0.25, 1, 0, 0]]),
]
designs = st.sampled_from(DESIGNS)


@st.composite
def tables(draw):
    """Samples × channels, each with gaps of its own."""
    kind = draw(st.sampled_from(KINDS))
    first = draw(signals(kind, extreme=False))[:1500]
    others = [
        draw(signals(kind, extreme=False)) for _ in range(draw(st.sampled_from([0, 1, 3, 5])))
    ]
    table = np.column_stack([first, *(np.resize(x, len(first)) for x in others)])
    return np.asarray(table, order=draw(st.sampled_from("CF")))


@pytest.mark.parametrize("name", ["filter_causal", "filter_zero_phase"])
@settings(max_examples=settings().max_examples // 2)
@given(x=tables(), sos=designs)
def test_channels_equal_the_reference(path, name, x, sos):
    result = getattr(ss, name)(x, sos)
    assert result.shape == x.shape
    for ours, channel in zip(result.T, x.T, strict=True):
        assert_allclose(ours, getattr(ss.reference, name)(channel, sos.tolist()), atol=1e-8)


@pytest.mark.parametrize("name", ["filter_causal", "filter_zero_phase"])
@given(data=st.data(), kind=st.sampled_from(KINDS), sos=designs)
def test_layout_does_not_matter(path, name, data, kind, sos):
    x = data.draw(signals(kind))
    run = getattr(ss, name)
    assert_array_equal(run(data.draw(laid_out(x)), sos), run(x.astype(float), sos))


@given(data=st.data(), x=tables(), sos=designs)
def test_any_chunking_equals_the_whole(path, data, x, sos):
    running = ss.CausalFilter(sos)
    parts = [running.feed(block) for block in data.draw(chunks(x))]
    assert_array_equal(np.concatenate(parts), ss.filter_causal(x, sos))


@pytest.mark.parametrize("sos", DESIGNS)
def test_causal_equals_scipy(path, sos):
    x = 5 + np.random.default_rng(0).normal(size=3000)
    expected, _ = signal.sosfilt(sos, x, zi=signal.sosfilt_zi(sos) * x[0])
    assert_allclose(ss.filter_causal(x, sos), expected, atol=1e-11)


@pytest.mark.parametrize("sos", DESIGNS)
def test_zero_phase_equals_scipy_away_from_the_ends(path, sos):
    x = np.random.default_rng(0).normal(size=(3000, 5)) + np.linspace(3, 9, 3000)[:, None]
    expected = signal.sosfiltfilt(sos, x, axis=0)
    assert_allclose(ss.filter_zero_phase(x, sos)[900:-900], expected[900:-900], atol=1e-11)


@settings(max_examples=25)
@given(low=st.floats(2e-4, 0.3), share=st.floats(0.02, 0.98))
def test_the_band_is_scipys_butterworth(path, low, share):
    band = (low, low + share * (0.5 - low))
    x = 100 + np.random.default_rng(0).normal(size=150_000)
    expected = signal.sosfiltfilt(signal.butter(4, band, "bandpass", fs=1, output="sos"), x)
    ours = ss.filter_zero_phase(x, ss.band_pass(band, rate=1))
    assert_allclose(ours[60_000:-60_000], expected[60_000:-60_000], atol=1e-7)


@pytest.mark.parametrize("frequency", [0.005, 0.33])
def test_amplitude_halves_at_the_edges(frequency):
    x = sine(20_000, 4, period=1 / frequency)
    y = ss.filter_zero_phase(x, ss.band_pass((0.005, 0.33), rate=4))
    assert_allclose(y[20_000:-20_000], x[20_000:-20_000] / 2, atol=1e-6)


@pytest.mark.parametrize("phase", np.linspace(0, 3, 4))
@pytest.mark.parametrize("samples", [5000, 100_000])
def test_a_very_low_cut_off_keeps_the_ranges_to_the_ends(path, phase, samples):
    x = 100 + sine(samples, 1, period=100, phase=phase)
    cycles = ss.encode(ss.filter_zero_phase(x, ss.band_pass((1e-4, 0.1), rate=1)))
    assert len(cycles) >= samples // 100 - 2
    assert_allclose(cycles.range, 2, rtol=0.01)


def test_a_gap_is_not_smeared(path):
    x = sine(3000, 1)
    x[1000:1010] = np.nan
    x[1010:] += 500
    y = ss.filter_zero_phase(x, DESIGNS[0])
    assert_array_equal(np.isnan(y), np.isnan(x))
    assert_array_equal(y[:1000], ss.filter_zero_phase(x[:1000], DESIGNS[0]))
    assert np.nanmax(np.abs(y)) < 1.3


def test_filtering_leaves_the_processors_denormals_alone(path):
    ss.filter_causal(np.ones(10), DESIGNS[0])
    assert np.array([1e-308]) / 100 > 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ss.band_pass((0.1, 1.0), rate=2), "Nyquist frequency, 1 Hz"),
        (lambda: ss.band_pass((0.3, 0.1), rate=2), "low < high"),
        (lambda: ss.band_pass((0, 0.1), rate=2), "0 < low"),
        (lambda: ss.band_pass((1e-9, 0.1), rate=2), "too low"),
        (lambda: ss.band_pass(0.1, rate=2), "two frequencies"),
        (lambda: ss.CausalFilter([1, 2, 3]), "rows of six"),
        (lambda: ss.CausalFilter([1, 0, 0, 2, 0, 0]), "must be 1"),
        (lambda: ss.CausalFilter([1, 0, 0, 1, -1, 0]), "stable"),
        (lambda: ss.filter_zero_phase(np.zeros((2, 2, 2)), DESIGNS[0]), "shape"),
        (lambda: ss.filter_zero_phase(np.zeros((2, 999)), DESIGNS[0]), "transpose"),
        (lambda: ss.filter_causal(np.zeros((2, 999)), DESIGNS[0]), "transpose"),
        (lambda: list(map(ss.CausalFilter(DESIGNS[0]).feed, [[1], [[1, 2]]])), "2 channels"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ss.ShipstatError, match=message):
        call()
