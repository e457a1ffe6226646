"""shipstat demo"""

import warnings
from typing import TYPE_CHECKING

import click

from ...errors import ShipstatWarning
from ..terminal import grid, say

if TYPE_CHECKING:
    import pandas as pd

_INTRODUCTION = """\
SIMULATED DATA: a round trip through the pipeline, not a validation.

SSC-153 (1963) lists {records} records of hull stress from four voyages of the
Wolverine State. Each is simulated here as a Gaussian process with its published
length, mean square and count, plus drift, whipping and noise. The raw tape,
{hours:.0f} hours at {rate:g} Hz, is then reduced with --band {low} {high} --count half.

Ranges are in kpsi. Each pair is published / simulated."""

_PREDICTION = """
MEASURED DATA from here on: what shipstat predict --every 4h makes of the records
that SSC-153 publishes.
"""


@click.command("demo", short_help="Reduce a simulated tape of the Wolverine State's voyages.")
@click.option("--seed", type=click.IntRange(0), default=0, help="For the random numbers.")
@click.option("--all", "every_record", is_flag=True, help="List every record.")
def command(seed: int, every_record: bool) -> None:
    """Simulate the Wolverine State's voyages, reduce them, and compare with SSC-153's table.

    It then predicts the ship's lifetime range from the published records.

    \b
    Example:
      shipstat demo --all
    """
    from ...datasets.voyages import RATE, WAVE_BAND
    from ...longterm.prediction import predict
    from ...tape.histograms import sum_levels
    from ...tape.round_trip import round_trip
    from ..prediction_view import describe
    from ..records_view import histogram

    published, reduced = round_trip(seed)
    both = published.join(reduced)
    measured, calm = both[both["rms_kpsi"].notna()], both[both["rms_kpsi"].isna()]
    low, high = WAVE_BAND
    hours = reduced["duration"].sum() / 3600
    say(_INTRODUCTION.format(records=len(both), hours=hours, rate=RATE, low=low, high=high))

    figures = ["half cycles", "rms range", "largest range"]
    listed = both if every_record else measured.nlargest(8, "rms_kpsi")
    rows = [
        [str(row["voyage"]), row["interval"], str(row["minutes"]), *_pairs(listed.loc[[i]])]
        for i, row in zip(listed.index, listed.to_dict("records"), strict=True)
    ]
    say(f"\n{'Every record' if every_record else 'The roughest records'}")
    say(grid(["voyage", "interval", "minutes", *figures], rows))

    groups = [*measured.groupby("voyage"), ("all", measured)]
    rows = [[str(name), str(len(group)), *_pairs(group)] for name, group in groups]
    say("\nThe measured records, by voyage")
    say(grid(["voyage", "records", *figures], rows))

    within = (calm["max_range"] < calm["largest_below_kpsi"]).sum()
    say(
        f"\n{len(calm)} more were calm, with only a limit published; {within} stay below it here.\n"
        "The largest ranges are not inputs: they vary with --seed, as they do at sea.\n"
    )
    say(histogram(sum_levels(reduced)))

    say(_PREDICTION)
    with warnings.catch_warnings(action="ignore", category=ShipstatWarning):
        predictions = predict(published, every=4 * 3600.0)
    say(
        describe(
            predictions,
            {
                "years": 20,
                "days_at_sea": 180,
                "risk": 0.01,
                "ships": 1,
                "confidence": 0.9,
                "law": "normal",
            },
        )
    )


def _pairs(rows: "pd.DataFrame") -> list[str]:
    """The count, rms range and largest range of these records together, both ways."""
    cycles, largest = rows["cycles"].sum(), rows["max_range"].max()
    rms = ((rows["cycles"] * rows["rms_range"] ** 2).sum() / cycles) ** 0.5
    if rows["rms_kpsi"].isna().all():
        limit = rows["largest_below_kpsi"].max()
        return [f"calm / {cycles:5d}", f"calm / {rms:.2f}", f"<{limit:.2f} / {largest:5.2f}"]
    printed = rows["half_cycles"].sum()
    printed_rms = ((rows["half_cycles"] * rows["rms_kpsi"] ** 2).sum() / printed) ** 0.5
    return [
        f"{printed:.0f} / {cycles:5d}",
        f"{printed_rms:.2f} / {rms:.2f}",
        f"{rows['largest_kpsi'].max():.2f} / {largest:5.2f}",
    ]
