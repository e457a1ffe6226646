"""The long-term distribution of ranges, by each route."""

from __future__ import annotations

import dataclasses
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks
from ..counting.encoding import COUNTINGS, Counting
from ..counting.levels import Levels
from ..errors import DataError, SettingError, ShipstatWarning
from ..models import GEV, Gumbel, Normal
from ..models.arguments import Floats, chance, checked, generator, positive, real
from ..models.arguments import probability as fraction
from ..models.histograms import checked_edges, checked_histogram
from ..spectra.rao import RAO
from .curves import Curve, Maxima, Mixture, through_counts
from .groups import FAMILIES, GroupFit, fit_service, from_moments
from .profile import weigh_conditions
from .risk import amounts, over_many, seconds_at_sea, shares_of_one
from .scatter import ScatterDiagram
from .seaway import check_cover, responses
from .service import Service, read_services
from .weather import LEAST_RECORDS

Law = Literal["normal", "lognormal", "weibull"]


@dataclass(frozen=True, eq=False, repr=False)
class LongTerm:
    """The distribution of one cycle's range over a ship's whole service.

    Make one with a ``from_`` method or `fit_weather_groups`. Levels keep the data's unit, and
    all arguments broadcast. Calm water counts as cycles of no range, so ``sf(0)`` may be under 1.

    Attributes
    ----------
    route : str
        How it was made.
    counting : {"up", "down", "half"} or None
        The convention of its cycles, if known. Every `n` is in this convention.
    cycle_rate : float or None
        Cycles a second at sea, if known.
    assumes_no_worse_sea : bool
        Whether it takes the worst recorded sea as the worst there is. If so, it understates
        lifetime levels: do not extrapolate with it.
    coverage : float
        The share of the time at sea that it describes; under 1 only for a mission profile.

    Examples
    --------
    >>> life = LongTerm.from_weather_groups([1.5, 2.8], 0.72, [0.9, 0.1], cycle_rate=0.2)
    >>> n = life.cycles(years=20, days_at_sea=180)
    >>> round(float(life.largest_at_risk(n, 0.01)), 1)
    19.7
    """

    route: str
    counting: Counting | None
    cycle_rate: float | None
    assumes_no_worse_sea: bool
    coverage: float
    _curve: Curve = field(compare=False)
    _groups: pd.DataFrame = field(compare=False)

    def __repr__(self) -> str:
        parts = [
            f"{len(self._groups)} part{'s' * (len(self._groups) > 1)}",
            self.counting and f"counted {self.counting!r}",
            self.cycle_rate and f"{3600 * self.cycle_rate:.4g} cycles an hour",
            self.coverage < 1 and f"covers {self.coverage:.1%} of the time",
            self.assumes_no_worse_sea and "assumes no worse sea than was recorded",
        ]
        return f"<LongTerm from {self.route}: {', '.join(p for p in parts if isinstance(p, str))}>"

    @property
    def groups(self) -> pd.DataFrame:
        """The groups, records or conditions that it is made of, one a row."""
        return self._groups.copy()

    # Ways to make one

    @classmethod
    def from_weather_groups(
        cls,
        mean: ArrayLike,
        std: ArrayLike,
        probability: ArrayLike,
        *,
        law: Law = "normal",
        cut: float | None = None,
        cycle_rate: ArrayLike | None = None,
        counting: Counting | None = None,
        names: Sequence[str] | None = None,
    ) -> LongTerm:
        """Rayleigh cycles whose rms range varies by a law in each group (SSC-196).

        Parameters
        ----------
        mean, std : array_like
            Of the rms range, in each group.
        probability : array_like
            The groups' shares of the time, which must sum to 1 within 0.05.
        law : {"normal", "lognormal", "weibull"}
            A normal's mass below zero is calm water, and exceeds nothing.
        cut : float, optional
            End a normal so many deviations above its mean. The report takes 5, which lowers
            the far tail.
        cycle_rate : array_like, optional
            Cycles a second, for all groups or for each.
        counting, names
            The cycles' convention, and the groups' names.
        """
        family = FAMILIES[_checks.one_of("law", law, FAMILIES)]
        if cut is not None and family is not Normal:
            raise SettingError("`cut` applies to the normal law alone.")
        labels = [a.index for a in (mean, std, probability, cycle_rate) if isinstance(a, pd.Series)]
        if any(set(a) == set(labels[0]) and not a.equals(labels[0]) for a in labels):
            raise SettingError("The Series list their groups in different orders. Sort them alike.")
        check = amounts if family is Normal else positive
        mean, std, probability, rate = _per_group(
            mean=check("mean", mean),
            std=check("std", std),
            probability=amounts("probability", probability),
            cycle_rate=np.nan if cycle_rate is None else positive("cycle_rate", cycle_rate),
        )
        if names is not None and len(names) != len(mean):
            raise SettingError(f"`names` has {len(names)} entries for {len(mean)} groups.")
        groups = pd.DataFrame(
            {
                "probability": shares_of_one("probability", probability),
                "mean": mean,
                "std": std,
                "cycle_rate": rate,
            },
            index=pd.Index(range(1, len(mean) + 1) if names is None else list(names), name="group"),
        )
        end = math.inf if cut is None else _checks.positive("cut", cut)
        return _mixture(
            "weather groups", law, from_moments(family, mean, std), groups, counting, end
        )

    @classmethod
    def fit_weather_groups(
        cls,
        table: pd.DataFrame,
        *,
        by: str | None = None,
        probability: Mapping[Any, float] | ArrayLike | None = None,
        law: Law = "normal",
        least_records: int = LEAST_RECORDS,
        channel: str | None = None,
        columns: Mapping[str, str] | None = None,
    ) -> LongTerm:
        """Fit `from_weather_groups` to records by maximum likelihood, calm ones included.

        Parameters
        ----------
        table, channel, columns
            As in `from_records`.
        by : str, optional
            The column to group by. A measured number goes into at most 12 bins. By default the
            groups are I to V, from a Beaufort or wind column; with neither, there is one.
        probability : mapping or array_like, optional
            The groups' shares of the time on another route or season, in place of those
            recorded. By name, or in order for groups I to V.
        law : {"normal", "lognormal", "weibull"}
        least_records : int
            A group with fewer measured records is thin. It takes the others' pooled deviation;
            a weather group also takes its mean from their straight line against Beaufort.
        """
        family = FAMILIES[_checks.one_of("law", law, FAMILIES)]
        least = _checks.whole("least_records", least_records, least=3)
        service = _one_service(table, channel, columns, by, probability)
        fit = fit_service(family, service, service.rms, service.grouping, probability, least)
        for text in fit.doubts(service.rms):
            _warn(text, 2)
        return of_groups(fit, law, service)

    @classmethod
    def from_records(
        cls,
        table: pd.DataFrame,
        *,
        channel: str | None = None,
        columns: Mapping[str, str] | None = None,
    ) -> LongTerm:
        """The sum of the records' own Rayleigh laws, weighted by their counts (DTMB 1251).

        It assumes no worse sea than was recorded. To extrapolate, use `predict`.

        Parameters
        ----------
        table : DataFrame
            From `reduce`, or any table with an rms range and a count; a duration gives the
            cycle rate. Records flagged as spiked, clipped, stuck or noisy are left out, with a
            warning. So is time in harbour, if the table has clock times.
        channel : str, optional
            Needed if the table holds several.
        columns : mapping, optional
            The column for a role, as in ``{"rms": "sqrt_E"}``, where its name does not show it.
        """
        return of_records(_one_service(table, channel, columns, None))

    @classmethod
    def from_mission_profile(
        cls,
        conditions: pd.DataFrame,
        profile: pd.DataFrame,
        *,
        fill: str | None = None,
        counting: Counting | None = None,
    ) -> LongTerm:
        """Measured conditions, weighted by the time that a mission spends in each (DTMB 1251).

        Cells with no measurement are left out with a warning, and `coverage` gives the share of
        the time that remains. The curve and the cycle rate are for that share.

        Parameters
        ----------
        conditions : DataFrame
            Measurements: an rms range or a mean square, `cycles_per_hour`, and the profile's
            cell columns. Those in one cell share its time equally.
        profile : DataFrame
            One row a cell. Its share of the time is the product of the columns whose names end
            in ``fraction``, ``share`` or ``probability``; the other columns name the cell.
        fill : str, optional
            A cell column, such as the speed class. An empty cell borrows from the nearest class
            that was measured, with the other columns the same.
        """
        groups = weigh_conditions(conditions, profile, fill, lambda text: _warn(text, 4))
        coverage = round(float(groups["probability"].sum()), 12)
        if not (groups["probability"] * groups["cycle_rate"]).any():
            raise DataError("The measured conditions hold no cycles in the profile's time.")
        if coverage < 1:
            _warn(
                f"The conditions cover {coverage:.2%} of the profile's time. The rest is not in "
                f"the curve{'' if fill else '; `fill` borrows measurements for it'}.",
                2,
            )
        rms = np.column_stack([groups["rms"], groups["rms"]])
        made = _mixture("a mission profile", "fixed", rms, groups, counting)
        return dataclasses.replace(made, coverage=coverage)

    @classmethod
    def from_histogram(
        cls,
        counts: Levels | ArrayLike,
        edges: ArrayLike | None = None,
        *,
        duration: float | None = None,
        counting: Counting | None = None,
    ) -> LongTerm:
        """The measured exceedances themselves (SSC-196).

        The curve is exact at the edges and straight between them on Weibull paper. From the
        last occupied bin on it follows the slope of the upper half of the points, which assumes no
        worse sea than was recorded.

        Parameters
        ----------
        counts : Levels or array_like
        edges : array_like
            One more than the counts, unless these are `Levels`.
        duration : float, optional
            The seconds that were recorded, which gives the cycle rate.
        """
        if isinstance(counts, Levels):
            counting = counts.counting or counting
        counts, edges = checked_histogram(counts, edges)
        checked("edges", edges, "zero or more", lambda a: a >= 0)
        if (curve := through_counts(counts, edges)) is None:
            raise DataError("A curve needs counts in three bins or more. Use narrower bins.")
        rate = None if duration is None else counts.sum() / _checks.positive("duration", duration)
        groups = pd.DataFrame({"cycles": [counts.sum()]}, index=pd.Index(["all"], name="group"))
        return cls("a histogram", _convention(counting), rate, True, 1.0, curve, groups)

    @classmethod
    def from_maxima(
        cls,
        model: Normal | Gumbel | GEV,
        *,
        cycles_per_record: float,
        probability: ArrayLike = 1.0,
        cycle_rate: float | None = None,
        counting: Counting | None = None,
    ) -> LongTerm:
        """From the law of each record's largest range (SSC-196, SSC-153).

        The curve is the one whose largest of `cycles_per_record` has that law. It says little
        about levels that most records exceed.

        Parameters
        ----------
        model : Normal, Gumbel or GEV
            Its parameters may be arrays, with an entry for each weather group.
        cycles_per_record : float
        probability : array_like
            The groups' shares of the records.
        cycle_rate : float, optional
            Cycles a second.
        """
        if not isinstance(model, Normal | Gumbel | GEV):
            raise SettingError(f"`model` must be a Normal, Gumbel or GEV, not {model!r}.")
        given = dataclasses.asdict(model)
        *values, shares = _per_group(**given, probability=amounts("probability", probability))
        shares = shares_of_one("probability", shares)
        groups = pd.DataFrame(
            {"probability": shares, **dict(zip(given, values, strict=True))},
            index=pd.RangeIndex(1, len(shares) + 1, name="group"),
        )
        cycles = _checks.positive("cycles_per_record", cycles_per_record)
        return cls(
            f"{type(model).__name__} maxima",
            _convention(counting),
            None if cycle_rate is None else _checks.positive("cycle_rate", cycle_rate),
            isinstance(model, GEV) and bool(np.all(np.asarray(model.shape) < 0)),
            1.0,
            Maxima(type(model)(*values), shares, cycles),
            groups,
        )

    @classmethod
    def from_rao(
        cls,
        rao: RAO,
        scatter: ScatterDiagram,
        *,
        speed: float = _checks.unless_set(0.0),
        heading: ArrayLike | Mapping[float, float] | None = None,
        spreading: float | None = _checks.unless_set(2.0),
        gamma: float = _checks.unless_set(1.0),
        counting: Counting = "up",
    ) -> LongTerm:
        """Before the ship is built: Rayleigh ranges in each sea state and at each heading.

        Each counts by its time and by its response's own zero-crossing rate. The defaults are
        those of IACS Rec. 34 rev. 1, but the diagram of rev. 2 brings its own `spreading` and
        `gamma`. It warns if the RAO misses over 1 % of the sea's energy.

        Parameters
        ----------
        rao, scatter, counting
        speed : float
            In m/s: that for which the RAO holds. By default it is the RAO's own, or else 0.
        heading : array_like or mapping, optional
            Degrees from head seas, equally likely or with their shares. By default, all.
        spreading : float or None
            The power of the cosine, or None for long-crested seas.
        gamma : float
            JONSWAP's peak factor; 1 is the Pierson–Moskowitz spectrum.
        """
        groups = responses(rao, scatter, speed, heading, spreading, gamma)
        groups["cycle_rate"] *= 2 if counting == "half" else 1
        made = _mixture("an RAO", "fixed", groups[["rms", "rms"]].to_numpy(), groups, counting)
        check_cover(rao, groups, made.shares(made.isf(1e-8)), lambda text: _warn(text, 4))
        return made

    # One cycle

    def sf(self, x: ArrayLike) -> Any:
        """The chance that one cycle's range exceeds x: the reports' Q."""
        x = real("x", x)
        return np.minimum(_flat(self._curve.chance, np.maximum(x, 0)) + (x < 0), 1)[()]

    def cdf(self, x: ArrayLike) -> Any:
        return 1 - self.sf(x)

    def pdf(self, x: ArrayLike) -> Any:
        """The density of the ranges above zero."""
        x = real("x", x)
        outside = (x <= 0) | (x == np.inf)
        return np.where(outside, 0.0, _flat(self._curve.density, np.where(outside, 1, x)))[()]

    def isf(self, q: ArrayLike) -> Any:
        """The range that one cycle exceeds with the chance q."""
        q = fraction("q", q)
        return _flat(self._curve.level, q)[()]

    def ppf(self, q: ArrayLike) -> Any:
        return self.isf(1 - fraction("q", q))

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Any:
        """Independent random ranges."""
        return self.isf(1 - generator(random_state).random(size))

    def shares(self, x: float) -> pd.Series[float]:
        """Each group's share of the exceedances of x."""
        parts = self._curve.parts(_checks.not_negative("x", x))
        if not parts.sum() > 0:
            raise SettingError(f"Nothing exceeds {x:g}, so there are no shares. Lower `x`.")
        return pd.Series(parts / parts.sum(), self._groups.index, name="share")

    # Many cycles

    def cycles(self, *, years: ArrayLike, days_at_sea: float) -> Any:
        """The cycles that a ship meets, at sea for `days_at_sea` of each year."""
        if self.cycle_rate is None:
            raise SettingError("The cycle rate is not known. Give `cycle_rate`, or durations.")
        return (positive("years", years) * seconds_at_sea(days_at_sea) * self.cycle_rate)[()]

    def largest_at_risk(self, n: ArrayLike, risk: ArrayLike) -> Any:
        """The range that the largest of n cycles exceeds with this risk.

        For the risk that any ship of a fleet exceeds it, multiply n by the ships. Cycles are
        taken as independent; they cluster in storms, so this errs on the safe side.
        """
        return self.isf(over_many(chance("risk", risk), 1 / positive("n", n)))

    def risk(self, x: ArrayLike, n: ArrayLike, *, ships: int = 1, at_least: int = 1) -> Any:
        """The chance that `at_least` of the `ships`, each meeting n cycles, exceed x."""
        from scipy.special import betainc

        ships = _checks.whole("ships", ships)
        at_least = _checks.whole("at_least", at_least, most=ships)
        return betainc(at_least, ships - at_least + 1, over_many(self.sf(x), positive("n", n)))[()]

    def return_period(self, x: ArrayLike, *, days_at_sea: float) -> Any:
        """The mean years from one cycle above x to the next."""
        with np.errstate(divide="ignore"):
            return 1 / (self.sf(x) * self.cycles(years=1, days_at_sea=days_at_sea))

    def return_level(self, years: ArrayLike, *, days_at_sea: float) -> Any:
        """The range exceeded once in so many years on average, and so by 63 % of ships."""
        return self.isf(np.minimum(1 / self.cycles(years=years, days_at_sea=days_at_sea), 1))

    def spectrum(self, edges: ArrayLike, n: float) -> Floats:
        """The load spectrum: how many of n cycles are expected between each edge and the next."""
        above = self.sf(checked_edges(edges))
        return np.asarray(_checks.positive("n", n) * (above[:-1] - above[1:]))


