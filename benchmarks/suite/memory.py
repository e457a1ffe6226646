"""Measures what a call allocates."""

import tracemalloc
from collections.abc import Callable


def extra_megabytes(call: Callable[[], object]) -> float:
    """The most that is reserved at once, touched or not, the result included."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
