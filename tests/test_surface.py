"""Pins the public names, arguments, flags and columns, on which users' programs depend.

After adding to them on purpose, run this file to write surface.txt again. No line may lose a word.
"""

import dataclasses
import inspect
from pathlib import Path

import numpy as np
from support import noticed

import shipstat as ss
from shipstat.cli import main
from shipstat.datasets.signals import narrow_band

PINNED = Path(__file__).with_name("surface.txt")
MODULES = ss, ss.datasets, ss.loads, ss.models, ss.plots, ss.reference, ss.spectra, ss.stability


def call(function):
    """Its arguments, with their defaults and without their types."""
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return str(
        inspect.Signature([each for each in bare if each.name != "self" and each.name[0] != "_"])
    )


def members(name, kind):
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    ours = [base for base in kind.__mro__ if base.__module__.startswith("shipstat")]
    for member in sorted({*fields, *(key for base in ours for key in vars(base))}):
        if not member.startswith("_"):
            value = getattr(kind, member, None)
            is_method = member not in fields and inspect.isroutine(value) and callable(value)
            yield f"{name}.{member}{call(value) if is_method else ''}"


def names():
    for module in MODULES:
        for short in sorted(module.__all__):
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            is_error = inspect.isclass(value) and issubclass(value, Exception)
            yield name + (call(value) if callable(value) and not is_error else "")
            if inspect.isclass(value):
                yield from members(name, value)


def flags():
    for name in main.list_commands(None):
        options = main.get_command(None, name).params
        words = [word for option in options for word in (*option.opts, *option.secondary_opts)]
        yield f"shipstat {name}: {' '.join(sorted(word for word in words if word[0] == '-'))}"


def tables():
    x = narrow_band(12_000, 160, np.random.default_rng(0))
    tape, slams = {"rate": 20, "factor": "1 g"}, {"slam_band": (1, 5), "slam_mask": 1}
    found = {
        "reduce": ss.reduce(x, **tape),
        "reduce with slams": ss.reduce(x, **tape, **slams),
        "count_peaks": ss.count_peaks(x, **tape),
        "mount_response": ss.mount_response(x, **tape, mount_frequency=1, damping=0.2),
    }
    found["by_sea_state"] = ss.by_sea_state(found["reduce"].assign(beaufort=5))
    for name, result in (
        ("slams", ss.slams(x, **tape, **slams)),
        ("fatigue", ss.fatigue(x, rate=20, unit="MPa", curve="D")),
        ("spectrum", ss.spectrum(x, **tape)),
    ):
        found |= {f"{name}.{k}": v for k, v in vars(result).items() if hasattr(v, "columns")}
    return [f"columns of {name}: {' '.join(table.columns)}" for name, table in found.items()]


def surface():
    return [*names(), *flags(), *noticed(tables)[0]]


def test_the_public_surface_is_as_pinned():
    assert surface() == PINNED.read_text(encoding="utf-8").splitlines()


if __name__ == "__main__":
    PINNED.write_text("\n".join(surface()) + "\n", encoding="utf-8")
