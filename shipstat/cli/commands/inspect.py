"""shipstat inspect"""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ...errors import SettingError, ShipstatWarning
from ..plotting import check_samples_plot, plot_option, plot_samples
from ..reading import reading_options
from ..terminal import figure, grid, paragraph, printable, say, with_flags

if TYPE_CHECKING:
    from ...tape.source.inspection import Inspection


@click.command("inspect", short_help="Show what a recording is understood to hold.")
@click.argument("file")
@reading_options
@plot_option("each channel's samples, with its cycles and flagged records")
def command(file: str, plot: Path | None, **options: Any) -> None:
    """Read FILE as reduce would, and show its channels, units, rate, span and gaps.

    FILE may be - for standard input.

    \b
    Examples:
      shipstat inspect voyage.tdms
      shipstat inspect log.csv --missing -9999 --date-order dmy
      shipstat inspect stress.dat --rate 2.5 --plot stress.png
    """
    from ...io.reading import checked_reading
    from ...tape.source.inspection import inspect_file

    check_samples_plot(plot, [file], options)
    format, inspections = inspect_file(
        file, checked_reading(**{**options, "channel": options["channel"] or None})
    )
    say(printable(f"File    {file}"))
    say(f"Format  {format}")
    if len(inspections) > 1:
        say(f"It has {len(inspections)} sets of channels. Reduce one at a time, with --channel.")
    for found in inspections:
        say()
        for name, text in _facts(found, options["rate"] is not None):
            say(paragraph(f"{name:<8}{text}", " " * 8))
        rows = [
            (
                channel.heading.name,
                channel.heading.unit,
                f"{channel.present:,}",
                f"{found.rows - channel.present:,}",
                figure(channel.least),
                figure(channel.most),
            )
            for channel in found.channels
        ]
        say()
        say(
            grid(("channel", "unit", "samples", "missing", "min", "max"), rows, ("channel", "unit"))
        )
    if plot:
        _plot(plot, file, inspections, options)


def _plot(path: Path, file: str, inspections: "list[Inspection]", options: dict[str, Any]) -> None:
    timed = [found for found in inspections if found.rate is not None]
    if not timed:
        raise SettingError(f"`plot` needs the rate. {inspections[0].problem}")
    if len(timed) < len(inspections):
        warnings.warn("Channels with no rate are not drawn.", ShipstatWarning, stacklevel=1)
    names = [[channel.heading.name for channel in found.channels] for found in timed]
    each = (
        [options | {"channel": chosen} for chosen in names] if len(inspections) > 1 else [options]
    )
    plot_samples(path, file, each)


def _facts(found: "Inspection", is_given: bool) -> list[tuple[str, str]]:
    facts = [("Rows", f"{found.rows:,}")]
    if found.start is not None:
        facts.append(("Start", found.start.isoformat(" ")))
    if (rate := found.rate) is None:
        return [*facts, ("Rate", with_flags(found.problem))]
    source = f"from column {found.time_column!r}" if found.time_column else "as the file states"
    facts.append(("Rate", f"{rate:.7g} Hz, {'as given' if is_given else source}"))
    seconds = found.slots / rate
    facts.append(("Span", f"{seconds:.10g} s" + f" ({seconds / 3600:.1f} h)" * (seconds >= 3600)))
    gaps = "none in the time column" if found.time_column else "not known, with no time column"
    if found.gaps:
        first = ", ".join(f"{n / rate:.10g} s at {at / rate:.10g} s" for at, n in found.first_gaps)
        more = ", ..." * (found.gaps > len(found.first_gaps))
        gaps = f"{found.gaps:,}, of {found.lost / rate:.10g} s in all: {first}{more}"
    facts.append(("Gaps", gaps))
    if found.resets:
        facts.append(("Resets", f"{found.resets:,}, where the time repeats or goes back"))
    return facts
