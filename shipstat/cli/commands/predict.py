"""shipstat predict"""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from ...errors import DataError, SettingError, ShipstatWarning
from ..findings import checked_format, deliver
from ..options import duration, pairs, shares
from ..seaway import NAMES, given, read_seaway, sailing, seaway_options

if TYPE_CHECKING:
    from ...longterm.results import Prediction

_LIFE = ("years", "days_at_sea", "risk", "ships")
_Function = TypeVar("_Function", bound=Callable[..., Any])


def _number(flag: str, default: float, text: str) -> Callable[[_Function], _Function]:
    return click.option(flag, default=default, show_default=True, help=text)


@click.command("predict", short_help="Predict the largest range in a ship's life.")
@click.argument("files", metavar="[RECORDS]...", nargs=-1)
@_number("--years", 20.0, "The ship's life.")
@_number("--days-at-sea", 180.0, "In each year.")
@_number("--risk", 0.01, "The chance that the result is exceeded in that life.")
@_number("--ships", 1, "For a fleet: the risk is then that any of them exceeds it.")
@_number("--confidence", 0.9, "Of the intervals.")
@click.option(
    "--law",
    type=click.Choice(["normal", "lognormal", "weibull"]),
    default="normal",
    show_default=True,
    help="Of the rms range within a group.",
)
@click.option("--by", metavar="COLUMN", help="Group by this. [default: Beaufort or wind, if there]")
@click.option(
    "--probability",
    type=shares,
    metavar="SHARES",
    help="The groups' shares of the time on another route: five for weather groups I to V, "
    "as in 0.4,0.36,0.16,0.07,0.01, or by name, as in winter=0.6,summer=0.4.",
)
@click.option(
    "--every",
    type=duration,
    help="From one record's start to the next, as in 4h, if the table has no clock times.",
)
@click.option("--channel", multiple=True, metavar="NAME", help="Repeat for more. [default: all]")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ROLE=NAME",
    help="The column for a role, as in rms=sqrt_E, if it is not recognised.",
)
@click.option(
    "--decimal", type=click.Choice([".", ","]), help="The decimal mark, if the file is ambiguous."
)
@click.option(
    "--date-order",
    type=click.Choice(["dmy", "mdy", "ymd"]),
    help="The order of day, month and year, if the dates are ambiguous.",
)
@_number("--seed", 0, "For the intervals' random numbers.")
@seaway_options
@click.option("-o", "--output", type=click.Path(path_type=Path), metavar="OUT", help="Write here.")
@click.option(
    "--format",
    type=click.Choice(["table", "json"]),
    help="json gives everything. [default: OUT's ending, or table]",
)
def command(
    files: tuple[str, ...],
    decimal: str | None,
    date_order: str | None,
    output: Path | None,
    format: str | None,
    **settings: Any,
) -> None:
    """Predict each channel's largest range in a lifetime, by every route, with intervals.

    RECORDS is what shipstat reduce wrote, or any text table with each record's rms range,
    count and duration. --rao and --scatter calculate the same range from a design, alone or
    beside one channel's records.

    \b
    Examples:
      shipstat predict records.csv --years 20 --days-at-sea 180 --risk 0.01
      shipstat predict records.csv --by season --format json
      shipstat predict --rao stress.csv --head-seas 180 --speed 5kn --scatter iacs
    """
    from ...longterm.calculation import calculate
    from ..prediction_view import as_json, describe

    seaway = {name: settings.pop(name) for name in NAMES}
    _check_usage(files, seaway, [name for name in settings if name not in _LIFE])
    output = None if output == Path("-") else output
    inputs = [*files, *filter(None, (seaway["rao"], seaway["scatter"]))]
    format = checked_format(output, format, inputs, ("table", "json"))
    settings["channel"] = settings["channel"] or None
    settings["columns"] = pairs(settings["columns"], "--column") or None

    design = read_seaway(seaway, decimal) if seaway["rao"] else None
    predictions = _measured(files, decimal, date_order, settings) if files else {}
    calculation = None
    if design:
        if len(predictions) > 1:
            raise SettingError(
                f"An RAO is one response, but the records hold the channels {list(predictions)}. "
                "Choose one with `channel`."
            )
        rao, scatter = design
        life = {name: settings[name] for name in _LIFE}
        measured = next(iter(predictions.values()), None)
        calculation = calculate(rao, scatter, measured, **life, **sailing(seaway))

    as_data = format == "json"
    text = (as_json if as_data else describe)(predictions, settings, calculation, seaway)
    deliver(text + "\n" * as_data, output, format)
    if output or as_data:
        for prediction in predictions.values():
            for note in (*prediction.warnings, *([] if prediction.design else [prediction.advice])):
                place = f"Channel {prediction.channel!r}: " if prediction.channel else ""
                warnings.warn(place + note, ShipstatWarning, stacklevel=1)
        for note in calculation.warnings if calculation else ():
            warnings.warn(note, ShipstatWarning, stacklevel=1)


def _check_usage(files: tuple[str, ...], seaway: dict[str, Any], for_records: list[str]) -> None:
    if bool(seaway["rao"]) != bool(seaway["scatter"]):
        raise SettingError("`rao` and `scatter` go together. For the North Atlantic, give iacs.")
    if not files and not seaway["rao"]:
        raise click.UsageError("Give RECORDS, or --rao and --scatter, or all three.")
    if not seaway["rao"] and (idle := given(NAMES)):
        raise SettingError(f"`{idle[0]}` has no effect without `rao` and `scatter`.")
    if not files and (idle := given(for_records)):
        raise SettingError(f"`{idle[0]}` has no effect without records.")


def _measured(
    files: tuple[str, ...], decimal: str | None, date_order: str | None, settings: dict[str, Any]
) -> "dict[str, Prediction]":
    import pandas as pd

    from ...io.frames import read_frame
    from ...longterm.prediction import predict
    from ...tape.notices import Notices

    notices = Notices()
    distinct = {Path(file).resolve(): file for file in files}.values()
    tables = [
        read_frame(Path(file), decimal, notices.about(file), date_order=date_order)
        for file in distinct
    ]
    notices.warn(stacklevel=1)
    for file, table in zip(distinct, tables, strict=True):
        if odd := table.columns.symmetric_difference(tables[0].columns).tolist():
            raise DataError(f"{file} and {files[0]} differ in column {odd[0]!r}. Make them alike.")
    try:
        # The warnings belong to the result, and are written with it.
        with warnings.catch_warnings(action="ignore", category=ShipstatWarning):
            return predict(pd.concat(tables, ignore_index=True), **settings)
    except DataError as error:
        raise DataError(f"{' + '.join(distinct)}: {error}") from None
