"""Tells a watcher how far the playing of recordings has come."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[float], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """The watcher gets the share that is done, and 1 when the work ends, however it ends."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def reporting(total: float) -> Iterator[Watcher]:
    """Gives a function to call with how much of the total is done."""
    watcher = _watcher.get() or (lambda _: None)
    try:
        yield lambda done: watcher(min(done / total, 0.999) if total and done >= 0 else 0.0)
    finally:
        watcher(1.0)
