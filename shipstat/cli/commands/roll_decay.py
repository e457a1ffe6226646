"""shipstat roll-decay"""

from pathlib import Path
from typing import Any

import click

from ..findings import checked_format, deliver, inputs_of, output_options
from ..plotting import check_plot, plot_decay, plot_option
from ..reading import bridge_option, reading_options, unit_option


@click.command("roll-decay", short_help="Find the roll period and damping from a decay test.")
@click.argument("file")
@reading_options
@unit_option
@click.option(
    "--factor", metavar="X", help="A gauge factor, with the new unit if it changes: '12.5 deg'."
)
@click.option(
    "--settings", metavar="SHIP.toml", help="A file of options, as for reduce. Flags overrule it."
)
@click.option("--radians", is_flag=True, help="The samples are radians. Results are in degrees.")
@bridge_option
@click.option(
    "--threshold",
    type=float,
    metavar="DEG",
    help="Half-width of a dead band against noise. [default: from the noise]",
)
@click.option(
    "--amplitude",
    type=float,
    multiple=True,
    metavar="DEG",
    help="Give Bertin's N and the equivalent damping here; repeat for more. "
    "[default: round angles within the test]",
)
@plot_option("the decay and its extinction curve")
@output_options
def command(
    file: str,
    amplitude: tuple[float, ...],
    output: Path | None,
    format: str | None,
    plot: Path | None,
    **options: Any,
) -> None:
    """Find the free decay in a record of roll, and fit its natural period and damping.

    FILE is any recording that shipstat reduce reads. Rest, the push and an offset may be left in.
    a and b give the degrees lost in each half swing of amplitude A, as a*A + b*A^2.

    \b
    Examples:
      shipstat roll-decay test.csv --channel phi --radians
      shipstat roll-decay test.csv --channel roll --amplitude 10 --format json
    """
    from ...tape.decay import roll_decay
    from ..views.decay import render

    inputs = [*inputs_of([file], options)] if output or plot else []
    format = checked_format(output, format, inputs)
    check_plot(plot, inputs, output)
    decay = roll_decay(file, **options)
    settings = {"file": file, **options, "amplitude": amplitude}
    deliver(render(decay, settings, format), output, format)
    if plot:
        plot_decay(plot, decay)
