"""Kinds of option that several commands take."""

import re

import click

_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}


def duration(text: str) -> float:
    """Seconds, from a number that may end in s, min, h or d."""
    number, unit, *_ = *re.split(r"(s|min|h|d)\s*$", str(text)), "s"
    try:
        return float(number) * _SECONDS[unit]
    except ValueError:
        raise ValueError(f"{text!r} is not a length of time. Write 1800, 30min or 4h.") from None


def pairs(texts: tuple[str, ...], flag: str) -> dict[str, str]:
    """From NAME=VALUE arguments."""
    if bare := [text for text in texts if "=" not in text]:
        raise click.BadParameter(f"{bare[0]!r} is not written as NAME=VALUE.", param_hint=flag)
    return {name.strip(): value.strip() for name, _, value in (t.partition("=") for t in texts)}


def shares(text: str) -> dict[str, float] | list[float]:
    """From 0.6,0.4 or winter=0.6,summer=0.4."""
    items = tuple(text.split(","))
    if "=" in text:
        return {name: float(value) for name, value in pairs(items, "--probability").items()}
    return [float(item) for item in items]
