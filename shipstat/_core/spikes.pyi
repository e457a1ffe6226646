from typing import Any

import numpy as np
from numpy.typing import NDArray

def find_spikes(x: NDArray[Any]) -> tuple[NDArray[np.bool_], float]: ...
