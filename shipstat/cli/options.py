"""Kinds of option that several commands take."""

import re

_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}


def duration(text: str) -> float:
    """Seconds, from a number that may end in s, min, h or d."""
    number, unit, *_ = *re.split(r"(s|min|h|d)\s*$", str(text)), "s"
    try:
        return float(number) * _SECONDS[unit]
    except ValueError:
        raise ValueError(f"{text!r} is not a length of time. Write 1800, 30min or 4h.") from None
