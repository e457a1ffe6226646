"""Numbers that stand for missing data, such as -9999."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..counting.samples import Column, native
from .table import Table, converted


def is_marked(values: NDArray[Any], marks: Sequence[float]) -> NDArray[np.bool_]:
    found = np.zeros(values.shape, bool)
    with np.errstate(all="ignore"):
        for mark in marks:
            if values.dtype.kind != "f":
                found |= values == np.float64(mark)
            else:
                # The mark as this type holds it, give or take a text parser's last digit.
                held = values.dtype.type(mark)
                slack = 1e-15 * abs(float(held)) if np.isfinite(held) else 0
                found |= np.abs(values - held) <= slack
    return found


def with_gaps(table: Table, marks: Sequence[float]) -> Table:
    """The table with NaN in place of each mark."""

    def cleared(c: int, column: Column) -> Column:
        if table.headings[c].kind != "number":
            return column
        # A narrow float must be compared before it is widened.
        narrow = np.float32 if str(column.dtype).lower() in ("float32", ">f4") else None
        values = native(column)
        found = is_marked(values.astype(narrow) if narrow else values, marks)
        return np.where(found, np.nan, values) if found.any() else values

    return converted(table, cleared)
