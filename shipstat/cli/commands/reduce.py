"""shipstat reduce"""

import sys
from pathlib import Path
from typing import Any

import click

from ...counting.encoding import COUNTINGS
from ..reading import tape_options
from ..terminal import printable, say


@click.command("reduce", short_help="Reduce recordings to cycles and level counts.")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@tape_options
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
    metavar="X",
    help="Half-width of a dead band against noise, in the signal's unit. [default: 0]",
)
@click.option(
    "--count",
    type=click.Choice(COUNTINGS),
    help="Cycles between up-crossings, between down-crossings, or half cycles. [default: up]",
)
@click.option(
    "--bin-width",
    type=float,
    metavar="W",
    help="Width of the 16 levels. [default: a power of two to suit each record]",
)
@click.option(
    "--slam-band",
    type=float,
    nargs=2,
    metavar="LO HI",
    help="With --slam-mask, add each record's slams and whipping; in Hz.",
)
@click.option("--slam-mask", type=float, metavar="X", help="The least range of a slam.")
@click.option("--logbook", metavar="FILE", help="A table that gives each record its weather.")
@click.option(
    "--workers", type=int, default=1, show_default=True, metavar="N", help="Cores to use here."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run the files on this Dask cluster.")
@click.option("-o", "--output", type=click.Path(path_type=Path), metavar="OUT", help="Write here.")
@click.option(
    "--format",
    type=click.Choice(["table", "csv", "json", "parquet"]),
    help="All but table give every column at full precision. [default: OUT's ending, or table]",
)
def command(
    files: tuple[str, ...],
    output: Path | None,
    format: Any,
    workers: int,
    scheduler: str | None,
    **options: Any,
) -> None:
    """Cut recordings into records, and reduce each to cycles and level counts.

    FILE is a recording, a folder of them, or - for standard input. Text tables, TOA5, LVM, NMEA,
    TDMS, HDF5, NetCDF-4, MATLAB, WAV, Parquet, Excel and NumPy files are recognised, also gzipped.
    The table shows each record's mean, rms, largest and predicted largest peak-to-trough range.

    \b
    Examples:
      shipstat reduce stress.dat --rate 2.5
      shipstat reduce logs/*.csv --channel port --band 0.005 0.33 -o records.csv
      shipstat reduce voyage/ --settings ship.toml --logbook log.csv --workers 4 -o records.parquet
    """
    from ...io.atomic import check_output, write_atomically
    from ...io.stored import check_parquet, format_for, serialise, write_records
    from ...tape.pipeline import reduce
    from ...tape.ship import files_in_settings
    from ...tape.sources import input_files
    from ..executors import executor_for
    from ..records_view import describe

    if output == Path("-"):
        output = None
    inputs = input_files(files)
    if output:
        check_output(output, [*inputs, *files_in_settings(options)])
    format = format or (format_for(output) if output else "table")
    if format == "parquet":
        check_parquet(output)
    with executor_for(inputs, workers, scheduler) as (executor, workers):
        table = reduce(files, workers=workers, executor=executor, **options)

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
