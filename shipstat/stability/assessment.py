"""Holds each loading condition of a ship to the criteria."""

from ..errors import DataError, SettingError
from . import imo, rules
from .common import warn
from .ship import Condition, Ship
from .verdicts import Assessment, Verdict

_SETS = {
    "imo-general": imo.general,
    "imo-weather": imo.weather,
    "1957": rules.rules_1957,
    "watanabe": rules.watanabe,
    "turn": rules.turn,
    "acceleration": rules.acceleration,
}


def assess(ship: Ship) -> Assessment:
    """Check every loading condition, in every service area, against the ship's `criteria`.

    This is no approved loading instrument. A criterion that cannot be worked out, for a missing
    value or a table that ends too early, fails and gives its reason.

    Examples
    --------
    >>> from shipstat.stability import GZCurve
    >>> curve = GZCurve([0, 10, 20, 30, 40, 50], [0, 0.07, 0.15, 0.19, 0.18, 0.1])
    >>> loaded = Condition(name="loaded", curve=curve, gm=0.4, flooding_angle=45)
    >>> result = assess(Ship(breadth=8, conditions=[loaded], criteria=["imo-general"]))
    >>> result.passed, [c.name for c in result.verdicts["loaded"].criteria if not c.passed]
    (False, ['area to 40°', 'GZ at 30° or more'])
    """
    if not isinstance(ship, Ship):
        raise SettingError(f"`ship` must be a Ship, not {ship!r:.60}. read_ship reads a file.")
    verdicts, notes = {}, []
    for condition in ship.conditions:
        lines = tuple(line for name in ship.criteria for line in _SETS[name](ship, condition))
        if not lines:
            raise DataError("None of the `criteria` applies in smooth water. Add another set.")
        verdicts[condition.name] = Verdict(condition, lines)
        doubts = [*_doubts(ship, condition), *(text for line in lines for text in line.warnings)]
        notes += [f"Condition {condition.name!r}: {text}" for text in dict.fromkeys(doubts)]
    for note in notes:
        warn(note)
    return Assessment(ship, verdicts, tuple(notes))


def _doubts(ship: Ship, condition: Condition) -> list[str]:
    """Values that are given twice over, and disagree."""
    notes, curve, gm = [], condition.curve, condition.gm
    if gm > 0 > curve.gz[curve.heel > 0][0] - curve(0):
        raise DataError(
            f"Condition {condition.name!r}: `gm` is {gm:g} m, but GZ falls from upright, as it "
            "does with a negative GM. Check both, and that a righting lever is positive."
        )
    if abs(curve.gm - gm) > max(0.05, 0.15 * abs(gm)):
        notes.append(
            f"`gm` is {gm:g} m, but the GZ table starts as for {curve.gm:.2f} m. Check that they "
            "are of the same condition."
        )
    length, draught = condition.waterline_length, condition.draught
    if length and draught and condition.displacement and condition.block_coefficient:
        implied = condition.displacement / (ship.water_density * length * ship.breadth * draught)
        if abs(implied / condition.block_coefficient - 1) > 0.15:
            notes.append(
                f"`block_coefficient` is {condition.block_coefficient:g}, but the displacement and "
                f"the dimensions give {implied:.2f}. Check them."
            )
    return notes
