"""Whatever number a cell holds, a reader gives a result or an error of ours, and no warning."""

import re
import tracemalloc
from contextlib import suppress

import numpy as np
import pytest
from campaigns.fuzz_seeds import parsers, seeds

import shipstat as ss

pytestmark = pytest.mark.filterwarnings("ignore::shipstat.ShipstatWarning")

SEEDS = seeds()
BINARY = ("wav", "npy", "netcdf", "mat", "tdms")
ABSURD = [b"1e308", b"-inf", b"1e-320", b"9" * 25, b"9" * 400, b"9" * 5000]


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    parse = parsers()

    def read(target, content):
        (file := tmp_path / "input").write_bytes(content)
        with suppress(ss.ShipstatError):
            parse[target](file, {})
            return True
        return False

    return read


@pytest.mark.parametrize("target", [target for target in SEEDS if target not in BINARY])
def test_in_text(read, target):
    content = SEEDS[target][-1]
    numbers = [*re.finditer(rb"\d+(?:\.\d+)?", content)]
    for number in numbers[0], numbers[len(numbers) // 2], numbers[-1]:
        for absurd in ABSURD:
            read(target, content[: number.start()] + absurd + content[number.end() :])
    assert read(target, content)


@pytest.mark.parametrize("target", ["settings", "ship"])
def test_toml_that_is_nested_without_end(read, target):
    assert not read(target, b"band = " + b"[" * 5000)


@pytest.mark.parametrize(
    ("target", "names", "high_byte"),
    [("tdms", rb"/'g'/'b'|wf_increment", -1), ("netcdf", rb"gauge|stress|units|MPa", -4)],
)
def test_a_damaged_size_sets_no_memory_aside(read, target, names, high_byte):
    (content,) = SEEDS[target]
    assert read(target, content)
    tracemalloc.start()
    try:
        for at in (name.start() + high_byte for name in re.finditer(names, content)):
            read(target, content[:at] + b"\x7f" + content[at + 1 :])
        assert tracemalloc.get_traced_memory()[1] < 1 << 24
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("kind", ["M8[ns]", "M8[us]", "m8[ns]"])
def test_binary_times_too_far_apart_to_subtract(kind):
    times = np.array([-(2**63) + 9, 0, 2**63 - 9]).view(kind)
    with pytest.raises(ss.DataError, match="centuries apart"):
        ss.reduce(np.rec.fromarrays([times, [1.0, -1, 1]], names="time,x"))


@pytest.mark.parametrize("year", [b"0224", b"8024"])
@pytest.mark.parametrize("target", ["predict", "logbook", "stamps", "toa5", "counters"])
def test_a_mistyped_year(read, target, year):
    content = SEEDS[target][0]
    before, *_, after = re.split(rb"2024|1963", content, maxsplit=1)
    read(target, before + year + after)
    assert read(target, content)


def test_infinities_of_both_signs_in_one_column(read):
    assert not read("gz", b"heel,gz\n0,inf\n10,-inf\n20,1\n30,2\n")


def test_a_huge_number_is_named_with_its_column(tmp_path):
    (file := tmp_path / "gz.csv").write_text("heel,gz\n0,0\n10,1e308\n20,1\n")
    with pytest.raises(ss.DataError, match=r"Column 'gz' holds a number as large as 1e\+308"):
        ss.read_gz(file)
