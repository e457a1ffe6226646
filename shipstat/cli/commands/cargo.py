"""shipstat cargo"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from ..findings import as_json, checked_format, deliver, output_options
from ..options import duration
from ..reading import Function, tape_options
from ..terminal import with_flags

# Each option, and those of which it needs one. Without them it would be ignored.
_NEEDS = {
    "frequency": ["mount_frequency"],
    "damping": ["mount_frequency", "whipping", "isolate"],
    "waves": ["whipping", "isolate"],
    "magnification": ["whipping", "isolate"],
    "files": ["mount_frequency", "mass_above"],
    "mass_above": ["range", "rms_range", "files", "records"],
    "range": ["mass_above"],
    "rms_range": ["mass_above"],
    "records": ["mass_above"],
    "cycles": ["rms_range"],
    "risk": ["rms_range", "exposure", "records"],
    "exposure": ["files"],
    "band": ["exposure"],
    "years": ["records"],
    "days_at_sea": ["records"],
    "transverse": ["mass_above"],
    "fore_and_aft": ["mass_above"],
    "force_unit": ["mass_above"],
}


def _number(flag: str, metavar: str, text: str, **more: Any) -> Callable[[Function], Function]:
    return click.option(flag, type=float, metavar=metavar, help=text, show_default=True, **more)


@click.command("cargo", short_help="Choose and check a cargo mount; find the load on a stack.")
@click.argument("files", metavar="[FILE...]", nargs=-1)
@_number("--mount-frequency", "HZ", "The natural frequency of the cargo on its mount.")
@_number("--damping", "SHARE", "Of the mount, as a share of critical.", default=0.2)
@_number("--frequency", "HZ", "Give the transmissibility here; repeat for more.", multiple=True)
@_number("--whipping", "HZ", "Choose a mount clear of this; repeat for more.", multiple=True)
@_number("--isolate", "HZ", "Choose a mount that lessens this; repeat for more.", multiple=True)
@_number("--waves", "HZ", "The top of the wave band, for that choice.", default=0.33)
@_number("--magnification", "X", "The most allowed of waves and whipping.", default=2.0)
@click.option(
    "--mass-above",
    type=(float, str),
    metavar="MASS UNIT",
    help="What a stack's bottom unit carries, as in 40 tonne.",
)
@_number("--range", "X", "For a stack: the vertical acceleration from peak to trough.")
@_number("--rms-range", "X", "Or the rms range of a Rayleigh law, with --cycles.")
@_number("--cycles", "N", "The cycles that are met.")
@click.option("--exposure", type=duration, help="Or so long in FILE's worst record, as in 4h.")
@click.option("--band", type=float, nargs=2, metavar="LO HI", help="The wave band for that, in Hz.")
@click.option("--records", metavar="TABLE", help="Or a lifetime, from what shipstat reduce wrote.")
@_number("--years", "N", "The length of that life.", default=20.0)
@_number("--days-at-sea", "N", "In each year.", default=180.0)
@_number("--risk", "CHANCE", "That the load is exceeded.", default=0.01)
@_number("--transverse", "SHARE", "Of the vertical acceleration.", default=1.0)
@_number("--fore-and-aft", "SHARE", "Of the vertical acceleration.", default=0.4)
@click.option("--acceleration-unit", metavar="UNIT", help="g, m/s2, ..., if no file tells.")
@click.option("--force-unit", default="kN", show_default=True, metavar="UNIT", help="Of the loads.")
@tape_options
@output_options
def command(output: Path | None, format: str | None, **options: Any) -> None:
    """Give a mount's transmissibility and response, choose its frequency, or load a stack.

    FILE is the deck's acceleration, in anything that shipstat reduce reads. The options that are
    given decide what is worked out.

    \b
    Examples:
      shipstat cargo --whipping 1.5 --isolate 5.5 --isolate 11
      shipstat cargo --mount-frequency 3 --frequency 1.5 --frequency 11
      shipstat cargo bow.csv --mount-frequency 3 --damping 0.1
      shipstat cargo --mass-above 40 tonne --range 3 --acceleration-unit g
      shipstat cargo bow.csv --mass-above 40 tonne --exposure 4h --risk 0.01
      shipstat cargo --mass-above 40 tonne --records records.csv --years 20
    """
    from ...io.stored import serialise
    from ...tape.sources import input_files
    from ..cargo_view import cargo_tables, describe

    origin = click.get_current_context().get_parameter_source
    given = {n for n, v in options.items() if v != () and origin(n) != ParameterSource.DEFAULT}
    for name, needs in _NEEDS.items():
        if name in given and not given.intersection(needs):
            _refuse(f"`{name}` needs `{'` or `'.join(needs)}`.")
    if not given & {"mount_frequency", "whipping", "isolate", "mass_above"}:
        _refuse("Give `mount_frequency`, `whipping`, `isolate` or `mass_above`.")
    if len(given & {"range", "rms_range", "exposure", "records"}) != ("mass_above" in given):
        _refuse(
            "A stack needs `mass_above` and one of `range`, `rms_range`, `exposure`, `records`."
        )
    if "files" in given and not given & {"mount_frequency", "exposure"}:
        _refuse("`files` needs `mount_frequency` or `exposure`.")
    if "-" in options["files"] and given >= {"mount_frequency", "exposure"}:
        _refuse("Standard input can be read once: give `mount_frequency` or `exposure`.")

    inputs = input_files(options["files"]) if options["files"] and output else []
    format = checked_format(output, format, [*inputs, options["records"] or ""])
    own = {*_NEEDS, "mount_frequency", "whipping", "isolate", "acceleration_unit"}
    tables = cargo_tables(options, {n: v for n, v in options.items() if n not in own})
    if format == "json":
        text = as_json("shipstat-cargo", options, tables)
    elif format == "table":
        text = describe(tables, options, every_row=bool(output))
    elif len(tables) > 1:
        _refuse(f"CSV holds one table, and these options give {' and '.join(tables)}. Use JSON.")
    else:
        text = serialise(next(iter(tables.values())), "csv")
    deliver(text, output, format)


def _refuse(text: str) -> None:
    raise click.UsageError(with_flags(text.replace("`files`", "FILE")))
