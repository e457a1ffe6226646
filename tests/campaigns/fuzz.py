"""Coverage-guided fuzzing of the parsers, with Atheris (pip install atheris coverage).

    python tests/campaigns/fuzz.py FOLDER --seconds 600 [--target lvm ...]
    python tests/campaigns/fuzz.py FOLDER --replay

A parser may give a result, a ShipstatError or a ShipstatWarning. Any other exception or warning
is a finding, and so is running out of 4 GB of address space or 5 s of CPU. The run goes on after
a finding. It keeps the first input for each kind and place, with a traceback, in FOLDER/findings,
and the inputs that reached new code in FOLDER/corpus, from which the next run starts.

--replay runs the findings and the corpus once more, reports the share of lines that they reach,
and exits with 1 if a finding remains. An input's first byte chooses its target, the second its
options, and the rest is the file. The first files come from fuzz_seeds.py. Linux only.
"""

import argparse
import os
import random
import re
import resource
import signal
import sys
import time
import traceback
import warnings
from collections import Counter
from importlib import import_module
from pathlib import Path

PARSERS = [
    *("shipstat/io/*", "shipstat/tape/logs/*", "shipstat/tape/accelerations/counter_logs.py"),
    *(
        "shipstat/tape/settings/ship.py",
        "shipstat/longterm/columns.py",
        "shipstat/longterm/service.py",
    ),
]
# Cells that changing a byte at a time would seldom reach.
CELLS = """0 -1 1e308 -1e308 1e-320 1e999 1e19 1e30 nan inf -inf 99999999999999999999999 0.0 1,5
    true [] {} [[1]] [1,"a"] {a=1} "" "x" null NaT 1j ² ٣ − 24:00:00 23:59:60 0000-00-00 +99:99
    0001-01-01 9999-12-31 1979-05-27T07:32:00Z 12:00:00 "\\u0000" " ( [ #""".encode().split()
CELLS += [b"", b"9" * 400, b"9" * 5000, b"[" * 1500]
WORDS = [b"\0" * 8, b"\xff" * 8, b"\xff\xff\xff\x7f", b"\x7f\xff\xff\xff", b"\1\0\0\0", b"\0\0\0\1"]
WORDS += [b"\0\0\0\0\0\0\xf0\x7f", b"\x7f\xef\xff\xff\xff\xff\xff\xff", b"\1" + b"\0" * 7]
RECORDINGS = "text stamps toa5 lvm nmea wav npy netcdf mat tdms".split()
TARGETS = [*RECORDINGS, *"predict logbook rao scatter gz counters records settings ship".split()]
OPTIONS = [{}, {"rate": 1}, {"decimal": ","}, {"date_order": "dmy"}, {"missing": 0}]
MOST_SECONDS, MOST_BYTES = 5, 4 << 30


class Hang(KeyboardInterrupt):
    """The readers turn any other exception of a library into a DataError."""


def finding(parse, data):
    """The kind and place of what went wrong, and its traceback; or None."""
    from shipstat import ShipstatError, ShipstatWarning

    found = []

    def note(kind, message, stack):
        ours = [frame for frame in stack if f"{os.sep}shipstat{os.sep}" in frame.filename] or stack
        name = f"{kind.__name__}-{Path(ours[-1].filename).stem}-{ours[-1].lineno}"
        found.append((name, "".join(traceback.format_list(ours[-3:])) + f"{message!s:.300}\n"))

    (file := Path("input")).write_bytes(data[2:])
    with warnings.catch_warnings(action="always"):
        warnings.simplefilter("ignore", ShipstatWarning)
        warnings.showwarning = lambda text, kind, *_: note(kind, text, traceback.extract_stack())
        signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS)
        try:
            parse[TARGETS[data[0] % len(TARGETS)]](file, OPTIONS[data[1] % len(OPTIONS)])
        except (Exception, Hang) as error:
            cause = error
            while cause and not isinstance(cause, MemoryError):
                cause = cause.__context__
            absent = isinstance(error, FileNotFoundError | IsADirectoryError) and not error.errno
            if cause or not (absent or isinstance(error, ShipstatError)):
                cause = cause or error
                note(type(cause), cause, traceback.extract_tb(cause.__traceback__))
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
    return found[0] if found else None


