"""Loads the libraries that read binary formats, and turns their failures into ours."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from ..errors import DataError, ShipstatError


def optional(module: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise DataError(
            f"Reading this format needs {module.partition('.')[0]}. Install shipstat's {extra} "
            f"extra: pip install 'shipstat[{extra}]'"
        ) from None


@contextmanager
def reporting_damage(format: str) -> Iterator[None]:
    """A library may raise anything on a damaged file, even a Rust panic, which is no Exception."""
    try:
        yield
    except (ShipstatError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise DataError(
            f"Cannot read this as {format} ({cause}). If it is damaged or cut short, copy or "
            "export it again."
        ) from None
