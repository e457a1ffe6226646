import numpy as np
from numpy.typing import NDArray

def fit_rows(
    name: str,
    values: NDArray[np.float64],
    censored: NDArray[np.uint8] | None,
    out: NDArray[np.float64],
) -> None: ...
