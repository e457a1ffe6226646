"""Writes a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from ..errors import SettingError


def check_output(path: Path, inputs: Iterable[str | os.PathLike[str]] = ()) -> None:
    """Refuse an output that cannot be written, or that is one of the inputs under any name."""
    if path.is_dir():
        raise SettingError(f"The output {path} is a folder. Name a file in it.")
    if not path.parent.is_dir():
        raise SettingError(f"The output's folder, {path.parent}, does not exist. Make it first.")
    if path.is_file() and any(os.path.isfile(i) and path.samefile(i) for i in inputs):  # noqa: PTH113
        raise SettingError(f"The output {path} is also an input. Choose another name.")


def write_atomically(path: Path, data: bytes) -> None:
    """Replace the file in one step, so that a failure leaves what was there."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a pipe or a device, which must not be replaced
        else:
            _replace(path.resolve(), data)
    except OSError as error:
        raise type(error)(
            f"Cannot write {path}: {error.strerror or error}. Any earlier file of that name is "
            "unchanged. Free some space, or write to another folder."
        ) from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".shipstat-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
