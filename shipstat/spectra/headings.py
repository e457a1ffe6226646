"""Headings on a circle: 0 is head seas, and 180 following seas."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import DataError
from ..models.arguments import Floats, finite

_WIDEST_STEP = 90.0  # degrees; nothing is known across a wider gap
_SAME = 0.1  # degrees, which allows for radians to three decimals


def on_circle(heading: Floats) -> Floats:
    """From 0 up to 360, and whole where only rounding says otherwise."""
    whole = np.round(heading)
    return np.asarray(np.where(np.abs(heading - whole) < _SAME, whole, heading) % 360)


def checked_headings(heading: ArrayLike, sizes: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """An RAO's distinct headings in order, and their columns. 360 may repeat 0."""
    given = finite("heading", heading).ravel()
    headings, columns, places = np.unique(on_circle(given), return_index=True, return_inverse=True)
    differs = np.abs(sizes - sizes[:, columns[places]]).max(axis=0) > 0.01 * sizes.max()
    if differs.any():
        raise DataError(
            f"The heading {given[differs][0]:g}° is given twice, with different amplitudes. "
            "Keep one."
        )
    if len(headings) > 2 and 3 < np.ptp(given) < 6.3:
        raise DataError(
            f"The headings span only {np.ptp(given):.3g}°, so they look like radians, not degrees."
        )
    return headings, columns


def around(headings: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """The headings that these stand for, in order, and the position of each among these."""
    one_side = (headings <= 180).all() or (headings[headings > 0] >= 180).all()
    circle = np.append(headings, -headings % 360) if one_side else headings
    circle, places = np.unique(circle, return_index=True)
    return circle, places % len(headings)


def interpolation_weights(known: Floats, wanted: Floats) -> Floats:
    """The weights, wanted × known, that interpolate around the circle."""
    circle, columns = around(known)
    circle = np.concatenate([circle[-1:] - 360, circle, circle[:1] + 360])
    columns = np.concatenate([columns[-1:], columns, columns[:1]])
    wanted = wanted % 360 % 360  # once leaves 360 for a tiny negative
    left = np.searchsorted(circle, wanted, "right") - 1
    past, step = wanted - circle[left], np.diff(circle)[left]
    unknown = (step > _WIDEST_STEP + _SAME) & (past > _SAME) & (step - past > _SAME)
    if unknown.any():
        listed = ", ".join(f"{heading:g}" for heading in known)
        raise DataError(
            f"The RAO has the headings {listed}° (0 is head seas), which do not cover "
            f"{wanted[unknown][0]:g}°. Add headings, or choose a `heading` among these, with no "
            "`spreading`."
        )
    weights = np.zeros((len(wanted), len(known)))
    rows = np.arange(len(wanted))
    weights[rows, columns[left]] += 1 - past / step
    weights[rows, columns[left + 1]] += past / step
    return weights
