"""shipstat logbook"""

from pathlib import Path
from typing import Any

import click

from ...errors import DataError
from ..options import duration, pairs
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
    help="The logbook's column for time, date, start, end, record, source, wind, beaufort or "
    "weather_group, if it is not recognised.",
)
@click.option(
    "--decimal", type=click.Choice([".", ","]), help="The decimal mark, if a file is ambiguous."
)
@click.option(
    "--date-order",
    type=click.Choice(["dmy", "mdy", "ymd"]),
    help="The order of day, month and year, if the dates are ambiguous.",
)
@click.option("--by", metavar="COLUMN", help="Sum up by this. [default: weather group]")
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
    **options: Any,
) -> None:
    """Give each record its entry in the logbook, and print statistics by sea state.

    RECORDS is what shipstat reduce wrote. LOG is a table with a time, a start and an end, or a
    record's number in each row, and the wind as a speed or a Beaufort number.

    \b
    Examples:
      shipstat logbook records.csv log.csv -o joined.csv
      shipstat predict joined.csv
      shipstat logbook records.csv log.xlsx --log-zone Europe/Oslo --by beaufort
    """
    import pandas as pd

    from ...io.atomic import check_output
    from ...io.frames import read_frame
    from ...io.stored import serialise, write_records
    from ...tape.logbook import join
    from ...tape.notices import Notices
    from ...tape.sea_states import by_sea_state
    from ..logbook_view import as_csv, as_json, describe

    storing = output and output != Path("-")
    if output and storing:
        check_output(output, (*files, log))
    options["columns"] = pairs(options["columns"], "--column") or None

    notices = Notices()
    try:
        distinct = {Path(file).resolve(): file for file in files}.values()
        decimal, order = options["decimal"], options["date_order"]
        tables = [
            read_frame(Path(f), decimal, notices.about(f), date_order=order) for f in distinct
        ]
        for file, table in zip(distinct, tables, strict=True):
            if odd := table.columns.symmetric_difference(tables[0].columns).tolist():
                raise DataError(
                    f"{file} and {files[0]} differ in column {odd[0]!r}. Make them alike."
                )
        joined = join(pd.concat(tables, ignore_index=True), log, notices, **options)
    finally:
        notices.warn(stacklevel=1)
    if (joined.match < 0).all():
        raise DataError(f"No record has an entry in {log}.")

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
