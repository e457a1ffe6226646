"""Options that are a number with its unit."""

import re
from typing import TYPE_CHECKING

import click

from ..errors import SettingError

if TYPE_CHECKING:
    from ..loads.quantity import Quantity


def quantity(_: click.Context, option: click.Parameter, text: str | None) -> "Quantity | None":
    """The callback of an option whose metavar is an example, such as 40mm."""
    from ..loads.quantity import Quantity

    if text is None:
        return None
    cause = f"{text!r} is not a number with its unit."
    if parts := re.fullmatch(
        r"\s*((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*([^\W\deE].*?)\s*", text
    ):
        try:
            return Quantity(float(parts[1]), parts[2])
        except SettingError as error:
            cause = str(error)
    raise click.BadParameter(f"{cause} Write it like {option.metavar}.")
