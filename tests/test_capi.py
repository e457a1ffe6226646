"""Every export of the C API, called through the capsule with the header's own signatures."""

import ctypes
import re
import shlex
import subprocess
import sysconfig
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import butter
from support import COUNTS, KINDS, THRESHOLDS, ZEROS, chunks, laid_out, signals

import shipstat as ss
from shipstat import capi

HEADER = (Path(ss.get_include()) / "shipstat.h").read_text()
TYPES = {"int": ctypes.c_int, "double": ctypes.c_double, "Py_ssize_t": ctypes.c_ssize_t}
OK, OUTPUT_FULL, STATE_FULL, BAD_ARGUMENT, BAD_STATE, OUT_OF_RANGE = 0, 1, 2, -1, -2, -3
GUARD = 0x5A
SOS = butter(3, 0.2, output="sos")
DESIGNS = [ss.band_pass((0.01, 0.3), rate=2), SOS, butter(5, 0.1, "high", output="sos")]
FEW = settings(max_examples=settings().max_examples // 8)

# Version 1, in the table's order. Users' compiled modules hold these, so none may ever change.
SAMPLES = "void const *, int, Py_ssize_t, Py_ssize_t"
CURVE = "int (int, double const *, Py_ssize_t, double, double const *, Py_ssize_t, double *)"
FROZEN = {
    "api_version": "int (void)",
    "encoder_size": "Py_ssize_t (void)",
    "encoder_start": "int (void *, Py_ssize_t, double, double, int)",
    "encode": f"int (void *, {SAMPLES}, double *, Py_ssize_t, Py_ssize_t *, Py_ssize_t *)",
    "count_levels": f"int ({SAMPLES}, double, double const *, Py_ssize_t, int64_t *, double *)",
    "filter_size": "Py_ssize_t (Py_ssize_t, Py_ssize_t)",
    "filter_start": "int (void *, Py_ssize_t, double const *, Py_ssize_t, Py_ssize_t)",
    "filter_causal": f"int (void *, {SAMPLES}, double *)",
    "zero_phase_size": "Py_ssize_t (Py_ssize_t, Py_ssize_t)",
    "filter_zero_phase": "int (void *, Py_ssize_t, double const *, Py_ssize_t, "
    f"{SAMPLES}, double *)",
    "rainflow_size": "Py_ssize_t (Py_ssize_t)",
    "rainflow_start": "int (void *, Py_ssize_t, int)",
    "rainflow_resize": "int (void *, Py_ssize_t)",
    "rainflow": f"int (void *, {SAMPLES}, double *, int64_t *, Py_ssize_t, Py_ssize_t *, "
    "Py_ssize_t *)",
    "rainflow_finish": "int (void *, double *, int64_t *, Py_ssize_t, Py_ssize_t *)",
    "exceedance": CURVE,
    "exceedance_level": CURVE,
}


def opened(capsule):
    """Its name, and its pointer."""
    name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)
    pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    text = name(("PyCapsule_GetName", ctypes.pythonapi))(capsule)
    return text.decode(), pointer(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, text)


def bound(address, result, arguments):
    types = [TYPES.get(a.strip(), ctypes.c_void_p) for a in arguments.split(",") if a != "void"]
    function = ctypes.CFUNCTYPE(TYPES[result], *types)(address)
    return lambda *given: function(*(getattr(a, "ctypes", a) for a in given))


ENTRIES = re.findall(r"^    (\w+) \(\*(\w+)\)\(([^)]*)\);", HEADER, re.M)
TABLE = list((ctypes.c_void_p * len(ENTRIES)).from_address(opened(capi._C_API)[1]))
c = SimpleNamespace(
    **{name: bound(at, result, a) for (result, name, a), at in zip(ENTRIES, TABLE, strict=True)}
)


@pytest.fixture
def path(path):
    capi._follow_path()


