"""What the runner needs of a place that keeps finished files, and how it knows that they hold."""

import hashlib
import os
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from contextvars import ContextVar
from typing import Any

from ..progress import holding
from ..source.files import Source

Keys = list[str | None]


class Store:
    """This one keeps nothing. An entry holds for as long as its `keys[seen]` stays the same."""

    def begin(self, settings: str) -> None:
        """Entries that were made with other settings do not hold."""

    def settled(self, name: str, keys: Keys) -> dict[str, Any] | None:
        """The answers with which an entry was made, if there is one that holds."""
        return None

    def load(self, name: str, keys: Keys) -> Any:
        """Its value, or None."""

    def save(
        self, name: str, keys: Keys, seen: int, settled: Mapping[str, Any], value: Any
    ) -> None:
        """`value` is plain data."""

    def note(self, name: str, *, is_reused: bool) -> None:
        """A file's result went into this run."""


_store: ContextVar[Store | None] = ContextVar("store", default=None)


def keeping(store: Store) -> AbstractContextManager[None]:
    return holding(_store, store)


def present_store() -> Store:
    return _store.get() or Store()


def keys_of(sources: Sequence[Source]) -> Keys:
    """For each file, a key of it and all before it; then one that also says that no more follow.

    From a pipe on there are none, for nothing shows whether it brings the same again.
    """
    keys: Keys = []
    digest = hashlib.sha256()
    for source in sources:
        if source.size is None:
            return keys + [None] * (len(sources) + 1 - len(keys))
        digest.update(
            ascii((source.name, os.fspath(source.data), source.size, source.changed)).encode()
        )
        keys.append(digest.hexdigest())
    return [*keys, f"{digest.hexdigest()} and no more"]
