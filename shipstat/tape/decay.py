"""Reads a roll decay from whatever `reduce` reads."""

from typing import Any, Unpack

from ..errors import DataError, SettingError, ShipstatError
from ..io.reading import ReadingOptions
from ..io.small.angles import angle_unit
from ..stability import RollDecay, analyse_decay
from .engine.records import Record, play
from .notices import Notices
from .settings.options import Amounts, SettingsFile, SourceSettings, checked_source_settings
from .source.files import named_sources

_LONGEST = 86400.0  # seconds


def roll_decay(
    source: Any,
    *,
    radians: bool = False,
    start: float | None = None,
    end: float | None = None,
    threshold: float | None = None,
    factor: Amounts | None = None,
    settings: SettingsFile | None = None,
    unit: str | None = None,
    **options: Unpack[ReadingOptions],
) -> RollDecay:
    """The natural period and the roll damping, from a recording of a decay test.

    Parameters
    ----------
    source : path, array_like or pandas object
        One recording, in any form that `reduce` takes.
    radians : bool
        The samples are radians. A unit in the channel's heading says so as well.
    start, end, threshold : float, optional
        As for `shipstat.stability.analyse_decay`, which describes the method.
    factor, settings : optional
        A gauge factor, such as ``"12.5 deg"`` for each volt, and a settings file, as for `reduce`.
        What the file says of records and of counting does not apply.
    unit : str, optional
        The channel's, if it states none.
    **options
        How to read the source, as for `reduce`. If it has several channels, name one in `channel`.

    Returns
    -------
    shipstat.stability.RollDecay

    Examples
    --------
    >>> import numpy as np
    >>> time = np.arange(0, 100, 0.1)
    >>> decay = roll_decay(10 * np.exp(-time / 40) * np.cos(2 * np.pi * time / 8), rate=10)
    >>> round(decay.period, 2), round(decay.a, 3)
    (8.0, 0.1)
    """
    notices = Notices()
    checked = checked_source_settings(
        record=_LONGEST, align=False, factor=factor, settings=settings, unit=unit, **options
    )
    record = _only_record(source, checked, notices)
    notices.warn(stacklevel=2)
    try:
        radians = _in_radians(record, radians)
        return analyse_decay(
            record.signals[0],
            rate=record.rate,
            radians=radians,
            start=start,
            end=end,
            threshold=threshold,
        )
    except ShipstatError as error:
        raise type(error)(f"{record.source}: {error}" if record.source else str(error)) from None


def _only_record(source: Any, settings: SourceSettings, notices: Notices) -> Record:
    found = None
    for record in play(named_sources(source, notices, settings.chosen), settings, notices):
        place = f"{record.source}: " if record.source else ""
        if len(record.channels) > 1:
            names = ", ".join(repr(channel.name) for channel in record.channels[:12])
            raise SettingError(f"{place}Name the one channel of roll with `channel`: {names}.")
        if found and found.source != record.source:
            raise SettingError("A decay is analysed one recording at a time. Name one file.")
        if found:
            raise DataError(
                f"{place}The recording lasts over a day, or its clock starts again. Give the one "
                "stretch that holds the test."
            )
        found = record
    if found is None:
        raise DataError("The recording holds no samples.")
    return found


def _in_radians(record: Record, stated: bool) -> bool:
    channel = record.channels[0]
    unit = angle_unit(channel)
    if unit == "degrees" and stated:
        raise SettingError(f"Channel {channel.name!r} is marked as degrees. Leave out `radians`.")
    if unit is None and channel.unit:
        raise DataError(
            f"Channel {channel.name!r} is in {channel.unit!r}, which is no angle. Choose the roll "
            "angle with `channel`, or convert it with a `factor` such as '12.5 deg'."
        )
    return unit == "radians" or stated
