"""The results of an assessment."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from ..errors import DataError
from .balance import WindBalance
from .ship import Condition, Ship


@dataclass(frozen=True, kw_only=True)
class Criterion:
    """One line of an assessment.

    Attributes
    ----------
    standard, name : str
        The set that it belongs to, as in `Ship.criteria`; and what is measured.
    service : str
        The service area, or empty if it does not depend on one.
    relation : {">=", ">", "<="}
        How `actual` must stand to `required`.
    required, actual : float
        In `unit`. NaN if they could not be found.
    reason : str
        Why it fails, where the figures do not show that.
    values : dict of float
        The intermediate values.
    balance : WindBalance or None
        The levers, and the limits of areas a and b.
    critical_wind : float or None
        The steady wind in m/s at which it would just be met, with the same roll.
    warnings : tuple of str
    rows_wanted : tuple of float
        If the GZ table is too coarse to settle it, the angles at which more rows would.
    """

    standard: str
    name: str
    service: str = ""
    unit: str = ""
    relation: Literal[">=", ">", "<="] = ">="
    required: float = math.nan
    actual: float = math.nan
    reason: str = ""
    values: dict[str, float] = field(default_factory=dict)
    balance: WindBalance | None = None
    critical_wind: float | None = None
    warnings: tuple[str, ...] = ()
    rows_wanted: tuple[float, ...] = ()

    def __eq__(self, other: object) -> bool:
        # From Python 3.13 on, a dataclass's own test finds that a NaN differs from itself.
        return vars(self) == vars(other) if isinstance(other, Criterion) else NotImplemented

    @property
    def margin(self) -> float:
        """What there is to spare, in `unit`. It is negative for a shortfall."""
        return self.required - self.actual if self.relation == "<=" else self.actual - self.required

    @property
    def passed(self) -> bool:
        if self.reason or not math.isfinite(self.margin):
            return False
        return self.margin > 0 if self.relation == ">" else self.margin >= 0


@dataclass(frozen=True, eq=False)
class Verdict:
    """A loading condition, and its criteria."""

    condition: Condition
    criteria: tuple[Criterion, ...]

    @property
    def passed(self) -> bool:
        return bool(self.criteria) and all(criterion.passed for criterion in self.criteria)


@dataclass(frozen=True, eq=False)
class Assessment:
    """What `assess` returns: a `Verdict` for each condition, by its name."""

    ship: Ship = field(repr=False)
    verdicts: dict[str, Verdict]
    warnings: tuple[str, ...]

    @property
    def passed(self) -> bool:
        return bool(self.verdicts) and all(verdict.passed for verdict in self.verdicts.values())

    def __bool__(self) -> bool:
        """So that ``if assess(ship)`` cannot pass a ship that fails."""
        return self.passed


Found = dict[str, Any]


def judged(work: Callable[[Found], object], **line: Any) -> Criterion:
    """A line with the fields that `work` fills in. If it cannot finish, the line fails with why."""
    found: Found = {}
    try:
        work(found)
    except DataError as error:
        found["reason"] = str(error)
    except ArithmeticError:
        found["reason"] = "A value is too large or too small to work with. Check the units."
    return replace(Criterion(**line), **found)


def needed(source: Ship | Condition, *names: str) -> list[Any]:
    if missing := [f"`{name}`" for name in names if getattr(source, name) is None]:
        owner = "ship" if isinstance(source, Ship) else "condition"
        raise DataError(
            f"The {owner} has no {' or '.join(missing)}. Give it, or leave this set out of "
            "`criteria`."
        )
    return [getattr(source, name) for name in names]


def positive_gm(condition: Condition) -> float:
    if condition.gm <= 0:
        raise DataError(f"GM is {condition.gm:g} m, so the ship is not stable upright.")
    return condition.gm


def gravity_height(condition: Condition) -> tuple[float, float]:
    """OG, and the draught."""
    (draught,) = needed(condition, "draught")
    og = condition.og if condition.og is not None else needed(condition, "kg")[0] - draught
    if og <= -draught:
        raise DataError("The centre of gravity lies below the keel. Check `og`.")
    return og, draught
