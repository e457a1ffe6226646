from typing import Any

import numpy as np
from numpy.typing import NDArray

def reads_in_place(x: object) -> bool: ...

class Encoder:
    def __init__(self, zero: float, threshold: float, counting: int) -> None: ...
    def feed(self, x: NDArray[Any]) -> NDArray[np.float64]: ...
