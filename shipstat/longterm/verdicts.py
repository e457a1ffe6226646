"""The checks that a route must pass to be recommended, and those that withhold its level."""

import dataclasses
import math

import numpy as np

from ..models import Rayleigh
from .memory import days_covered
from .results import POOR_FIT, Route
from .risk import DAY
from .routes import Question
from .service import Service

LEAST_INDEPENDENT_DAYS = 10  # for a design load
ENOUGH_DAYS = 30  # however few are independent: the back-test holds such records
RAYLEIGH_RATIOS = 0.75, 1.3  # of the records' largest ranges to Rayleigh's, that are believable

_LONGEST_WEATHER = 7 * DAY  # a longer correlation is that of the seasons
_ABSURD = 8  # times the largest range recorded
_CANDIDATES = ("storms", "climate", "weather-groups")
_OUTSIDE = "its level lies outside its own interval"


def judged(routes: dict[str, Route], question: Question) -> tuple[dict[str, Route], dict[str, str]]:
    """The routes with their cautions; and what speaks against designing by each candidate."""
    ratio = rayleigh_ratio(question.service)
    own = routes["records"].level or 0
    result, objections = {}, {}
    for name, route in routes.items():
        absurdity = _absurdity(route, question.service)
        failure = absurdity
        if name in _CANDIDATES:
            failure = absurdity or _failure(route, question, ratio, own)
            objections[name] = route.unavailable or (
                failure and f"{failure[0].upper()}{failure[1:]}."
            )
        elif not absurdity and _is_outside(route):
            failure = _OUTSIDE
        caution = "; ".join(filter(None, (failure, route.caution)))
        result[name] = dataclasses.replace(route, caution=caution, withheld=bool(absurdity))
    return result, objections


def independent_days(service: Service, memory: float) -> float:
    """For records whose correlation lasts so many seconds."""
    apart = min(max(memory, DAY), _LONGEST_WEATHER)
    # Calm records tell little of the tail, so they may make up only half of the count.
    alive = service.time[~service.calm], service.duration[~service.calm]
    return min(days_covered(service.time, service.duration, apart), 2 * days_covered(*alive, apart))


def has_enough_days(service: Service, memory: float) -> bool:
    longest = ENOUGH_DAYS / LEAST_INDEPENDENT_DAYS * DAY
    return independent_days(service, min(memory, longest)) >= LEAST_INDEPENDENT_DAYS


def rayleigh_ratio(service: Service) -> float:
    """The median of the records' largest ranges over their most probable ones; or 1."""
    known = ~service.calm & np.isfinite(service.largest) & (service.cycles > 2)
    if not known.any():
        return 1.0
    probable = Rayleigh(mean_square=service.rms[known] ** 2).most_probable_largest(
        service.cycles[known]
    )
    return float(np.median(service.largest[known] / probable))


def _absurdity(route: Route, service: Service) -> str:
    if not route.level:
        return ""
    probable = service.rms_or_zero * np.sqrt(np.log(np.maximum(service.cycles, math.e)))
    largest = max(service.largest_seen or 0, float(probable.max()))
    # In a rougher climate, a ship may well meet far more than she has recorded.
    limit = _ABSURD * max(route.parameters.get("climate_ratio", 1), 1) ** 2
    if route.level <= limit * largest:
        return ""
    return f"its level is absurd, at over {limit:.0f} times the largest range in the records"


def _is_outside(route: Route) -> bool:
    low, high = route.interval or (0, math.inf)
    return bool(route.level) and not low <= (route.level or 0) <= high


def _failure(route: Route, question: Question, ratio: float, records_level: float) -> str:
    if not route.level:
        return ""
    if ratio >= RAYLEIGH_RATIOS[1]:
        return "the records' largest ranges are too large for their rms, so its model does not hold"
    if route.interval is None:
        return "its groups hold too few records to give an interval"
    if _is_outside(route):
        return f"{_OUTSIDE}, because some groups hold too few records"
    if route.name == "weather-groups" and route.interval[1] > _ABSURD * route.level:
        return f"the upper end of its interval is absurd, at over {_ABSURD} times its level"
    if route.fit_p_value is not None and route.fit_p_value < POOR_FIT:
        return f"its distribution does not fit the records (p = {route.fit_p_value:.2g})"
    if question.outlasts_records and route.level < (seen := question.service.largest_seen or 0):
        return f"the largest range recorded, {seen:.4g}, is already above its level"
    if route.name == "weather-groups" and records_level > 1.05 * route.level:
        return f"the records by themselves give {records_level:.3g}, which is above its level"
    return ""
