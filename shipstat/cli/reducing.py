"""The options of every command that reduces recordings."""

import click

from ..counting.encoding import COUNTINGS
from .reading import Function, source_options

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
    click.option(
        "--workers", type=int, default=1, show_default=True, metavar="N", help="Cores to use here."
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run the files on this Dask cluster."),
)


def reduce_options(function: Function) -> Function:
    """The flags for `reduce`, with --scheduler in place of its executor."""
    for option in reversed(_OPTIONS):
        function = option(function)
    return source_options(function)
