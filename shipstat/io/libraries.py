"""Loads the libraries that read binary formats, and turns their failures into ours."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from ..errors import DataError, ShipstatError

_SYSTEM_FAULTS = {errno.EACCES, errno.EPERM, errno.EAGAIN, errno.EBUSY, errno.EIO, errno.EMFILE}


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
    """A library may raise anything on a file, even a Rust panic, which is no Exception.

    It seldom tells a damaged file from a sound one that it cannot read, so neither do we.
    """
    try:
        yield
    except (ShipstatError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise DataError(_explained(error, format, cause)) from None


def _explained(error: BaseException, format: str, cause: str) -> str:
    if isinstance(error, MemoryError):
        return f"There is not enough memory to read this as {format}. Split the file."
    if isinstance(error, NotImplementedError):
        return (
            f"The file uses a part of its format, {format}, that is not read ({cause}). Export it "
            "with plain settings, or as CSV."
        )
    if isinstance(error, OSError) and error.errno in _SYSTEM_FAULTS:
        return (
            f"The system cannot read the file: {os.strerror(error.errno or 0)}. Check its disk and "
            "your right to read it, and close any program that holds it."
        )
    if "encrypt" in cause.lower():
        return "The file is encrypted. Save a copy without encryption."
    return (
        f"Cannot read this as {format} ({cause}). It may be cut short, or of a kind that is not "
        "read. Copy it again, or export it as CSV."
    )
