"""shipstat cargo"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from ..batches import analysing, batch_options
from ..findings import checked_format, output_options, table_option
from ..options import duration
from ..quantities import quantity
from ..reading import Function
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
    "threshold": ["exposure"],
    "years": ["records"],
    "days_at_sea": ["records"],
    "transverse": ["mass_above"],
    "fore_and_aft": ["mass_above"],
    "force_unit": ["mass_above"],
    "unit": ["files", "mass_above"],
}
_FOR_RECORDS = "channel", "decimal", "date_order"  # the other options for files need a recording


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
    "--mass-above", callback=quantity, metavar="40tonne", help="What a stack's bottom unit carries."
)
@_number("--range", "X", "For a stack: the vertical acceleration from peak to trough.")
@_number("--rms-range", "X", "Or the rms range of a Rayleigh law, with --cycles.")
@_number("--cycles", "N", "The cycles that are met.")
@click.option("--exposure", type=duration, help="Or so long in FILE's worst record, as in 4h.")
@click.option("--band", type=float, nargs=2, metavar="LO HI", help="The wave band for that, in Hz.")
@_number("--threshold", "X", "Or a dead band against noise, as in shipstat reduce.")
@click.option("--records", metavar="TABLE", help="Or a lifetime, from what shipstat reduce wrote.")
@_number("--years", "N", "The length of that life.", default=20.0)
@_number("--days-at-sea", "N", "In each year.", default=180.0)
@_number("--risk", "CHANCE", "That the load is exceeded.", default=0.01)
@_number("--transverse", "SHARE", "Of the vertical acceleration.", default=1.0)
@_number("--fore-and-aft", "SHARE", "Of the vertical acceleration.", default=0.4)
@click.option("--unit", metavar="UNIT", help="Of accelerations, if no header tells: g, m/s2, ...")
@click.option("--force-unit", default="kN", show_default=True, metavar="UNIT", help="Of the loads.")
@batch_options
@table_option("choices", "transmissibility", "response", "stack", usual="the only one")
@output_options
def command(only: str | None, output: Path | None, format: str | None, **options: Any) -> None:
    """Give a mount's transmissibility and response, choose its frequency, or load a stack.

    FILE is the deck's acceleration, in anything that shipstat reduce reads. The options that are
    given decide what is worked out.

    \b
    Examples:
      shipstat cargo --whipping 1.5 --isolate 5.5 --isolate 11
      shipstat cargo --mount-frequency 3 --frequency 1.5 --frequency 11
      shipstat cargo bow.csv --mount-frequency 3 --damping 0.1
      shipstat cargo --mass-above 40tonne --range 3 --unit g
      shipstat cargo bow.csv --mass-above 40tonne --exposure 4h --risk 0.01
      shipstat cargo --mass-above 40tonne --records records.csv --years 20
    """
    from ..views.cargo import cargo_tables, describe

    origin = click.get_current_context().get_parameter_source
    given = {n for n, v in options.items() if v != () and origin(n) != ParameterSource.DEFAULT}
    own = {*_NEEDS, "mount_frequency", "whipping", "isolate"}
    for_files = {name: value for name, value in options.items() if name not in own}
    reading = {
        name: ["files", "records"] if name in _FOR_RECORDS else ["files"] for name in for_files
    }
    for name, needs in (_NEEDS | reading).items():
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

    format = checked_format(output, format, [options["records"] or ""])
    own_options = {name: value for name, value in options.items() if name in own}
    with analysing(options["files"], for_files, output, format, only) as (for_files, publish):
        tables, settings, failures = cargo_tables(own_options, for_files)
        names = " and ".join(tables)
        if only and only not in tables:
            _refuse(f"These options give {names}, and not the `only` {only}.")
        if format == "csv" and len(tables) > 1 and not only:
            _refuse(f"CSV holds one table, and these options give {names}. Choose with `only`.")
        tables = {only: tables[only]} if only else tables
        words = partial(describe, tables, options, every_row=bool(output or only))
        publish("shipstat-cargo", settings, tables, words, failures)


def _refuse(text: str) -> None:
    raise click.UsageError(with_flags(text.replace("`files`", "FILE")))