class Memory:
    """Arrays with guard bytes on both sides, which must be untouched on leaving."""

    def __enter__(self):
        self.blocks = []
        return self

    def __call__(self, shape, dtype=np.float64):
        self.blocks.append(np.full(np.empty(shape, dtype).nbytes + 128, GUARD, np.uint8))
        return np.ndarray(shape, dtype, self.blocks[-1], 64)

    def __exit__(self, *error):
        assert all((np.r_[block[:64], block[-64:]] == GUARD).all() for block in self.blocks)


def samples(x):
    return x, KINDS.index(x.dtype.name), x.strides[0], len(x)


def counters():
    return np.full(1, -1, np.intp), np.full(1, -1, np.intp)


def any_signal(data, **options):
    return data.draw(laid_out(data.draw(signals(data.draw(st.sampled_from(KINDS)), **options))))


def test_version_1_is_frozen():
    assert c.api_version() == 1
    assert [name for _, name, _ in ENTRIES] == list(FROZEN)
    exported = {name: opened(capsule) for name, capsule in capi.__pyx_capi__.items()}
    assert exported == dict(zip(FROZEN, zip(FROZEN.values(), TABLE, strict=True), strict=True))


def test_the_header_agrees_with_the_pxd_and_checks_the_version(tmp_path):
    constants = re.findall(r"(\w+) = (-?\d+)", (Path(ss.__path__[0]) / "capi.pxd").read_text())
    wrappers = re.findall(r"static inline \w+ shipstat_(\w+)\(([^)]*)\)\s*\{([^}]*)", HEADER)[1:]
    assert [name for name, _, _ in wrappers] == list(FROZEN)
    for name, declared, body in wrappers:
        names = [word for word in re.findall(r"(\w+)\s*(?:,|$)", declared) if word != "void"]
        assert re.findall(r"\w+", body) == ["return", "SHIPSTAT_CALL", name, *names]

    for needs in (1, 2):
        (tmp_path / "user.c").write_text(
            HEADER.replace("API_VERSION 1", f"API_VERSION {needs}")
            + "".join(f'_Static_assert(SHIPSTAT_{k} == {v}, "{k}");\n' for k, v in constants[1:])
            + "int load(void) { return shipstat_import(); }\n"
            + "int version(void) { return shipstat_api_version(); }\n"
        )
        compiler = shlex.split(sysconfig.get_config_var("LDSHARED"))
        flags = ["-fPIC", "-Wall", "-Wextra", "-Werror", "-I", sysconfig.get_path("include")]
        subprocess.run([*compiler, *flags, "user.c", "-o", f"{needs}.so"], cwd=tmp_path, check=True)
    current, newer = (ctypes.PyDLL(tmp_path / f"{needs}.so") for needs in (1, 2))
    assert [current.version(), current.load(), current.version()] == [-4, 0, int(constants[0][1])]
    with pytest.raises(ImportError, match=r"needs version 2 .* version 1 is installed"):
        newer.load()


@FEW
@given(st.data(), ZEROS, THRESHOLDS, COUNTS, st.sampled_from([1, 7, 5000]))
def test_encode(path, data, zero, threshold, count, capacity):
    x, parts, (taken, found) = any_signal(data), [np.empty((4, 0))], counters()
    with Memory() as new:
        state, cycles = new(c.encoder_size(), np.uint8), new((4, capacity))
        code = ["up", "down", "half"].index(count)
        assert c.encoder_start(state, len(state), zero, threshold, code) == OK
        for block in data.draw(chunks(x)):
            status = None
            while status != OK:
                status = c.encode(state, *samples(block), cycles, capacity, taken, found)
                block = block[taken[0] :]
                assert status == (OUTPUT_FULL if len(block) else OK)
                parts.append(cycles[:, : found[0]].copy())
    want = ss.encode(x, zero=zero, threshold=threshold, count=count)
    np.testing.assert_array_equal(np.hstack(parts), [want.peak, want.trough, want.start, want.end])


