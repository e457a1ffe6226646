"""Tells the unit of a column of angles from its heading."""

import re

from ..table import Heading

_UNITS = {"degrees": r"deg\.?|degs|degrees?|°|º|grader|degrés?", "radians": r"rads?|radians?"}


def angle_unit(heading: Heading) -> str | None:
    """Degrees or radians, by the unit or else by the name's last word, as in roll_deg."""
    word = heading.unit or re.split(r"[\s_]+", heading.name)[-1]
    return next((u for u, pattern in _UNITS.items() if re.fullmatch(pattern, word, re.I)), None)
