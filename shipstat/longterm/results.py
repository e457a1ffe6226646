"""What `predict` returns."""

from dataclasses import dataclass, field

from .distribution import LongTerm

POOR_FIT = 0.05  # a p-value


@dataclass(frozen=True, eq=False)
class Route:
    """One way to the lifetime range. If the data cannot support it, only `unavailable` is set.

    Attributes
    ----------
    name : str
    level : float or None
        The range that is exceeded with the given risk.
    interval : (float, float) or None
        For that level, at the given confidence, if the route's model is right.
    fit_p_value : float or None
        Of an Anderson–Darling check that allows for the fitted parameters and the records'
        correlation. Under 0.05, the model does not describe the records.
    parameters : dict
        Of the fitted law. With several groups, see ``long_term.groups``.
    caution : str
        Why it should not be used for design, if so.
    unavailable : str
        Why it has no level, if so.
    long_term : LongTerm or None
        The whole curve. The worst-sea route has none.
    """

    name: str
    level: float | None = None
    interval: tuple[float, float] | None = None
    fit_p_value: float | None = None
    parameters: dict[str, float] = field(default_factory=dict)
    caution: str = ""
    unavailable: str = ""
    long_term: LongTerm | None = None


@dataclass(frozen=True, eq=False)
class Prediction:
    """One channel's lifetime range, by every route.

    Attributes
    ----------
    channel, unit, counting
    design : Route or None
        The route to design by, or None if the data is not enough for any.
    advice : str
        Why that route; or why there is none, and how much more data is needed.
    routes : dict of Route
        By name.
    records, calm_records : int
        Those used, and the calm ones among them.
    left_out : dict
        The number of records for each reason.
    days : float
        The days that the records stand for. A gap between two counts one day at most.
    independent_days : float
        The same in units of `memory_days`, where that is over a day.
    memory_days : float
        The lag over which the correlation of the rms range falls by a factor e.
    recorded_cycles, lifetime_cycles : float
        In the records, and at sea in the life of all the ships.
    largest_observed : float or None
    grouped_by : str
        The column that the groups come from, or empty for one group.
    warnings : tuple of str
    """

    channel: str
    unit: str
    counting: str | None
    design: Route | None
    advice: str
    routes: dict[str, Route]
    records: int
    calm_records: int
    left_out: dict[str, int]
    days: float
    independent_days: float
    memory_days: float
    recorded_cycles: float
    lifetime_cycles: float
    largest_observed: float | None
    grouped_by: str
    warnings: tuple[str, ...]
