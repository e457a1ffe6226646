"""Writes a file whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from ..errors import SettingError

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def check_output(path: Path, inputs: Iterable[str | os.PathLike[str]] = ()) -> None:
    """Refuse an output that cannot be written, or that is one of the inputs under any name."""
    if path.is_dir():
        raise SettingError(f"The output {path} is a folder. Name a file in it.")
    if not path.parent.is_dir():
        raise SettingError(f"The output's folder, {path.parent}, does not exist. Make it first.")
    if path.is_file() and any(os.path.isfile(i) and path.samefile(i) for i in inputs):  # noqa: PTH113
        raise SettingError(f"The output {path} is also an input. Choose another name.")
    if path.exists() and not os.access(path, os.W_OK):
        raise SettingError(f"The output {path} is read-only. Choose another name.")
    if not _is_device(path) and not os.access(path.resolve().parent, os.W_OK):
        folder = path.resolve().parent if path.is_symlink() else path.parent
        raise SettingError(f"The output's folder, {folder}, is read-only. Choose another.")


def write_atomically(path: Path, *pieces: bytes) -> None:
    """Replace the file in one step, so that a failure leaves what was there."""
    try:
        if _is_device(path):
            with path.open("wb") as device:
                device.writelines(pieces)
        else:
            _replace(path.resolve(), pieces)
    except BrokenPipeError:
        raise  # the reader has had enough
    except OSError as error:
        message = f"Cannot write {path}: {error.strerror or error}."
        if not _is_device(path):
            remedy = "Free some space, or write" if error.errno in NO_ROOM else "Write"
            message += f" Any earlier file of that name is unchanged. {remedy} to another folder."
        raise type(error)(message) from None


def _is_device(path: Path) -> bool:
    """Or a pipe. Neither may be replaced."""
    return path.exists() and not path.is_file()


def _replace(target: Path, pieces: Iterable[bytes]) -> None:
    draft = target.with_name(f".shipstat-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
