"""MATLAB files of versions 5 to 7, which SciPy reads whole. Version 7.3 is HDF5."""

import math
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .limits import MOST_LOADED_BYTES, check_size
from .table import Notify, Table
from .variables import Variable, leave_out, variable_tables


def matlab_tables(path: Path, notify: Notify) -> list[Table]:
    from scipy.io import loadmat, whosmat

    check_size("The file", path.stat().st_size, MOST_LOADED_BYTES)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            shapes = [shape for _, shape, kind in whosmat(str(path), False) if kind != "sparse"]
        except TypeError:
            shapes = []  # SciPy cannot list a file with an object in it
        check_size("The arrays", 8 * sum(map(math.prod, shapes)), MOST_LOADED_BYTES)
        content = loadmat(str(path), appendmat=False)
    for warning in caught:
        if issubclass(warning.category, UserWarning):
            notify(f"SciPy reports: {str(warning.message).splitlines()[0]}")
    variables = [
        variable
        for name, value in content.items()
        if not name.startswith("__")
        for variable in _variables("", name, value, notify)
    ]
    return variable_tables(variables, "MATLAB", notify)


def _variables(group: str, name: str, value: Any, notify: Notify) -> Iterator[Variable]:
    path = f"{group}/{name}".lstrip("/")
    if type(value) is np.ndarray and value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _variables(path, field, value[field].item(), notify)
    elif type(value) is np.ndarray and value.dtype.kind not in "OVU":
        yield Variable(group, name, value.shape, value.dtype, value.__getitem__)
    else:
        leave_out(path, "it is not a plain array of numbers", notify)
