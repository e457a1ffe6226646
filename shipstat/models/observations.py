"""The data of a fit: measured values, and calm records known only to be below a limit."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import DataError
from . import arguments
from .arguments import Floats

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Observations:
    """Values and limits in rising order along the last axis; a limit precedes an equal value."""

    levels: Floats
    calm: Flags

    @classmethod
    def ordered(cls, levels: Floats, calm: Flags) -> "Observations":
        if not calm.any():
            return cls(np.sort(levels), calm)
        order = np.lexsort((~calm, levels))
        return cls(np.take_along_axis(levels, order, -1), np.take_along_axis(calm, order, -1))

    @classmethod
    def checked(cls, values: ArrayLike, below: ArrayLike | None) -> "Observations":
        measured = column("values", values)
        limits = column("below", () if below is None else below)
        levels = np.concatenate([measured, limits])
        return cls.ordered(levels, np.arange(len(levels)) >= len(measured))

    @property
    def values(self) -> Floats:
        return self.levels[~self.calm]

    def cut(self, level: float) -> "Observations":
        """The same records, with those under the level known only to be below it."""
        return self.ordered(np.maximum(self.levels, level), self.calm | (self.levels < level))


def column(name: str, given: Any) -> Floats:
    array = arguments.real(name, given, DataError)
    if array.ndim != 1:
        raise DataError(
            f"`{name}` has shape {array.shape}. Pass a one-dimensional array, one entry a record."
        )
    bad = np.flatnonzero(~np.isfinite(array))
    if len(bad):
        raise DataError(
            f"`{name}` holds {array[bad[0]]} at position {bad[0]}, and {len(bad)} of its "
            f"{len(array)} entries are missing or infinite. Leave out records that were lost; "
            "give each calm record's upper limit in a fit's `below`."
        )
    return array


def share_up_to(exact: Flags) -> Floats:
    """The share of the population up to each ordered entry, by Kaplan and Meier's product.

    Entries that are not `exact` are upper limits. With none such, the share is i / n.
    """
    kept = 1 - exact / np.arange(1, exact.shape[-1] + 1)
    share = np.ones(exact.shape)
    share[..., :-1] = np.cumprod(kept[..., :0:-1], axis=-1)[..., ::-1]
    return share


def plotting_positions(data: Observations) -> Floats:
    """Herd and Johnson's positions of the measured values: i / (n + 1) if no record is calm."""
    ranks = np.flatnonzero(~data.calm) + 1.0
    return np.cumprod((ranks / (ranks + 1))[::-1])[::-1]
