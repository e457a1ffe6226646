from typing import Any

import numpy as np
from numpy.typing import NDArray

class Counter:
    def __init__(self, residue: int) -> None: ...
    def feed(self, x: NDArray[Any], finish: bool) -> NDArray[np.float64]: ...
