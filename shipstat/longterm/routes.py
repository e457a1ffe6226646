"""The reports' routes from one channel's records to a lifetime level, each with its interval."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core import exceedance as kernel
from ..errors import DataError
from ..models import GEV, Gumbel, LogNormal, Normal
from ..models.arguments import Floats
from .bootstrap import LevelOf, Spread, bootstrap_fit, bootstrap_records
from .curves import LAWS, mixed_level
from .distribution import LongTerm, of_groups, of_records
from .groups import FAMILIES, GroupFit, fit_service, model_of
from .results import Route
from .risk import over_many
from .service import Service
from .weather import Grouping, one_group
from .worst_sea import worst_sea_range

ROUTES = ("weather-groups", "records", "worst-sea", "normal-maxima", "gumbel-maxima", "gev-maxima")

_WORST_SEA = 4 * 3600.0  # seconds, as in SSC-153
_LEAST_FOR_A_SHAPE = 20  # records
_NO_WORSE_SEA = "assumes no worse sea than was recorded"


@dataclass(frozen=True, eq=False)
class Question:
    """What range do the ships exceed, in so many seconds at sea, with this risk?"""

    service: Service
    seconds: float
    risk: float
    confidence: float
    law: str
    grouping: Grouping
    probability: Any
    seed: int

    def answer(self, name: str) -> Route:
        rng = np.random.default_rng([self.seed, ROUTES.index(name)])
        try:
            if name.endswith("maxima"):
                return self._maxima(name, rng)
            if name == "weather-groups":
                return self._groups(name, rng)
            return self._records(name, rng) if name == "records" else self._worst_sea(name, rng)
        except DataError as error:
            return Route(name, unavailable=str(error))

    def _groups(self, name: str, rng: np.random.Generator) -> Route:
        service = self.service
        fit = fit_service(FAMILIES[self.law], service, service.rms, self.grouping, self.probability)
        curve = of_groups(fit, self.law, service)
        mixture = self._mixture_levels(self.law, curve)
        relative = fit.cycle_rate / (fit.cycle_rate @ fit.probability)
        return self._fitted(
            name, fit, service.rms, lambda p, t: mixture(p, t * relative), curve, rng
        )

    def _records(self, name: str, rng: np.random.Generator) -> Route:
        self._refuse_other_weather()
        curve = of_records(self.service)
        level = float(curve.isf(self._chance(curve)))
        spread = bootstrap_records(self.service, level, self._mixture_levels("fixed", curve), rng)
        return Route(name, level, self._interval(spread), caution=_NO_WORSE_SEA, long_term=curve)

    def _worst_sea(self, name: str, rng: np.random.Generator) -> Route:
        self._refuse_other_weather()
        service = self.service
        fit = fit_service(LogNormal, service, service.rms, one_group(len(service)))
        cycles = _WORST_SEA * service.cycle_rate
        if self.seconds <= 2 * _WORST_SEA or cycles < 1:
            raise DataError("Its worst sea lasts 4 hours, which does not suit so short a life.")

        def level_of(parameters: Floats, _: Floats) -> Floats:
            rms, share = LogNormal(*parameters[:, 0].T), _WORST_SEA / self.seconds
            return np.asarray(worst_sea_range(rms, share=share, cycles=cycles, risk=self.risk))

        route = self._fitted(name, fit, service.rms, level_of, None, rng)
        return dataclasses.replace(route, caution="its risk is that within the worst 4 hours alone")

    def _maxima(self, name: str, rng: np.random.Generator) -> Route:
        service = self.service
        family = {"normal-maxima": Normal, "gumbel-maxima": Gumbel, "gev-maxima": GEV}[name]
        if family is Normal:
            fit = fit_service(Normal, service, service.largest, self.grouping, self.probability)
        else:
            self._refuse_other_weather()
            fit = fit_service(family, service, service.largest, one_group(len(service)))
        if family is GEV and (measured := np.sum(~service.calm)) < _LEAST_FOR_A_SHAPE:
            raise DataError(f"Its shape needs {_LEAST_FOR_A_SHAPE} records, not {measured}.")
        length = float(np.median(service.duration))
        rate = float(fit.cycle_rate @ fit.probability)
        curve = LongTerm.from_maxima(
            fit.model,
            cycles_per_record=rate * length,
            probability=fit.probability,
            cycle_rate=rate,
            counting=service.counting,  # type: ignore[arg-type]
        )
        chance = over_many(self.risk, length / self.seconds)

        def level_of(parameters: Floats, shares: Floats) -> Floats:
            model = model_of(family, parameters)
            return mixed_level(model, shares, np.full(len(shares), chance))

        route = self._fitted(name, fit, service.largest, level_of, curve, rng)
        caution = f"its tail is bounded, so it {_NO_WORSE_SEA}" * curve.assumes_no_worse_sea
        return dataclasses.replace(route, caution=caution)

    def _fitted(
        self,
        name: str,
        fit: GroupFit,
        values: Floats,
        level_of: LevelOf,
        curve: LongTerm | None,
        rng: np.random.Generator,
    ) -> Route:
        level = float(level_of(fit.parameters[None], fit.probability[None])[0])
        if not 0 < level < math.inf:
            raise DataError("The fitted law gives no level at this risk.")
        given = self.probability is not None
        spread = bootstrap_fit(fit, self.service, values, level_of, rng, shares_are_given=given)
        names = [field.name for field in dataclasses.fields(fit.family)]
        one = fit.parameters[0].tolist() if len(fit.parameters) == 1 else []
        parameters = dict(zip(names, one, strict=False))
        return Route(
            name, level, self._interval(spread), spread.p_value, parameters, long_term=curve
        )

    def _refuse_other_weather(self) -> None:
        if self.probability is not None:
            raise DataError("It has no groups, so it cannot take the weather in `probability`.")

    def _chance(self, curve: LongTerm) -> Floats:
        return over_many(self.risk, 1 / (self.seconds * (curve.cycle_rate or math.nan)))

    def _mixture_levels(self, law: str, curve: LongTerm) -> LevelOf:
        def level_of(parameters: Floats, shares: Floats) -> Floats:
            groups = np.stack([parameters[..., 0], parameters[..., 1], shares], axis=1)
            chances = np.full(len(groups), self._chance(curve))
            return kernel.levels(LAWS.index(law), np.ascontiguousarray(groups), math.inf, chances)

        return level_of

    def _interval(self, spread: Spread) -> tuple[float, float] | None:
        if spread.levels is None:
            return None
        tails = [(1 - self.confidence) / 2, (1 + self.confidence) / 2]
        with np.errstate(invalid="ignore"):
            low, high = np.quantile(spread.levels, tails, method="weibull").tolist()
        return (low, high) if math.isfinite(low + high) else None
