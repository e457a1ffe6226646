"""Many maximum-likelihood fits at once, for bootstraps. This module is internal."""

from dataclasses import fields
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import ArrayLike

from .._core import fitting as kernel
from ..errors import DataError
from .arguments import Floats


class Fittable(Protocol):
    """A dataclass of parameters, whose fit the kernel knows by a name."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    _kernel: ClassVar[str]


def fit_rows(
    family: type[Fittable], values: ArrayLike, censored: ArrayLike | None = None
) -> Floats:
    """Fit a family to each row by maximum likelihood.

    Parameters
    ----------
    family : type
        `Normal`, `LogNormal`, `Rayleigh`, `Weibull`, `Gumbel` or `GEV`.
    values : array_like, shape (rows, n)
        NaN entries are absent, so rows may differ in size.
    censored : array_like of bool, shape (rows, n), optional
        True where the entry is an upper limit and not a value.

    Returns
    -------
    ndarray, shape (rows, k)
        The parameters in the order of the family's fields. A row is NaN, with no warning, if it
        has under two distinct values (three for the GEV), an infinite entry, an entry of zero or
        less in a family of positive values, or no maximum. The GEV's maximum is the local one
        reached from the Gumbel fit, with a shape between -0.99 and 10.

    Examples
    --------
    >>> from shipstat import Normal
    >>> fit_rows(Normal, [[1.0, 3.0, np.nan], [2.0, 2.0, 2.0]]).tolist()
    [[2.0, 1.0], [nan, nan]]
    """
    rows = np.ascontiguousarray(values, dtype=np.float64)
    flags = None if censored is None else np.ascontiguousarray(censored, dtype=np.bool_)
    if rows.ndim != 2 or (flags is not None and flags.shape != rows.shape):
        raise DataError("`values` must have two dimensions, and `censored` the same shape.")
    out = np.empty((len(rows), len(fields(family))))
    kernel.fit_rows(family._kernel, rows, None if flags is None else flags.view(np.uint8), out)
    return out
