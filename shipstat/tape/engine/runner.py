"""Reads recordings once for any number of analyses, and merges their results in order."""

import warnings
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any

from ..._figures import some_of
from ...errors import DataError, FailureWarning, SettingError, ShipstatError
from ..notices import Notices
from ..progress import reporting
from ..settings.options import SourceSettings
from ..settings.period import NONE_IN_PERIOD
from ..settings.running import Running
from ..source.files import Source, named_sources
from ..source.inventory import Inventory
from .analysis import Analysis, Outcome, Plan
from .batch import Batch
from .doubts import GapAccount
from .tasks import FileResult


def run(
    source: Any, settings: SourceSettings, analyses: Sequence[Analysis[Any]], running: Running
) -> list[Any]:
    """Each analysis's result. Warnings point to the caller of the function that calls this."""
    outcome, inventory = Outcome(Notices(), settings.skip_faulty), Inventory()
    named = named_sources(source, outcome.notices, settings.chosen)
    running = replace(running, skips=running.skips and len(named) > 1)  # one file's error is all
    for each in () if running.skips else named:
        each.check()
    sources = inventory.without_copies(named)
    plan = Plan(settings.for_workers(), tuple(analysis.method for analysis in analyses))
    originals: dict[str, str] = {}
    has_samples, gaps = False, GapAccount()
    with reporting(sources) as report:
        batch = Batch(sources, plan, running, report)
        with closing(batch.results()) as results:
            for each, result in results:
                has_samples |= result.has_samples
                if settings.period and not (result.sections or settings.join):
                    outcome.notices.about(each.name)("It has no samples from `start` to `end`.")
                key = None if settings.join else _content(result)
                if key and originals.setdefault(key, each.name) != each.name:
                    inventory.copies[each.name] = originals[key]
                else:
                    _merge(each, result, analyses, outcome, inventory)
                    gaps.add(each.name, [section["gaps"] for section in result.sections])

    outcome.answers = batch.settler.answers
    for each in named:
        if cause := batch.failures.get(inventory.copies.get(each.name, each.name)):
            inventory.copies.pop(each.name, None)
            outcome.failures.append({"source": each.name, "error": cause})
            warnings.warn(f"{each.name}: {cause}", FailureWarning, stacklevel=3)
    if settings.period and not has_samples and len(outcome.failures) < len(named):
        raise SettingError(NONE_IN_PERIOD)
    if outcome.failures and not has_samples:
        raise DataError(f"No samples could be read from any of the {len(named):,} files.")
    gaps.tell(outcome.notices.about(""))
    inventory.report(outcome.notices, converts=all(each.converts_units for each in plan.methods))
    if not any(method.checks_unit for method in plan.methods):
        _note_idle_unit(settings.chosen.get("unit"), inventory, outcome.notices)
    found = [analysis.finish(outcome) for analysis in analyses]
    outcome.notices.warn(stacklevel=3)
    return found


def _content(result: FileResult) -> str | None:
    """The same for files with the same samples at the same clock times, in whatever format."""
    digest = sum(section["digest"] for section in result.sections)
    return f"{digest} {result.sections[0]['channels']}" if digest else None


def _merge(
    source: Source,
    result: FileResult,
    analyses: Sequence[Analysis[Any]],
    outcome: Outcome,
    inventory: Inventory,
) -> None:
    notify = outcome.notices.about(source.name)
    for text in result.notices:
        notify(text)
    for section in result.sections:
        for text in section["notices"]:
            notify(text)
        for number, channel, flag, holder in section["holders"]:
            outcome.holders[source.name, number, channel, flag] = holder
        try:
            for analysis, partial in zip(analyses, section["partials"], strict=True):
                if partial is not None:
                    analysis.merge(partial, notify)
        except ShipstatError as error:
            raise source.blamed(error) from None
    for first in result.sections[:1]:
        spans = [span for section in result.sections for span in section["spans"]]
        inventory.add(source.name, first["channels"], first["rate"], spans)


def _note_idle_unit(unit: str | None, inventory: Inventory, notices: Notices) -> None:
    stated = dict.fromkeys(own for channels in inventory.files for _, own in channels)
    if unit and stated and unit.strip() not in stated:
        notices.about("")(
            f"`unit` is {unit}, but it is only for channels that state none, and so has no effect. "
            f"They are in {some_of(stated)}. To convert them, give a `factor` such as '0.206 MPa'."
        )
