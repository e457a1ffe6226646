"""Chooses the instruction set. Kernels are handed the chosen loops, and keep none themselves."""

import os

from shipstat._core.loops cimport Loops, ss_path

from shipstat.errors import SettingError

cdef const Loops *chosen = NULL


def available():
    """The paths that this processor can run, slowest first."""
    names = []
    while ss_path(len(names)) != NULL:
        names.append(ss_path(len(names)).name.decode())
    return tuple(names)


def use(name):
    """Switch the whole process to a path. Only tests and benchmarks have reason to."""
    global chosen
    chosen = ss_path(available().index(name))


def active():
    """The name of the path in use."""
    return active_loops().name.decode()


cdef const Loops *active_loops() except NULL:
    if chosen == NULL:
        names = available()
        name = os.environ.get("SHIPSTAT_SIMD", "").strip().lower() or names[len(names) - 1]
        if name not in names:
            raise SettingError(
                f"SHIPSTAT_SIMD is {name!r}, which this machine cannot run. "
                f"Unset it, or choose from: {', '.join(names)}."
            )
        use(name)
    return chosen