def of_groups(fit: GroupFit, law: str, service: Service) -> LongTerm:
    return _mixture("weather groups", law, fit.parameters, fit.describe(), service.counting)


def of_records(service: Service) -> LongTerm:
    if service.calm.all():
        raise DataError("No usable record holds a cycle.")
    rms = service.rms_or_zero
    total = service.cycles.sum()
    rate = float(total / service.duration.sum())
    return LongTerm(
        "records",
        _convention(service.counting),
        rate if math.isfinite(rate) else None,
        True,
        1.0,
        Mixture("fixed", np.array([rms, rms, service.cycles / total])),
        pd.DataFrame({"rms": rms, "cycles": service.cycles}, pd.Index(service.rows, name="row")),
    )


def of_classes(route: str, classes: pd.DataFrame, rate: float, counting: str | None) -> LongTerm:
    """From classes of `rms`, each with its `cycle_share`."""
    curve = Mixture("fixed", classes[["rms", "rms", "cycle_share"]].to_numpy().T.copy())
    groups = classes.rename_axis("class")
    return LongTerm(route, _convention(counting), rate, False, 1.0, curve, groups)


def _mixture(
    route: str,
    law: str,
    parameters: Floats,
    groups: pd.DataFrame,
    counting: str | None,
    cut: float = math.inf,
) -> LongTerm:
    time, rates = groups["probability"].to_numpy(), groups["cycle_rate"].to_numpy()
    known = bool(np.isfinite(rates).all())
    cycles = time * rates if known else time
    curve = Mixture(law, np.array([*parameters.T, cycles / cycles.sum()]), cut)
    rate = float(cycles.sum() / time.sum()) if known else None
    return LongTerm(route, _convention(counting), rate, law == "fixed", 1.0, curve, groups)