@FEW
@given(st.data(), st.sampled_from(["half", "repeat", "drop"]), st.sampled_from([1, 7, 5000]))
def test_rainflow_resumes_after_a_full_buffer_or_state(path, data, residue, capacity):
    x, parts, (taken, found), depth = any_signal(data), [], counters(), 0
    with Memory() as new:
        state = new(c.rainflow_size(depth), np.uint8)
        out = new((3, capacity)), new((2, capacity), np.int64), capacity
        assert c.rainflow_start(state, len(state), ["half", "repeat", "drop"].index(residue)) == OK
        for block in [*data.draw(chunks(x)), None]:
            status = None
            while status != OK:
                if block is None:
                    status = c.rainflow_finish(state, *out, found)
                else:
                    status = c.rainflow(state, *samples(block), *out, taken, found)
                    block = block[taken[0] :]
                assert status in (OK, OUTPUT_FULL, STATE_FULL)
                parts.append(np.vstack([rows[:, : found[0]] for rows in out[:2]]))
                if status == STATE_FULL:
                    old, state = state, new(c.rainflow_size(depth := 2 * depth + 1), np.uint8)
                    state[: len(old)], old[:] = old, 0
                    assert c.rainflow_resize(state, len(state)) == OK
    want = ss.rainflow(x, residue=residue)
    np.testing.assert_array_equal(np.hstack(parts), list(vars(want).values()))


@FEW
@given(st.data(), st.sampled_from([0.0, 0.1, 3.0]))
def test_count_levels(path, data, width):
    x = any_signal(data, extreme=False)
    x, edges = (np.abs(x), None) if width else (x, np.array([-np.inf, -1, 0, 0.5, np.inf]))
    want = ss.count_levels(x, width=width, bins=4) if width else ss.count_levels(x, edges=edges)
    with Memory() as new:
        counts, moments = new(4, np.int64), new(3)
        assert c.count_levels(*samples(x), width, edges, 4, counts, moments) == OK
    np.testing.assert_array_equal(counts, want.counts)
    np.testing.assert_array_equal(moments, [want.mean, want.mean_square, want.largest])


@FEW
@given(st.data(), st.sampled_from(DESIGNS), st.sampled_from([1, 3, 6]))
def test_filters(path, data, sos, channels):
    x, parts = any_signal(data, extreme=False), []
    frames = np.column_stack([np.roll(x, k) for k in range(channels)])
    with Memory() as new:
        state = new(c.filter_size(len(sos), channels), np.uint8)
        assert c.filter_start(state, len(state), sos, len(sos), channels) == OK
        for block in data.draw(chunks(frames)):
            parts.append(new(block.shape[::-1]))
            assert c.filter_causal(state, *samples(block), parts[-1]) == OK
        scratch, out = new(c.zero_phase_size(len(sos), len(x)), np.uint8), new(len(x))
        assert c.filter_zero_phase(scratch, len(scratch), sos, len(sos), *samples(x), out) == OK
    np.testing.assert_array_equal(np.hstack(parts).T, ss.CausalFilter(sos).feed(frames))
    np.testing.assert_array_equal(out, ss.filter_zero_phase(x, sos))


@pytest.mark.parametrize("law", range(5))
def test_exceedance(path, law):
    mean, std, share, cut = np.array([1.5, 2.8]), np.array([0.7, 0.5]), [0.75, 0.25], np.inf
    if law == 0:
        life = ss.LongTerm.from_records(pd.DataFrame({"rms_range": mean, "cycles": [300, 100]}))
    elif law == 4:
        law, cut, life = 1, 5.0, ss.LongTerm.from_weather_groups(mean, std, share, cut=5)
    else:
        name = ["normal", "lognormal", "weibull"][law - 1]
        life = ss.LongTerm.from_weather_groups(mean, std, share, law=name)
        if law > 1:
            family = [ss.LogNormal, ss.Weibull][law - 2]
            mean, std = vars(family.from_moments(mean, std)).values()
    groups = np.array([mean, std, share])
    x, q = np.r_[-1, np.nan, np.inf, 0:30:150j], np.r_[0, np.nan, np.logspace(-12, 0, 9)]
    with Memory() as new:
        chances, levels = new(len(x)), new(len(q))
        assert c.exceedance(law, groups, 2, cut, x, len(x), chances) == OK
        assert c.exceedance_level(law, groups, 2, cut, q, len(q), levels) == OK
    np.testing.assert_array_equal(chances, life.sf(x))
    np.testing.assert_array_equal(levels, life.isf(q))


