"""NumPy's .npz archives. Each array is unpacked to a temporary file, and read from there."""

import zipfile
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .limits import MOST_UNPACKED_BYTES, check_columns, check_size
from .streams import temporary_copy
from .table import Notify, Table
from .variables import Variable, fields_of, leave_out, variable_tables


def npz_tables(path: Path, stack: ExitStack, notify: Notify) -> list[Table]:
    variables = []
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        check_columns(len(members))
        check_size("The arrays", sum(member.file_size for member in members), MOST_UNPACKED_BYTES)
        for member in members:
            name = member.filename.removesuffix(".npy")
            with archive.open(member) as file:
                if b"'|O'" in file.read(1 << 12).partition(b"}")[0]:
                    leave_out(name, "it holds pickled objects, which are never loaded", notify)
                    continue
                file.seek(0)
                copy = temporary_copy(file, stack)
            array = np.load(copy, mmap_mode="r", allow_pickle=False)
            variables += fields_of(
                Variable("", name, array.shape, array.dtype, partial(_read, copy))
            )
    return variable_tables(variables, "a NumPy archive", notify)


def _read(path: Path, index: Any) -> Any:
    return np.array(np.load(path, mmap_mode="r", allow_pickle=False)[index])