def mutated(content, rng):
    """A change to whole cells, lines or binary words."""
    cells = list(re.finditer(rb"[^\s,;=]+" if rng.random() < 0.6 else rb"\d+", content))
    if not cells or (b"\0" in content and rng.random() < 0.8):
        at, word = rng.randrange(len(content) + 1), rng.choice(WORDS)[: rng.choice([2, 4, 8])]
        return content[:at] + word + content[at + len(word) :]
    cell, other, how = rng.choice(cells), rng.choice([*CELLS, rng.choice(cells)[0]]), rng.random()
    if how < 0.6:
        return content[: cell.start()] + other + content[cell.end() :]
    if how < 0.8:
        return content.replace(cell[0], other)
    lines = content.split(b"\n")
    at = rng.randrange(len(lines))
    lines[at : at + rng.choice([0, 1, len(lines)])] = rng.choices(lines, k=rng.randrange(2))
    return b"\n".join(lines)


def fuzz(targets, seconds):
    import atheris

    # Importing the libraries first keeps them from being instrumented.
    for library in "pandas", "scipy.io", "scipy.signal", "scipy.stats", "nptdms":
        import_module(library)
    with atheris.instrument_imports(include=["shipstat"], enable_loader_override=False):
        from fuzz_seeds import parsers, seeds

        parse = parsers()

    for target, contents in seeds().items():
        for number, content in enumerate(contents):
            head = bytes([TARGETS.index(target), 1 if target in ("npy", "nmea") else 0])
            Path(f"corpus/{target}-{number}").write_bytes(head + content)
    runs, end = Counter(), time.process_time() + seconds

    def run(data):
        if time.process_time() > end:
            print(f"{runs.total():,} executions: {dict(runs)}", flush=True)
            os._exit(0)
        if len(data) < 2 or (target := TARGETS[data[0] % len(TARGETS)]) not in targets:
            return
        runs[target] += 1
        if (found := finding(parse, data)) and not (kept := Path("findings", found[0])).exists():
            kept.write_bytes(data)
            kept.with_suffix(".txt").write_text(found[1], errors="backslashreplace")
            print(f"Finding in {target}: {found[0]}", flush=True)

    def mutate(data, most, seed):
        rng = random.Random(seed)
        head, content = data[:2].ljust(2, b"\0"), data[2:]
        if rng.random() < 0.05:
            head = bytes([head[0], rng.randrange(len(OPTIONS))])
        content = mutated(content, rng) if rng.random() < 0.6 else atheris.Mutate(content, most - 2)
        return (head + content)[:most]

    flags = ["-max_len=8000", "-len_control=0", "-cross_over=0", "-rss_limit_mb=0", "-verbosity=0"]
    atheris.Setup([sys.argv[0], "corpus", *flags], run, custom_mutator=mutate)
    atheris.Fuzz()


def replay():
    import coverage

    measure = coverage.Coverage(data_file=None, include=[f"*/{each}" for each in PARSERS])
    measure.start()
    from fuzz_seeds import parsers

    parse, remaining = parsers(), {}
    for file in [*Path("findings").iterdir(), *Path("corpus").iterdir()]:
        data = b"" if file.suffix else file.read_bytes()
        if len(data) >= 2 and (found := finding(parse, data)):
            remaining.setdefault(found[0], f"{file}\n{found[1]}")
    measure.stop()
    measure.report()
    print(*remaining.values(), f"{len(remaining)} findings remain.", sep="\n")
    return bool(remaining)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=600, help="of CPU")
    parser.add_argument("--target", nargs="+", choices=TARGETS, default=TARGETS)
    parser.add_argument("--replay", action="store_true")
    given = parser.parse_args()
    for name in "corpus", "findings":
        (given.folder / name).mkdir(parents=True, exist_ok=True)
    os.chdir(given.folder)

    def stop(*_):
        raise Hang

    signal.signal(signal.SIGPROF, stop)
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    return replay() if given.replay else fuzz(given.target, given.seconds)


if __name__ == "__main__":
    sys.exit(main())
