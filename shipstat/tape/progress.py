"""Tells a watcher how far the playing of recordings has come."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from .source.files import Source

T = TypeVar("T")
Watcher = Callable[[float], None]
Report = Callable[[str, float], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def holding(variable: ContextVar[T], value: T) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def watching(watcher: Watcher) -> AbstractContextManager[None]:
    """The watcher gets the share that is done, and 1 when the work ends, however it ends."""
    return holding(_watcher, watcher)


@contextmanager
def reporting(sources: "Sequence[Source]") -> Iterator[Report]:
    """Gives a function to call with a source's name, and the share of it that is done."""
    watcher = _watcher.get()
    sizes = {source.name: source.size or 1 for source in sources}
    total, done, shares = sum(sizes.values()), 0.0, dict.fromkeys(sizes, 0.0)

    def report(name: str, share: float) -> None:
        nonlocal done
        if watcher and share >= shares[name]:
            done += (share - shares[name]) * sizes[name]
            shares[name] = share
            watcher(min(done / total, 0.999))

    try:
        yield report
    finally:
        if watcher:
            watcher(1.0)
