"""Rows on their way through a resampler."""

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

FOLLOWS, GAP, UNJUDGED = 0, 1, 2  # how a row stands to the one before


@dataclass(frozen=True)
class Rows:
    """Each field has the rows along its last axis."""

    values: Floats  # by channel
    place: NDArray[Any]  # rising, in steps of the grid
    time: Floats  # by the clock
    link: NDArray[np.int8]
    position: Floats  # of the block that each came in
    is_real: NDArray[np.bool_]  # its samples were read

    def __len__(self) -> int:
        return len(self.place)

    def __getitem__(self, rows: Any) -> Self:
        return type(self)(*(getattr(self, each.name)[..., rows] for each in fields(self)))

    def __add__(self, more: Self) -> Self:
        names = [each.name for each in fields(self)]
        return type(self)(
            *(np.concatenate([getattr(self, n), getattr(more, n)], -1) for n in names)
        )
