"""shipstat spectrum"""

from pathlib import Path
from typing import Any

import click

from ..batches import batch_options, running
from ..findings import (
    as_grid,
    checked_format,
    inputs_of,
    noting,
    output_options,
    publish,
    table_option,
)
from ..options import duration
from ..plotting import check_plot, plot_option, plot_spectra
from ..reading import unit_option


@click.command("spectrum", short_help="Estimate spectra, their periods and a measured RAO.")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@batch_options
@unit_option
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
    "--input-channel",
    metavar="NAME",
    help="A channel, such as the waves. Gives the other channels' RAOs to it, with coherence.",
)
@table_option("records", "channels", "spectrum", "rao", usual="records")
@plot_option("each channel's mean spectrum")
@output_options
def command(
    files: tuple[str, ...],
    output: Path | None,
    format: str | None,
    only: str | None,
    plot: Path | None,
    **options: Any,
) -> None:
    """Estimate each record's spectrum, and each channel's mean spectrum.

    FILE is anything that shipstat reduce reads. Frequencies are in Hz, and densities are
    one-sided and per Hz. No segment reaches across a gap.

    \b
    Examples:
      shipstat spectrum stress.dat --rate 2.5
      shipstat spectrum logs/*.csv --band 0.02 0.5 --table spectrum -o mean.csv
      shipstat spectrum tank.csv --input-channel wave --table rao -o rao.csv
    """
    from ...tape.spectra import spectrum
    from ..views.spectrum import describe, spectrum_tables

    format = checked_format(output, format, inputs_of(files, options))
    check_plot(plot, inputs_of(files, options), output)
    if only == "rao" and options["input_channel"] is None:
        raise click.UsageError("--table rao needs --input-channel, to which the others respond.")
    with running(files, options, output) as options:
        with noting() as notes:
            found = spectrum(files, **options)
        tables = spectrum_tables(found)
        publish(
            "shipstat-spectra",
            found.settings,
            tables,
            lambda: (
                as_grid(tables[only], every_row=True)
                if only
                else describe(found, every_row=bool(output))
            ),
            notes=notes,
            output=output,
            format=format,
            only=only,
            failures=found.failures,
        )
        if plot:
            plot_spectra(plot, found)
