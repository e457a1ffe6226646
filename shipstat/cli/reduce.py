"""shipstat reduce"""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ..counting.encoding import COUNTINGS
from .options import duration
from .terminal import printable, say

_READING_OPTIONS = (
    click.option(
        "--rate", type=float, metavar="HZ", help="Samples a second, if the file does not tell."
    ),
    click.option(
        "--channel",
        multiple=True,
        metavar="NAME",
        help="A column to read; repeat for more. With no header they are 1, 2, ... [default: all]",
    ),
    click.option("--time-column", metavar="NAME", help="The time column, if it is not recognised."),
    click.option(
        "--decimal",
        type=click.Choice([".", ","]),
        help="The decimal mark, if the file is ambiguous.",
    ),
    click.option(
        "--date-order",
        type=click.Choice(["dmy", "mdy", "ymd"]),
        help="The order of day, month and year, if the dates are ambiguous.",
    ),
    click.option(
        "--missing",
        type=float,
        multiple=True,
        metavar="X",
        help="A value that stands for missing data, such as -9999; repeat for more.",
    ),
    click.option(
        "--raw-type",
        metavar="TYPE",
        help="Read bare interleaved samples: int16, float32, ...; int16be is big-endian.",
    ),
    click.option("--raw-channels", type=int, metavar="N", help="The channels in a raw file."),
)


def reading_options(function: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_READING_OPTIONS):
        function = option(function)
    return function


@click.command("reduce", short_help="Reduce recordings to cycles and level counts.")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@reading_options
@click.option(
    "--record",
    type=duration,
    default="30min",
    show_default=True,
    help="The length of a record: seconds, or a number with s, min, h or d.",
)
@click.option(
    "--band",
    type=float,
    nargs=2,
    metavar="LO HI",
    help="Keep only this band, in Hz. [default: no filter; count about each record's mean]",
)
@click.option(
    "--threshold",
    type=float,
    default=0.0,
    metavar="X",
    help="Half-width of a dead band against noise, in the signal's unit. [default: 0]",
)
@click.option(
    "--count",
    type=click.Choice(COUNTINGS),
    default="up",
    show_default=True,
    help="Cycles between up-crossings, between down-crossings, or half cycles.",
)
@click.option(
    "--bin-width",
    type=float,
    metavar="W",
    help="Width of the 16 levels. [default: a power of two to suit each record]",
)
@click.option("--workers", type=int, default=1, show_default=True, metavar="N", help="Threads.")
@click.option("-o", "--output", type=click.Path(path_type=Path), metavar="OUT", help="Write here.")
@click.option(
    "--format",
    type=click.Choice(["table", "csv", "json"]),
    help="csv and json give every column at full precision. [default: OUT's ending, or table]",
)
def command(files: tuple[str, ...], output: Path | None, format: Any, **options: Any) -> None:
    """Cut recordings into records, and reduce each to cycles and level counts.

    FILE is a recording, a folder of them, or - for standard input. Text tables, TOA5, LVM, NMEA,
    TDMS, HDF5, NetCDF-4, MATLAB, WAV, Parquet, Excel and NumPy files are recognised, also gzipped.
    The table shows each record's mean, rms, largest and predicted largest peak-to-trough range.

    \b
    Examples:
      shipstat reduce stress.dat --rate 2.5
      shipstat reduce logs/*.csv --channel port --band 0.005 0.33 -o records.csv
    """
    from ..io.atomic import check_output, write_atomically
    from ..io.folders import recordings_in
    from ..io.stored import format_for, serialise, write_records
    from ..tape.pipeline import reduce
    from .records_view import describe

    if output == Path("-"):
        output = None
    if output:
        folders = [Path(file) for file in files if Path(file).is_dir()]
        inside = [path for folder in folders for path in recordings_in(folder, lambda _: None)]
        check_output(output, [*files, *inside])
    format = format or (format_for(output) if output else "table")
    table = reduce(files, **{**options, "channel": options["channel"] or None})

    if output is None and format == "table":
        say(describe(table))
    elif output is None:
        sys.stdout.buffer.write(serialise(table, format).encode(errors="backslashreplace"))
        sys.stdout.buffer.flush()
    else:
        if format == "table":
            write_atomically(output, f"{describe(table, every_row=True)}\n".encode())
        else:
            write_records(table, output, format=format)
        rows = f"{len(table):,} row{'s' * (len(table) > 1)}"
        click.echo(printable(f"Wrote {rows} to {output}."), err=True)
