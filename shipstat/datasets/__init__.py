"""The tables that the reports publish: `names` lists them, and `load` reads one."""

from .reports import load, names

__all__ = ["load", "names"]
