"""Gathers what the user should be told, so that a thousand files give one warning."""

import warnings
from functools import partial

from ..errors import ShipstatWarning
from ..io.table import Notify


class Notices:
    def __init__(self) -> None:
        self._sources: dict[str, dict[str, None]] = {}

    def about(self, source: str) -> Notify:
        return partial(self._add, source)

    def _add(self, source: str, text: str) -> None:
        self._sources.setdefault(text, {})[source] = None

    def extend(self, others: "Notices") -> None:
        for text, sources in others._sources.items():
            self._sources.setdefault(text, {}).update(sources)

    def texts(self) -> tuple[str, ...]:
        return tuple(self._sources)

    def warn(self, stacklevel: int) -> None:
        for text, sources in self._sources.items():
            first, *others = sources
            place = f"{first} and {len(others)} more" if others else first
            warnings.warn(
                f"{place}: {text}" if place else text, ShipstatWarning, stacklevel=stacklevel + 1
            )
