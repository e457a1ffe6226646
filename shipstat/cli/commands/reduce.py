"""shipstat reduce"""

import sys
from pathlib import Path
from typing import Any

import click

from ..findings import inputs_of
from ..plotting import check_plot, plot_option, plot_records
from ..reducing import reduce_options
from ..terminal import printable, say


@click.command("reduce", short_help="Reduce recordings to cycles and level counts.")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@reduce_options
@plot_option("each channel's time line and level counts")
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
    plot: Path | None,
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
    from ...tape.reduction.pipeline import reduce
    from ...tape.settings.ship import files_in_settings
    from ...tape.source.files import input_files
    from ..executors import executor_for
    from ..views.records import describe

    if output == Path("-"):
        output = None
    inputs = input_files(files)
    if output:
        check_output(output, [*inputs, *files_in_settings(options)])
    check_plot(plot, inputs_of(files, options), output)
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
    if plot:
        plot_records(plot, table)
