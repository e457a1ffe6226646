"""A table of records, as the terminal shows it."""

import pandas as pd

from ..._figures import counted
from ...counting.levels import Levels
from ...tape.engine.rows import LEFT_OUT, is_flagged
from ...tape.reduction.histograms import sum_levels
from ..terminal import bar, figure, grid, printable, short_names

_MOST_ROWS = 60
_CONVENTIONS = {"up": "up-crossing cycles", "down": "down-crossing cycles", "half": "half cycles"}
_RANGES = {
    "mean": "mean_range",
    "rms": "rms_range",
    "max": "max_range",
    "predicted": "predicted_max_range",
}


def describe(table: pd.DataFrame, *, every_row: bool = False) -> str:
    """For each channel, its records and its summed histogram."""
    sections = []
    for (channel, unit), rows in table.groupby(["channel", "unit"], sort=False):
        is_left_out = is_flagged(rows, LEFT_OUT)
        levels = sum_levels(rows[~is_left_out])
        rates = ", ".join(f"{rate:g}" for rate in rows["rate"].unique()[:5])
        name = printable(f"{channel} [{unit}]" if unit else str(channel))
        title = f"Channel {name}: {len(rows):,} record{'s' * (len(rows) > 1)} at {rates} Hz"
        shown = len(rows) if every_row else _MOST_ROWS
        sections += [title, _records(rows, shown), histogram(levels)]
        if is_left_out.any():
            sections[-1] += (
                f"\nLeft out of these counts: {counted(is_left_out.sum(), 'faulty record')}"
            )
    return "\n\n".join(sections)


def histogram(levels: Levels) -> str:
    if not levels.total:
        return "No cycles."
    edges = [f"{edge:.7g}" for edge in levels.edges[:-1]]
    rows = [
        (low, high, str(count), bar(count / levels.counts.max()))
        for low, high, count in zip(edges, [*edges[1:], "above"], levels.counts, strict=True)
    ]
    return (
        f"{levels.total} {_CONVENTIONS[levels.counting or 'up']}; "
        f"rms range {figure(levels.mean_square**0.5, 6)}, largest {figure(levels.largest, 6)}\n"
        + grid(["range from", "to", "count", ""], rows, left=[""])
    )


def _records(rows: pd.DataFrame, most: int) -> str:
    hidden = max(len(rows) - most, 0)
    names = short_names(rows["source"].unique())
    if hidden:
        rows = pd.concat([rows.head(most // 2), rows.tail(most // 2)])

    columns = {"file": [names[source] for source in rows["source"]]} if len(names) > 1 else {}
    columns["record"] = [str(number) for number in rows["record"]]
    if rows["start_time"].notna().all():
        columns["start"] = [
            f"{time:%Y-%m-%d %H:%M:%S}{'Z' * bool(time.tz)}" for time in rows["start_time"]
        ]
    else:
        columns["start s"] = [f"{round(start, 3):.12g}" for start in rows["start"]]
    columns["cycles"] = [str(count) for count in rows["cycles"]]
    columns["period s"] = [figure(period, 3) for period in rows["period"]]
    columns |= {title: [figure(value) for value in rows[name]] for title, name in _RANGES.items()}
    columns["quality"] = list(rows["quality"])

    lines = grid(list(columns), zip(*columns.values(), strict=True), ["file", "quality"]).split(
        "\n"
    )
    if hidden:
        lines.insert(1 + most // 2, f"... {hidden:,} more; -o FILE or --format csv gives them all")
    return "\n".join(lines)
