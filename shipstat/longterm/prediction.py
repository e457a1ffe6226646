"""From a table of records to a design load."""

import dataclasses
import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks
from ..errors import DataError, SettingError, ShipstatWarning
from ..models import Rayleigh
from ..models.arguments import chance
from .distribution import Law
from .groups import FAMILIES, fit_service
from .memory import days_covered, measure_memory
from .results import POOR_FIT, Prediction, Route
from .risk import DAY, seconds_at_sea
from .routes import ROUTES, Question
from .service import Service, read_services
from .weather import Grouping, one_group

_LEAST_INDEPENDENT_DAYS = 10  # for a design load
_TESTED_DAYS = 40  # from which the intervals are known to hold
_TESTED_INDEPENDENT_DAYS = 20  # the fewest that such a span is likely to be measured to have


def predict(
    table: pd.DataFrame,
    *,
    years: float = 20.0,
    days_at_sea: float = 180.0,
    risk: float = 0.01,
    ships: int = 1,
    confidence: float = 0.9,
    law: Law = "normal",
    by: str | None = None,
    probability: Mapping[Any, float] | ArrayLike | None = None,
    every: float | None = None,
    channel: str | Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
    seed: int = 0,
) -> dict[str, Prediction]:
    """Predict each channel's largest range in a lifetime, by every route, with intervals.

    Parameters
    ----------
    table : DataFrame
        From `reduce`, or any table with each record's rms range, count and duration.
        docs/prediction.md lists the columns that are recognised.
    years, days_at_sea : float
        The life, and the days at sea in each of its years.
    risk : float
        The chance that the result is exceeded in that life.
    ships : int
        For a fleet: the risk is then that any of them exceeds it.
    confidence : float
        Of the intervals, from 0.5 to 0.99.
    law, by, probability
        As in `LongTerm.fit_weather_groups`.
    every : float, optional
        Seconds from one record's start to the next, for a table with no clock times.
    channel : str or list of str, optional
        By default, all.
    columns : mapping, optional
        The column for a role, as in ``{"rms": "sqrt_E"}``, where its name does not show it.
    seed : int
        For the intervals' random numbers.

    Returns
    -------
    dict of Prediction
        By channel. A table with no channel column gives one, under "".

    Warns
    -----
    ShipstatWarning
        Once for each entry in each prediction's `warnings`.
    """
    life = _checks.positive("years", years) * seconds_at_sea(days_at_sea)
    life *= _checks.whole("ships", ships)
    risk = float(chance("risk", _checks.finite("risk", risk)))
    if not 0.5 <= _checks.finite("confidence", confidence) <= 0.99:
        raise SettingError(f"`confidence` must be from 0.5 to 0.99, not {confidence:g}.")
    _checks.one_of("law", law, FAMILIES)
    seed = _checks.whole("seed", seed, least=0)

    predictions = {}
    services = read_services(table, channel=channel, columns=columns, by=by, every=every)
    for service in services:
        if probability is not None:
            service.grouping.given_shares(probability)
        grouping, notes = _usable_grouping(service, law, by, probability)
        question = Question(service, life, risk, confidence, law, grouping, probability, seed)
        predictions[service.channel] = _prediction(question, notes)

    if not any(route.level for p in predictions.values() for route in p.routes.values()):
        first = next(iter(predictions.values()))
        raise DataError(f"No route can be used. {first.advice}")
    for name, prediction in predictions.items():
        for text in prediction.warnings:
            text = f"Channel {name!r}: {text}" if len(predictions) > 1 else text
            warnings.warn(text, ShipstatWarning, stacklevel=2)
    return predictions


def _usable_grouping(
    service: Service, law: str, by: str | None, probability: Any
) -> tuple[Grouping, list[str]]:
    """The table's groups, or one if those are unasked for and too thin; and any doubts."""
    if not service.grouping.by:
        return service.grouping, []
    try:
        fit = fit_service(FAMILIES[law], service, service.rms, service.grouping, probability)
    except DataError as error:
        if by is not None or probability is not None:
            return service.grouping, []  # the route gives the reason
        return one_group(len(service)), [f"The records are taken as one group. {error}"]
    return service.grouping, list(fit.doubts(service.rms))


