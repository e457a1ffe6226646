"""Names the records and the logbook rows that a notice is about."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...longterm.columns import Columns

_MOST_LISTED = 8


def record_names(records: Columns) -> pd.DataFrame:
    """Each row's source and number, or its place in a table that numbers none."""
    table = records.table
    numbered = "record" in table and table["record"].dtype.kind in "iu"
    numbers = table["record"].to_numpy() if numbered else np.arange(1, len(table) + 1)
    return pd.DataFrame({"source": records.text("source"), "record": numbers})


def unmatched(records: Columns, match: NDArray[np.intp]) -> str:
    names = record_names(records)
    lost = names[match < 0].drop_duplicates()
    places = [
        spans(rows["record"]) + f" of {source}" * bool(source)
        for source, rows in lost.groupby("source", sort=False)
    ]
    return (
        f"{len(lost):,} of {len(names.drop_duplicates()):,} records have no logbook entry: "
        f"{_listed(places, '; ')}."
    )


def spans(numbers: Iterable[int]) -> str:
    """As in 1-4, 7."""
    ordered = np.unique(list(numbers))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    return _listed([f"{run[0]}" + f"-{run[-1]}" * (len(run) > 1) for run in runs], ", ")


def _listed(items: list[str], separator: str) -> str:
    return separator.join(items[:_MOST_LISTED]) + " and more" * (len(items) > _MOST_LISTED)
