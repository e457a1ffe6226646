"""The part of a ship's settings that bears on one analysis."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from ...errors import SettingError
from ...io.table import Heading
from .options import SourceSettings, checked_source_settings
from .ship import SOURCE_KEYS, merged

T = TypeVar("T")

_ALWAYS = (*SOURCE_KEYS, "channels", "sum", "logbook")  # a folder's logbook is no recording


def settings_with(options: Mapping[str, Any], **own: Any) -> SourceSettings:
    """The settings for `SourceOptions`, and for those of `reduce`'s other options that are named.

    The rest of the settings are dropped, so that `SourceSettings.stated` tells only what was used.
    """

    def used(table: Mapping[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in table.items() if key in _ALWAYS or key in own}

    chosen = used(merged(options.get("settings"), own))
    if "channels" in chosen:
        chosen["channels"] = {name: used(table) for name, table in chosen["channels"].items()}
    return checked_source_settings(**{**options, "settings": chosen})


def by_channel(
    settings: SourceSettings, key: str, check: Callable[[Any], T]
) -> Callable[[Heading], T | None]:
    """Checks an option at once wherever it is set, and gives each channel's value or None."""

    def checked(value: Any) -> T | None:
        return None if value is None or (value is False and key == "band") else check(value)

    checked(settings.chosen.get(key))
    for name, table in settings.chosen.get("channels", {}).items():
        try:
            checked(table.get(key))
        except SettingError as error:
            raise SettingError(f"In the settings of channel {name!r}: {error}") from None
    return lambda channel: checked(settings.option(key, channel))