def test_each_bad_argument_is_refused():
    x, out, whole = np.arange(8.0), np.zeros(64), np.zeros(64, np.int64)
    encoder, causal, flow, scratch, blank = np.zeros((5, 1000))
    (taken, found), nan, inf, huge = counters(), np.nan, np.inf, 2**62
    askew = blank.ctypes.data + 1

    def arg(good, *bad, status=BAD_ARGUMENT):
        return good, bad, status

    def state(good, *bad):
        return arg(good, None, askew, *bad, status=BAD_STATE)

    size = arg(8000, 8, -1, status=BAD_STATE)
    signal = arg(x, None), arg(0, -1, 4), arg(8, 0, 1, -7), arg(8, -1, huge)
    floats, integers = arg(out, None, askew), arg(whole, None, askew)
    room, told = arg(8, 0, -1, huge), [arg(taken, None), arg(found, None)]
    design = arg(SOS, None, 2 * SOS, SOS * nan, SOS * [1, 1, 1, 1, 1, 9]), arg(2, 0, -1, huge)
    mixture = (
        arg(1, -1, 4),
        arg(np.array([2.0, 1, 1]), None, *np.array([[nan, 1, 1], [2, -1, 1], [2, 1, 0.5]])),
        arg(1, 0, -1),
        arg(inf, 0, nan),
    )
    bins = arg(1.0, 0, -1, nan, inf), arg(None, x), arg(4, 0, huge)
    calls = {
        "encoder_start": [state(encoder), size, arg(0, nan), arg(0, -1, nan, inf), arg(0, -1, 3)],
        "filter_start": [state(causal), size, *design, arg(1, 0, -1, huge)],
        "rainflow_start": [state(flow), size, arg(0, -1, 3)],
        "encode": [state(encoder, blank, flow), *signal, floats, room, *told],
        "count_levels": [*signal, *bins, integers, arg(None, askew)],
        "filter_causal": [state(causal, blank, encoder), *signal, floats],
        "filter_zero_phase": [state(scratch), size, *design, *signal, floats],
        "rainflow": [state(flow, blank, causal), *signal, floats, integers, room, *told],
        "rainflow_resize": [state(flow, blank), arg(8000, c.rainflow_size(0), status=BAD_STATE)],
        "rainflow_finish": [state(flow, blank), floats, integers, room, told[1]],
        "exceedance": [*mixture, arg(x, None), arg(8, -1), floats],
        "exceedance_level": [*mixture, arg(x / 8, None, x, -x), arg(8, -1), floats],
    }
    for name, arguments in calls.items():
        function, good = getattr(c, name), [each[0] for each in arguments]
        for place, (_, values, status) in enumerate(arguments):
            for value in values:
                assert function(*good[:place], value, *good[place + 1 :]) == status, (name, place)
        assert function(*good) == OK, name
    for bad in (-1, huge):
        sizes = c.filter_size(bad, 1), c.zero_phase_size(1, bad), c.rainflow_size(bad)
        assert sizes == (BAD_ARGUMENT,) * 3
    assert c.count_levels(*samples(x), 0, x[::-1].copy(), 7, whole, None) == BAD_ARGUMENT
    assert c.count_levels(*samples(x), 0, x, 7, whole, None) == OUT_OF_RANGE
    assert c.count_levels(*samples(x - 1), 1, None, 7, whole, None) == OUT_OF_RANGE
    assert not whole[:7].any()
