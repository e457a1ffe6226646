"""shipstat counters"""

from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from ..findings import as_grid, as_json, checked_format, deliver, output_options
from ..reading import tape_options


@click.command("counters", short_help="Count peaks over levels, or read a log of such counters.")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--log", is_flag=True, help="FILE is a log of counter readings, not a recording.")
@click.option("--modulus", default=1000, show_default=True, help="Where the counters turn over.")
@click.option(
    "--level",
    "levels",
    type=float,
    multiple=True,
    callback=lambda _, __, levels: levels or None,
    metavar="X",
    help="In the signal's unit; repeat for more. [default: 0.1, 0.25, 0.5 and 1 g]",
)
@click.option(
    "--direction",
    type=click.Choice(["positive", "negative"]),
    default="positive",
    show_default=True,
    help="The side that is counted.",
)
@click.option("--band", type=float, nargs=2, metavar="LO HI", help="Keep only this band, in Hz.")
@click.option(
    "--acceleration-unit", metavar="UNIT", help="g, m/s2, ..., if the file does not tell."
)
@tape_options
@output_options
def command(
    files: tuple[str, ...],
    log: bool,
    modulus: int,
    output: Path | None,
    format: str | None,
    **options: Any,
) -> None:
    """Count one-sided peaks over some levels, as a statistical accelerometer does.

    With --log, read such an instrument's log instead, and undo its counters' roll-over. The log
    has a row for each reading, and a column for each counter, named by its level.

    \b
    Examples:
      shipstat counters bow.csv --acceleration-unit g
      shipstat counters --log readings.csv
    """
    from ...io.stored import serialise
    from ...tape.counter_logs import read_counters
    from ...tape.counters import count_peaks
    from ...tape.sources import input_files
    from ..terminal import with_flags

    origin = click.get_current_context().get_parameter_source
    for name in options if log else ["modulus"]:
        if origin(name) == ParameterSource.COMMANDLINE:
            raise click.UsageError(
                with_flags(f"`{name}` has no use with{'out' * (not log)} --log.")
            )
    if log and len(files) > 1:
        raise click.UsageError("--log reads one file. Give the logs one at a time.")
    format = checked_format(output, format, input_files(files) if output else [])
    table = read_counters(files[0], modulus=modulus) if log else count_peaks(files, **options)

    if format == "csv":
        text = serialise(table, "csv")
    elif format == "json" and log:
        text = as_json("shipstat-counter-log", {"modulus": modulus}, {"readings": table})
    elif format == "json":
        text = as_json("shipstat-peak-counts", options, {"counts": table})
    elif log:
        note = "Counts since the reading before, and since the first. They are lower bounds."
        text = f"{note}\n{as_grid(table, every_row=True)}"
    else:
        levels = table.groupby(["channel", "unit", "level"], sort=False)["peaks"]
        sums = levels.agg(peaks="sum", most_in_a_record="max", records="size").reset_index()
        text = as_grid(sums, every_row=True)
    deliver(text, output, format)
