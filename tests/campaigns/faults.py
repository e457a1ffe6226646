"""Plants plausible faults, one at a time, and reports those that no test catches.

    python tests/campaigns/faults.py [WORD ...]

Words choose the faults whose file or name holds one of them. Each is planted in a temporary copy
of the checkout, whose kernels must be built, and its tests run until one fails. A fault in a
.pyx, .h or .c file has its extension rebuilt first. The exit status is 1 if a fault survives,
or can no longer be planted because its line has changed.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy
from kernel_faults import KERNEL_FAULTS

ROOT = Path(__file__).resolve().parents[2]
MOST_SECONDS = 900


class Fault(NamedTuple):
    name: str
    file: str  # under shipstat/
    right: str  # which stands once in the file
    wrong: str
    tests: str = ""  # under tests/, with spaces between; by default, those of the file's package


EDGES = "test_edges_of_formulas.py"
FAULTS = [
    Fault(
        "p-value without its own sample",
        "models/distances.py",
        "(as_far + 1) / (fitted + 1)",
        "as_far / fitted",
        EDGES,
    ),
    Fault("one-sided band", "models/ranges.py", "confidence)) / 2)", "confidence)))"),
    Fault(
        "GEV variance beyond its limit",
        "models/extremes.py",
        "self.shape < 0.5,",
        "self.shape < 1,",
        EDGES,
    ),
    Fault(
        "nautical for statute miles",
        "longterm/beaufort.py",
        "1609.344 / 1852",
        "1852 / 1609.344",
        EDGES,
    ),
    Fault("no leap year", "longterm/risk.py", "days > 366", "days >= 366", EDGES),
    Fault(
        "bins named by their upper edge",
        "longterm/scatter.py",
        "(cells + 0.5) * steps",
        "(cells + 1) * steps",
        EDGES,
    ),
    Fault("Dirlik's exponential scale", "loads/expected_damage.py", "1.25 * d1", "1.5 * d1"),
    Fault("thin plates gain strength", "loads/sn_curves.py", "ratio), 1) **", "ratio), 0) **"),
    Fault(
        "damping without its 2",
        "loads/mounts.py",
        "2 * checked_damping(damping) * ratio",
        "checked_damping(damping) * ratio",
    ),
    Fault("JONSWAP's widths swapped", "spectra/seas.py", "0.07, 0.09", "0.09, 0.07"),
    Fault(
        "overtaken waves left out",
        "spectra/encounter.py",
        "areas[0] + (areas[2] - areas[1])",
        "areas[0]",
    ),
    Fault("deck edge share", "stability/imo.py", "0.8 * deck_edge", "0.9 * deck_edge"),
    Fault("B/d of 3.5 in range", "stability/imo.py", "draught >= 3.5", "draught > 3.5", EDGES),
    Fault(
        "wind's centre past 50 degrees",
        "stability/wind.py",
        "np.minimum(angle, 50)",
        "np.minimum(angle, 60)",
    ),
    Fault(
        "half cycles taken for whole",
        "tape/reduction/quality.py",
        "cycles / 2 if halves else cycles",
        "cycles",
        EDGES,
    ),
    Fault(
        "just enough cycles are too few",
        "tape/reduction/quality.py",
        "whole >= _FEW_CYCLES",
        "whole > _FEW_CYCLES",
        EDGES,
    ),
    Fault(
        "aligned record a sample long",
        "tape/source/records.py",
        "math.ceil(left - 0.499)",
        "math.ceil(left)",
        EDGES,
    ),
    Fault(
        "zero includes the spikes",
        "tape/source/preamble/calibration.py",
        "still[np.abs(still - middle) <= max(5 * spread, 0.01 * swing)].mean()",
        "still.mean()",
        EDGES,
    ),
    *(Fault(name, f"_core/{file}", *rest) for name, file, *rest in KERNEL_FAULTS),
]


def python(copy, *arguments):
    variables = os.environ | {"PYTHONPATH": str(copy), "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, cwd=copy, env=variables, capture_output=True, text=True, timeout=MOST_SECONDS
    )


def rebuilt(file, copy):
    """Build the one extension that holds this file, quickly. The inner loops are in `paths`."""
    core = copy / "shipstat" / "_core"
    name = file.stem if file.suffix == ".pyx" else "paths"
    directives = "-Xboundscheck=False,wraparound=False,cdivision=True,auto_pickle=False"
    if python(copy, "-m", "cython", "-3", directives, core / f"{name}.pyx").returncode:
        return False
    sources = [core / f"{name}.c", *(core.glob("loops/*.c") if name == "paths" else [])]
    folders = [core / "loops", sysconfig.get_path("include"), numpy.get_include()]
    flags = ["-O1", "-ffp-contract=off", "-fPIC", "-w", *(f"-I{each}" for each in folders)]
    compiler, suffix = sysconfig.get_config_vars("LDSHARED", "EXT_SUFFIX")
    command = [*shlex.split(compiler), *flags, *sources, "-o", core / f"{name}{suffix}"]
    return subprocess.run(command).returncode == 0


def verdict(fault, copy):
    file = copy / "shipstat" / fault.file
    source = file.read_text("utf-8")
    if source.count(fault.right) != 1:
        return "STALE"
    tests = [f"tests/{each}" for each in (fault.tests or fault.file.partition("/")[0]).split()]
    file.write_text(source.replace(fault.right, fault.wrong), "utf-8")
    try:
        if file.suffix != ".py" and not rebuilt(file, copy):
            return "DOES NOT BUILD"
        failed = failure(copy, tests)
    finally:
        file.write_text(source, "utf-8")
        for built in ROOT.glob("shipstat/_core/*.so"):
            shutil.copy(built, copy / "shipstat" / "_core")
    if failed is None:
        return "SURVIVED"
    # A test that fails without the fault proves nothing.
    named = failed.startswith("tests/")
    return (
        f"BROKEN ANYWAY: {failed}" if named and failure(copy, [failed]) else f"caught by {failed}"
    )


def failure(copy, tests):
    """The first test that fails, or how the run ended; None if they all pass."""
    try:
        run = python(copy, "-m", "pytest", "-xq", "--tb=no", "-p", "no:cacheprovider", *tests)
    except subprocess.TimeoutExpired:
        return "a hang"
    if run.returncode < 0:
        return "a crash"
    named = re.search(r"^(?:FAILED|ERROR) (tests/[^\s\[]+)", run.stdout, re.MULTILINE)
    if run.returncode and not named:
        sys.exit(run.stdout + run.stderr)
    return named and named[1]


def main(words):
    chosen = [f for f in FAULTS if not words or any(w in f"{f.file} {f.name}" for w in words)]
    caught = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "checkout")
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "build", "__pycache__"))
        Path(folder, "shared").symlink_to(ROOT.parent / "shared")
        for fault in chosen:
            print(f"{fault.file}, {fault.name}: {(found := verdict(fault, copy))}", flush=True)
            caught += found.startswith("caught")
    print(f"{caught} of {len(chosen)} faults were caught.")
    return not chosen or caught < len(chosen)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
