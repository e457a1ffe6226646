from collections.abc import Iterable
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

class _Moments(TypedDict):
    count: int
    missing: int
    total: float
    squares: float
    smallest: float
    largest: float

def count(
    blocks: Iterable[NDArray[Any]],
    edges: NDArray[np.float64],
    width: float,
    counts: NDArray[np.int64],
) -> _Moments: ...
