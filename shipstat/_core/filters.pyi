from typing import Any

import numpy as np
from numpy.typing import NDArray

def causal_state(channels: int, sections: int) -> NDArray[np.float64]: ...
def causal(
    signals: list[NDArray[Any]], sos: NDArray[np.float64], state: NDArray[np.float64]
) -> NDArray[np.float64]: ...
def zero_phase(
    signals: list[NDArray[Any]], sos: NDArray[np.float64], pad: int
) -> NDArray[np.float64]: ...
