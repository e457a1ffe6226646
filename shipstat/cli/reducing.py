"""The options of every command that reduces recordings."""

import click

from ..counting.encoding import COUNTINGS
from .batches import batch_options
from .reading import Function, unit_option

_OPTIONS = (
    click.option(
        "--band",
        type=float,
        nargs=2,
        metavar="LO HI",
        help="Keep only this band, in Hz. [default: no filter; count about each record's mean]",
    ),
    click.option(
        "--threshold",
        type=float,
        metavar="X",
        help="Half-width of a dead band against noise, in the signal's unit. [default: 0]",
    ),
    click.option(
        "--count",
        type=click.Choice(COUNTINGS),
        help="Cycles between up-crossings, between down-crossings, or half cycles. [default: up]",
    ),
    click.option(
        "--bin-width",
        type=float,
        metavar="W",
        help="Width of the 16 levels. [default: a power of two to suit each record]",
    ),
    click.option(
        "--slam-band",
        type=float,
        nargs=2,
        metavar="LO HI",
        help="With --slam-mask, add each record's slams and whipping; in Hz.",
    ),
    click.option("--slam-mask", type=float, metavar="X", help="The least range of a slam."),
    click.option("--logbook", metavar="FILE", help="A table that gives each record its weather."),
    unit_option,
)


def reduce_options(function: Function) -> Function:
    """The flags for `reduce`."""
    for option in reversed(_OPTIONS):
        function = option(function)
    return batch_options(function)
