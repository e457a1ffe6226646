"""shipstat fatigue"""

import re
import sys
import warnings
from pathlib import Path
from typing import Any

import click

from ...counting.rainflow import RESIDUES
from ...errors import SettingError, ShipstatWarning
from ..reading import tape_options
from ..terminal import printable, say

_FORMATS = ("table", "csv", "json")


def _quantity(_: click.Context, option: click.Parameter, text: str | None) -> Any:
    from ...loads.quantity import Quantity

    if text is None:
        return None
    if parts := re.fullmatch(r"\s*([\d.]+(?:[eE][+-]?\d+)?)\s*([^\W\deE].*?)\s*", text):
        try:
            return Quantity(float(parts[1]), parts[2])
        except ValueError:
            pass
    raise click.BadParameter(
        f"{text!r} is not a number with a known unit. Write it like {option.metavar}."
    )


def _curve(text: str) -> Any:
    from ...loads.sn_curves import SNCurve

    if "," not in text:
        return SNCurve.dnv(text)
    try:
        numbers = [float(part) for part in text.split(",")]
    except ValueError:
        numbers = []
    if len(numbers) not in (2, 4):
        raise SettingError(
            f"`curve` is {text!r}. Write your own as SLOPE,LOG_A or SLOPE,LOG_A,SLOPE2,KNEE for "
            "ranges in MPa, as in 3,12.164,5,1e7."
        )
    slope, log_a, *second = numbers
    if slope > log_a:
        raise SettingError(f"`curve` is {text!r}, but the slope comes first, as in 3,12.164.")
    if not second:
        return SNCurve(slope, log_a, unit="MPa")
    if second[1] < 1000:
        raise SettingError(f"`curve` must end in the cycles at the knee, such as 1e7: {text!r}.")
    return SNCurve(slope, log_a, unit="MPa", second_slope=second[0], knee_cycles=second[1])


@click.command("fatigue", short_help="Sum the fatigue damage of stress recordings.")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option(
    "--curve",
    required=True,
    metavar="CURVE",
    help="A curve in air from DNV-RP-C203 (2016): B1 B2 C C1 C2 D E F F1 F3 G W1 W2 W3. Or your "
    "own, for MPa: SLOPE,LOG_A or SLOPE,LOG_A,SLOPE2,KNEE, as in 3,12.164,5,1e7.",
)
@click.option("--unit", metavar="UNIT", help="MPa, kpsi, microstrain, ... if the header has none.")
@click.option("--modulus", callback=_quantity, metavar="206GPa", help="Young's, for strain.")
@click.option("--scf", default=1.0, show_default=True, help="The stress concentration factor.")
@click.option(
    "--thickness", callback=_quantity, metavar="40mm", help="Of the plate, for a DNV curve."
)
@click.option(
    "--cutoff",
    type=float,
    metavar="HZ",
    help="Where the wave band ends and whipping begins. [default: 0.33]",
)
@click.option(
    "--span",
    type=click.Choice(["records", "files", "gaps"]),
    default="files",
    show_default=True,
    help="What a cycle may span: a file's records; also files that follow each other by their "
    "clocks, or have none; or also gaps and pauses.",
)
@click.option(
    "--residue",
    type=click.Choice(RESIDUES),
    default="half",
    show_default=True,
    help="Ranges that never close: half cycles, closed by repeating the history, or dropped.",
)
@click.option(
    "--days-at-sea",
    default=365.25,
    show_default=True,
    help="For the life: the days of each year that are like those recorded.",
)
@tape_options
@click.option("-o", "--output", type=click.Path(path_type=Path), metavar="OUT", help="Write here.")
@click.option(
    "--format",
    type=click.Choice(_FORMATS),
    help="csv gives the records; json also the totals and the spectrum of ranges. "
    "[default: OUT's ending, or table]",
)
def command(files: tuple[str, ...], output: Path | None, format: Any, **settings: Any) -> None:
    """Count rainflow cycles, and give each channel's damage, life and share of whipping.

    FILE is anything that shipstat reduce reads. Name the files in order of time.

    \b
    Examples:
      shipstat fatigue stress.dat --rate 2.5 --unit MPa --curve D
      shipstat fatigue logs/ --channel port --modulus 206GPa --curve F --scf 1.3 -o damage.json
    """
    from ...io.atomic import check_output, write_atomically
    from ...tape.fatigue import fatigue
    from ...tape.ship import files_in_settings
    from ...tape.sources import input_files
    from ..fatigue_view import as_csv, as_json, describe

    output = None if output == Path("-") else output
    if output:
        check_output(output, [*input_files(files), *files_in_settings(settings)])
    format = format or (output.suffix.lower().lstrip(".") if output else "table")
    if format not in _FORMATS:
        raise SettingError("End the name of `output` in .csv or .json, or give `format`.")
    with warnings.catch_warnings(record=True, action="always", category=ShipstatWarning) as caught:
        found = fatigue(files, **{**settings, "curve": _curve(settings["curve"])})
    for warning in caught:
        warnings.warn(warning.message, stacklevel=1)

    if format == "table":
        text = describe(found, every_row=bool(output))
        if not output:
            say(text)
            return
        data = f"{text}\n".encode(errors="backslashreplace")
    elif format == "json":
        data = f"{as_json(found, [str(each.message) for each in caught])}\n".encode()
    else:
        data = as_csv(found, marked=bool(output))
    if output:
        write_atomically(output, data)
        click.echo(printable(f"Wrote the damage to {output}."), err=True)
    else:
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
