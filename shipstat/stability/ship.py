"""A ship and her loading conditions, as the criteria need them. The ship file has the same keys."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from .. import _checks
from ..errors import DataError, SettingError
from .common import Check, at_most, coefficient, optional, set_checked, true_or_false
from .curves import GZCurve

CRITERIA = ("imo-general", "imo-weather", "1957", "watanabe", "turn", "acceleration")
SERVICES = ("ocean", "coasting-1", "coasting-2", "smooth-water")

_POSITIVE = optional(_checks.positive)
_FINITE = optional(_checks.finite)


def _text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise SettingError(f"`{name}` must be text in quotes, not {value!r}.")
    return value


def _angle(most: float) -> Check:
    return optional(at_most(most, " degrees"))


def _some_of(choices: Collection[str]) -> Check:
    def check(name: str, value: Any) -> tuple[str, ...]:
        listed = value if isinstance(value, list | tuple) else [value]
        if not listed:
            raise SettingError(f"`{name}` is empty. Choose from {', '.join(map(repr, choices))}.")
        return tuple(dict.fromkeys(_checks.one_of(name, each, choices) for each in listed))

    return check


def _all_of(kind: type) -> Check:
    def check(name: str, value: Any) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple) or not all(isinstance(v, kind) for v in value):
            raise SettingError(f"`{name}` must be a list of {kind.__name__}.")
        return tuple(value)

    return check


@dataclass(frozen=True, kw_only=True)
class PassengerSpace:
    """A space for rule A: its passengers, its floor in m², and the mean breadth free to them."""

    passengers: float
    area: float
    breadth: float

    def __post_init__(self) -> None:
        positive = _checks.positive
        set_checked(self, passengers=_checks.not_negative, area=positive, breadth=positive)
        if self.passengers >= 7 * self.area:
            raise SettingError(
                f"{self.passengers:g} `passengers` on an `area` of {self.area:g} m² are seven or "
                "more to the square metre, at which the rule has no meaning. Check both."
            )


@dataclass(frozen=True, kw_only=True)
class Condition:
    """A loading condition. A criterion fails if it needs a value that is None.

    Attributes
    ----------
    name : str
    curve : GZCurve
    gm : float
        In metres. Both it and the curve must already allow for free surfaces.
    displacement, draught : float
        Tonnes and metres.
    kg, og : float
        The centre of gravity's height above the keel, or above the waterline. Give one.
    freeboard, waterline_length : float
    block_coefficient : float
    wind_area, wind_arm : float
        The lateral area above water in m², and the height of its centroid above that of the
        lateral area under water.
    roll_period : float
        The natural period in seconds. The IMO criterion uses its own formula instead.
    flooding_angle, deck_edge_angle : float
        The degrees at which openings that cannot be closed, and the deck's edge, go under.
    passenger_spaces : sequence of PassengerSpace
        Empty for a ship with no passengers.
    """

    name: str
    curve: GZCurve
    gm: float
    displacement: float | None = None
    draught: float | None = None
    kg: float | None = None
    og: float | None = None
    freeboard: float | None = None
    waterline_length: float | None = None
    block_coefficient: float | None = None
    wind_area: float | None = None
    wind_arm: float | None = None
    roll_period: float | None = None
    flooding_angle: float | None = None
    deck_edge_angle: float | None = None
    passenger_spaces: Sequence[PassengerSpace] | None = None

    def __post_init__(self) -> None:
        sizes = "displacement draught kg freeboard waterline_length wind_area wind_arm roll_period"
        set_checked(self, **dict.fromkeys(sizes.split(), _POSITIVE))
        set_checked(
            self,
            name=_text,
            gm=_checks.finite,
            og=_FINITE,
            block_coefficient=optional(coefficient),
            flooding_angle=_angle(180),
            deck_edge_angle=_angle(90),
            passenger_spaces=optional(_all_of(PassengerSpace)),
        )
        if not isinstance(self.curve, GZCurve):
            raise SettingError(f"`curve` must be a GZCurve, not {self.curve!r:.60}.")
        if self.kg is not None and self.og is not None:
            raise SettingError("Both `kg` and `og` place the centre of gravity. Give one.")


@dataclass(frozen=True, kw_only=True)
class Ship:
    """What `assess` takes. `shipstat.read_ship` reads one from a file.

    Attributes
    ----------
    name : str
    breadth : float
        Moulded, in metres.
    conditions : sequence of Condition
    criteria : sequence of str
        Of "imo-general", "imo-weather", "1957", "watanabe", "turn" and "acceleration". All by
        default.
    service : sequence of str
        Of "ocean", "coasting-1", "coasting-2" and "smooth-water". Ocean by default.
    bilge_keel_area, sharp_bilges : float, bool
        For the IMO weather criterion: the m² of all bilge and bar keels, or that bilges are sharp.
    water_density : float
        In t/m³.
    rudder_area, turn_speed, turn_coefficient, turn_heel : float
        For the GM in a turn: m², m/s, the hull's K' in s²/m, and the degrees of heel allowed.
    acceleration_limit, acceleration_roll : float
        For the upper limit of GM: the m/s² allowed a quarter of the breadth from the centre line,
        and the degrees of roll. The roll is by default that of the 1957 rule B.
    """

    name: str = ""
    breadth: float
    conditions: Sequence[Condition]
    criteria: Sequence[str] = CRITERIA
    service: Sequence[str] = ("ocean",)
    bilge_keel_area: float | None = None
    sharp_bilges: bool = False
    water_density: float = 1.025
    rudder_area: float | None = None
    turn_speed: float | None = None
    turn_coefficient: float | None = None
    turn_heel: float | None = None
    acceleration_limit: float | None = None
    acceleration_roll: float | None = None

    def __post_init__(self) -> None:
        sizes = "rudder_area turn_speed turn_coefficient acceleration_limit"
        set_checked(self, **dict.fromkeys(sizes.split(), _POSITIVE))
        set_checked(
            self,
            name=_text,
            breadth=_checks.positive,
            conditions=_all_of(Condition),
            criteria=_some_of(CRITERIA),
            service=_some_of(SERVICES),
            bilge_keel_area=optional(_checks.not_negative),
            sharp_bilges=true_or_false,
            water_density=at_most(1.3, " t/m³"),
            turn_heel=_angle(45),
            acceleration_roll=_angle(90),
        )
        if not self.conditions:
            raise SettingError("The ship has no loading condition. Give at least one.")
        names = [condition.name for condition in self.conditions]
        for condition in self.conditions:
            if names.count(condition.name) > 1:
                raise SettingError(f"Two conditions are named {condition.name!r}. Rename one.")
            _check_units(self, condition)


def _check_units(ship: Ship, condition: Condition) -> None:
    """Refuse the slips of unit that would pass a criterion."""
    place, largest = f"Condition {condition.name!r}", condition.curve.gz.max()
    if largest > ship.breadth / 2:
        raise DataError(
            f"{place}: GZ reaches {largest:g}, over half the breadth. Give levers in metres."
        )
    length, draught = condition.waterline_length, condition.draught
    if condition.displacement and draught:
        # With no length given, take one beyond that of any hull.
        box = (length or 25 * ship.breadth) * ship.breadth * draught * ship.water_density
        if condition.displacement > 1.2 * box:
            raise DataError(
                f"{place}: a `displacement` of {condition.displacement:g} is more than a hull of "
                "these dimensions can have. Give tonnes and metres."
            )
