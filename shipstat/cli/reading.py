"""The options of every command that reads recordings."""

from collections.abc import Callable

import click

from .options import duration

Function = Callable[..., None]

_READING_OPTIONS = (
    click.option(
        "--rate", type=float, metavar="HZ", help="Samples a second, if the file does not tell."
    ),
    click.option(
        "--channel",
        multiple=True,
        callback=lambda _, __, names: names or None,
        metavar="NAME",
        help="A column to read; repeat for more. With no header they are 1, 2, ... [default: all]",
    ),
    click.option("--time-column", metavar="NAME", help="The time column, if it is not recognised."),
    click.option(
        "--decimal",
        type=click.Choice([".", ","]),
        help="The decimal mark, if the file is ambiguous.",
    ),
    click.option(
        "--date-order",
        type=click.Choice(["dmy", "mdy", "ymd"]),
        help="The order of day, month and year, if the dates are ambiguous.",
    ),
    click.option(
        "--missing",
        type=float,
        multiple=True,
        metavar="X",
        help="A value that stands for missing data, such as -9999; repeat for more.",
    ),
    click.option(
        "--raw-type",
        metavar="TYPE",
        help="Read bare interleaved samples: int16, float32, ...; int16be is big-endian.",
    ),
    click.option("--raw-channels", type=int, metavar="N", help="The channels in a raw file."),
)


_TAPE_OPTIONS = (
    click.option(
        "--record",
        type=duration,
        default="30min",
        show_default=True,
        help="The length of a record: seconds, or a number with s, min, h or d.",
    ),
)


def reading_options(function: Function) -> Function:
    """The flags for `checked_reading`."""
    for option in reversed(_READING_OPTIONS):
        function = option(function)
    return function


def tape_options(function: Function) -> Function:
    """The flags for `TapeOptions`, which include those for reading."""
    for option in reversed(_TAPE_OPTIONS):
        function = option(function)
    return reading_options(function)
