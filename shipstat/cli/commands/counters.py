"""shipstat counters"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from ..batches import batch_options, running
from ..findings import as_grid, checked_format, inputs_of, noting, output_options, publish

if TYPE_CHECKING:
    import pandas as pd


@click.command("counters", short_help="Count peaks over levels, or read a log of such counters.")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--log", is_flag=True, help="FILE is a log of counter readings, not a recording.")
@click.option(
    "--rollover", default=1000, show_default=True, help="The count at which a counter shows zero."
)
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
@click.option("--unit", metavar="UNIT", help="g, m/s2, ..., if the header has none.")
@batch_options
@output_options
def command(
    files: tuple[str, ...],
    log: bool,
    rollover: int,
    output: Path | None,
    format: str | None,
    **options: Any,
) -> None:
    """Count one-sided peaks over some levels, as a statistical accelerometer does.

    With --log, read such an instrument's log instead, and undo its counters' roll-over. The log
    has a row for each reading, and a column for each counter, named by its level.

    \b
    Examples:
      shipstat counters bow.csv --unit g
      shipstat counters --log readings.csv
    """
    from ...tape.accelerations.counter_logs import read_counters
    from ...tape.accelerations.counters import count_peaks
    from ..terminal import with_flags

    origin = click.get_current_context().get_parameter_source
    for name in options if log else ["rollover"]:
        if origin(name) == ParameterSource.COMMANDLINE:
            raise click.UsageError(
                with_flags(f"`{name}` has no use with{'out' * (not log)} --log.")
            )
    if log and len(files) > 1:
        raise click.UsageError("--log reads one file. Give the logs one at a time.")
    format = checked_format(output, format, inputs_of(files, options))
    with running(files, options, output) as options:
        with noting() as notes:
            table = (
                read_counters(files[0], rollover=rollover) if log else count_peaks(files, **options)
            )
        publish(
            "shipstat-counter-log" if log else "shipstat-peak-counts",
            {"rollover": rollover} if log else table.attrs["settings"],
            {"readings" if log else "counts": table},
            lambda: _describe_log(table) if log else _describe_counts(table),
            notes=notes,
            output=output,
            format=format,
            failures=table.attrs.get("failures", ()),
        )


def _describe_log(table: "pd.DataFrame") -> str:
    note = "Counts since the reading before, and since the first. They are lower bounds."
    return f"{note}\n{as_grid(table, every_row=True)}"


def _describe_counts(table: "pd.DataFrame") -> str:
    from ...tape.engine.rows import all_flags

    sums = (
        table.assign(left_out=table["peaks"].isna(), peaks=table["peaks"].astype("Int64"))
        .groupby(["channel", "unit", "level"], sort=False)
        .agg(
            peaks=("peaks", "sum"),
            most_in_a_record=("peaks", "max"),
            records=("peaks", "count"),
            left_out_records=("left_out", "sum"),
            quality=("quality", all_flags),
        )
    )
    if not sums["left_out_records"].any():
        del sums["left_out_records"]
    return as_grid(sums.reset_index(), every_row=True)