def _prediction(question: Question, notes: list[str]) -> Prediction:
    service = question.service
    routes = {name: question.answer(name) for name in ROUTES}
    memory = measure_memory(service.time, service.rms_or_zero).time
    days = days_covered(service.time, service.duration)
    independent = days_covered(service.time, service.duration, max(memory, DAY))
    # Calm records tell little of the tail, so they may make up only half of the count.
    alive = service.time[~service.calm], service.duration[~service.calm]
    independent = min(independent, 2 * days_covered(*alive, max(memory, DAY)))
    main = routes["weather-groups"]
    curves = (route.long_term for route in routes.values() if route.long_term)
    rate = next((curve.cycle_rate for curve in curves), None) or 0.0

    result = Prediction(
        channel=service.channel,
        unit=service.unit,
        counting=service.counting,
        design=main if main.interval and independent >= _LEAST_INDEPENDENT_DAYS else None,
        advice="",
        routes=routes,
        records=len(service),
        calm_records=int(service.calm.sum()),
        left_out=service.left_out,
        days=days,
        independent_days=independent,
        memory_days=memory / DAY,
        recorded_cycles=float(service.cycles.sum()),
        lifetime_cycles=rate * question.seconds,
        largest_observed=service.largest_seen,
        grouped_by=question.grouping.by,
        warnings=(),
    )
    doubts = (*service.warnings, *notes, *_doubts(result, main, service))
    return dataclasses.replace(result, advice=_advice(result, main), warnings=doubts)


def _advice(result: Prediction, main: Route) -> str:
    if main.unavailable:
        reasons = ", ".join(f"{count} {reason}" for reason, count in result.left_out.items())
        hint = " Reduce noisy records again with a threshold or a band." * ("noisy" in reasons)
        return main.unavailable + f" Records left out: {reasons}.{hint}" * bool(reasons)
    if result.independent_days < _LEAST_INDEPENDENT_DAYS:
        lacking = _LEAST_INDEPENDENT_DAYS - result.independent_days
        return (
            f"Too little data: {math.floor(10 * result.independent_days) / 10:g} independent days, "
            f"where a design load needs {_LEAST_INDEPENDENT_DAYS}. Record at least "
            f"{math.ceil(lacking * max(result.memory_days, 1))} more days at sea; the intervals "
            f"are known to hold from {_TESTED_DAYS} in all."
        )
    if main.interval is None:
        return "The groups are too thin for their uncertainty to be found. Record more."
    groups = (
        f"Its groups come from {result.grouped_by!r}."
        if result.grouped_by
        else "The records are one group, for want of enough logged weather."
    )
    return (
        "Use weather-groups: it allows for worse seas than were recorded, and draws on every "
        f"cycle and not only each record's largest. {groups}"
    )


def _doubts(result: Prediction, main: Route, service: Service) -> Iterator[str]:
    if main.level is None:
        return
    if result.days < _TESTED_DAYS - 0.5 or result.independent_days < _TESTED_INDEPENDENT_DAYS:
        yield (
            f"The records span {result.days:.3g} days, {result.independent_days:.2g} of them "
            f"independent. The intervals are known to hold from {_TESTED_DAYS} days of ordinary "
            "weather; with less they are too narrow, and miss on the low side."
        )
    if main.fit_p_value is not None and main.fit_p_value < POOR_FIT:
        yield (
            f"The law of weather-groups does not fit the rms ranges (p = {main.fit_p_value:.2g}), "
            "and its interval does not allow for that. Try another `law`, or group by weather."
        )
    if (own := result.routes["records"].level) and own > 1.05 * main.level:
        yield (
            f"The records by themselves give {own:.3g}, which is above weather-groups although "
            "they allow for no worse sea. Its law misses their roughest, so it is too low: try "
            "another `law`, and look at those records."
        )
    if result.largest_observed and result.largest_observed > main.level:
        yield (
            f"The largest range observed, {result.largest_observed:g}, is already above the level "
            "of weather-groups. Look at that record for a spike or a slam."
        )
    known = ~service.calm & np.isfinite(service.largest) & (service.cycles > 2)
    if known.any():
        rayleigh = Rayleigh(mean_square=service.rms[known] ** 2)
        ratio = np.median(
            service.largest[known] / rayleigh.most_probable_largest(service.cycles[known])
        )
        if not 0.75 < ratio < 1.3:
            yield (
                f"The records' largest ranges are {ratio:.2g} times what Rayleigh's law gives "
                "for their rms. The rms must be that of the peak-to-trough ranges, not of the "
                "signal or of amplitudes; if it is, the routes built on it do not hold."
            )
    if not service.is_reduced and not 1 < 1 / service.cycle_rate < 60:
        yield (
            f"The table has one cycle in {1 / service.cycle_rate:.2g} s. If that is wrong, name "
            "the duration's unit in its header, as in 'duration [min]'."
        )
