"""shipstat spectrum"""

import sys
from pathlib import Path
from typing import Any

import click

from ..options import duration
from ..reading import tape_options
from ..terminal import printable, say


@click.command("spectrum", short_help="Estimate spectra, their periods and a measured RAO.")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@tape_options
@click.option(
    "--segment",
    type=duration,
    help="Its inverse is the step in frequency. [default: an eighth of a record]",
)
@click.option(
    "--method", type=click.Choice(["welch", "correlogram"]), default="welch", show_default=True
)
@click.option(
    "--band", type=float, nargs=2, metavar="LO HI", help="Keep only these frequencies, in Hz."
)
@click.option(
    "--input",
    "input_channel",
    metavar="NAME",
    help="A channel, such as the waves. Gives the other channels' RAOs to it, with coherence.",
)
@click.option("-o", "--output", type=click.Path(path_type=Path), metavar="OUT", help="Write here.")
@click.option(
    "--format",
    type=click.Choice(["table", "csv", "json"]),
    help="json gives everything, and csv one table in full. [default: OUT's ending, or table]",
)
@click.option(
    "--table",
    type=click.Choice(["records", "spectrum", "rao"]),
    help="For csv: each record's parameters, the mean spectra or the RAOs. [default: records]",
)
def command(
    files: tuple[str, ...],
    output: Path | None,
    format: str | None,
    table: str | None,
    **options: Any,
) -> None:
    """Estimate each record's spectrum, and each channel's mean spectrum.

    FILE is anything that shipstat reduce reads. Frequencies are in Hz, and densities are
    one-sided and per Hz. No segment reaches across a gap.

    \b
    Examples:
      shipstat spectrum stress.dat --rate 2.5
      shipstat spectrum logs/*.csv --band 0.02 0.5 --table spectrum -o mean.csv
      shipstat spectrum tank.csv --input wave --channel roll --table rao -o rao.csv
    """
    from ...io.atomic import check_output, write_atomically
    from ...io.stored import format_for
    from ...tape.ship import files_in_settings
    from ...tape.sources import input_files
    from ...tape.spectra import spectrum
    from ..spectrum_view import as_csv, as_json, describe

    output = None if output == Path("-") else output
    if output:
        check_output(output, [*input_files(files), *files_in_settings(options)])
    format = format or (format_for(output) if output else "csv" if table else "table")
    if table and format != "csv":
        raise click.UsageError(f"--table chooses what csv holds, but the format is {format}.")
    if table == "rao" and options["input_channel"] is None:
        raise click.UsageError("--table rao needs --input, the channel that the others respond to.")
    result = spectrum(files, **options)

    if format == "table":
        text = describe(result, every_row=bool(output)) + "\n"
    elif format == "json":
        text = as_json(result) + "\n"
    else:
        text = as_csv(result, table or "records")
    # Excel needs the mark to recognise UTF-8.
    mark = "\N{BYTE ORDER MARK}" * bool(output and format == "csv" and not text.isascii())
    data = (mark + text).encode(errors="backslashreplace")
    if output:
        write_atomically(output, data)
        click.echo(printable(f"Wrote the spectra to {output}."), err=True)
    elif format == "table":
        say(text.rstrip("\n"))
    else:
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
