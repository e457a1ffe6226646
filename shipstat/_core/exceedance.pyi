import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def tails(law: int, groups: _Floats, cut: float, x: _Floats) -> _Floats: ...
def levels(law: int, groups: _Floats, cut: float, chance: _Floats) -> _Floats: ...
