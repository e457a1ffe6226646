"""shipstat logbook"""

from pathlib import Path
from typing import Any

import click

from ...errors import DataError
from ..options import duration, pairs
from ..plotting import check_plot, plot_option, plot_weather
from ..terminal import printable, say


@click.command("logbook", short_help="Join a logbook to records, and sum up each sea state.")
@click.argument("files", metavar="RECORDS...", nargs=-1, required=True)
@click.argument("log", metavar="LOG")
@click.option(
    "--on",
    type=click.Choice(["time", "record"]),
    help="Match by time or by record number. [default: time, if both tables have it]",
)
@click.option(
    "--tolerance",
    type=duration,
    default="2h",
    show_default=True,
    help="The most time from a record's middle to its entry.",
)
@click.option(
    "--log-zone",
    metavar="ZONE",
    help="Of the logbook's times, if they state none: UTC, +02:00, Europe/Oslo, ...",
)
@click.option("--record-zone", metavar="ZONE", help="The same for the records' times.")
@click.option(
    "--wind-unit",
    type=click.Choice(["kn", "m/s", "km/h", "mph", "beaufort"]),
    help="If the wind column's header does not give it.",
)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ROLE=NAME",
    help="The logbook's column for time, date, start, end, record, source, wind, beaufort, "
    "weather_group, hs, wave_period, heading, speed or draught, if it is not recognised.",
)
@click.option(
    "--decimal", type=click.Choice([".", ","]), help="The decimal mark, if a file is ambiguous."
)
@click.option(
    "--date-order",
    type=click.Choice(["dmy", "mdy", "ymd"]),
    help="The order of day, month and year, if the dates are ambiguous.",
)
@click.option(
    "--by",
    metavar="COLUMN",
    help="Sum up by this; a measured number in bins. [default: weather group, or else Hs]",
)
@plot_option("each channel's rms range against Beaufort")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    metavar="OUT",
    help="Store the joined records here, in the format of its ending.",
)
@click.option(
    "--format",
    "shown",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    show_default=True,
    help="Of the statistics. json also lists all that did not match.",
)
def command(
    files: tuple[str, ...],
    log: str,
    by: str | None,
    output: Path | None,
    shown: str,
    plot: Path | None,
    **options: Any,
) -> None:
    """Give each record its entry in the logbook, and print statistics by sea state.

    RECORDS is what shipstat reduce wrote. LOG is a table with a time, a start and an end, or a
    record's number in each row, and the wind as a speed or a Beaufort number. Its wave
    height, period, heading, speed and draught are carried through for shipstat predict.

    \b
    Examples:
      shipstat logbook records.csv log.csv -o joined.csv
      shipstat predict joined.csv
      shipstat logbook records.csv log.xlsx --log-zone Europe/Oslo --by beaufort
    """
    from ...io.atomic import check_output
    from ...io.stored import serialise, write_records
    from ...longterm.columns import Columns
    from ...tape.logs.logbook import join
    from ...tape.logs.sea_states import by_sea_state, sea_state_column
    from ...tape.notices import Notices
    from ...tape.tables import read_tables
    from ..views.logbook import as_csv, as_json, describe

    storing = output and output != Path("-")
    if output and storing:
        check_output(output, (*files, log))
    check_plot(plot, (*files, log), output)
    options["columns"] = pairs(options["columns"], "--column") or None

    notices = Notices()
    try:
        reading = {name: options[name] for name in ("decimal", "date_order")}
        joined = join(read_tables(files, notices, **reading), log, notices, **options)
    finally:
        notices.warn(stacklevel=1)
    if (joined.match < 0).all():
        raise DataError(f"No record has an entry in {log}.")
    by = sea_state_column(Columns(joined.table), by)
    if plot:
        plot_weather(plot, joined.table, by)

    if output and not storing:
        say(serialise(joined.table, "json" if shown == "json" else "csv").rstrip())
        return
    # A logbook with no weather is still worth storing.
    if not output or by is not None or joined.has_weather:
        states = by_sea_state(joined.table, by=by)
        if shown == "json":
            say(as_json(states, joined, options | {"by": by}))
        else:
            say(as_csv(states) if shown == "csv" else describe(states, by))
    if output:
        write_records(joined.table, output)
        click.echo(printable(f"Wrote the joined records to {output}."), err=True)