def _one_service(
    table: pd.DataFrame,
    channel: str | None,
    columns: Mapping[str, str] | None,
    by: str | None,
    probability: Any = None,
) -> Service:
    service, *others = read_services(
        table, channel=channel, columns=columns, by=by, probability=probability, timed=False
    )
    if others:
        names = [each.channel for each in (service, *others)]
        raise SettingError(f"The table holds the channels {names}. Choose one with `channel`.")
    if service.left_out:
        reasons = ", ".join(f"{count} {reason}" for reason, count in service.left_out.items())
        _warn(f"Records left out: {reasons}.", 3)
    for text in service.warnings:
        _warn(text, 3)
    return service


def _per_group(**given: Any) -> list[Floats]:
    try:
        arrays = np.broadcast_arrays(*map(np.atleast_1d, given.values()))
    except ValueError:
        arrays = ()
    if not arrays or arrays[0].ndim != 1 or not arrays[0].size:
        shapes = ", ".join(f"`{name}` {np.shape(a)}" for name, a in given.items() if np.ndim(a))
        raise SettingError(f"Give one value for each group, but the shapes are {shapes}.")
    return [np.array(a, dtype=np.float64) for a in arrays]


def _convention(counting: Any) -> Any:
    return None if counting is None else _checks.one_of("counting", counting, COUNTINGS)


def _flat(function: Callable[[Floats], Floats], x: Floats) -> Floats:
    return function(np.ascontiguousarray(x).ravel()).reshape(np.shape(x))


def _warn(text: str, depth: int) -> None:
    warnings.warn(text, ShipstatWarning, stacklevel=depth + 1)
