"""The processes, or the Dask cluster, that a command's files are run on."""

import logging
import signal
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from ..errors import DataError, SettingError

_WORTH_PROCESSES = 1 << 26  # bytes; less is read before they have started
_PATIENCE = 15  # seconds


@contextmanager
def executor_for(
    files: Sequence[str], workers: int, scheduler: str | None
) -> Iterator[tuple[Executor | None, int]]:
    """An executor and its number of workers; with None, the library uses threads."""
    if scheduler is not None:
        with _cluster(scheduler) as (executor, threads):
            yield executor, min(max(workers, threads), 1024)
    elif 1 < workers <= 1024 and _size(files) >= _WORTH_PROCESSES:
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor

        # Only this process reports an interrupt.
        quiet = signal.SIGINT, signal.SIG_IGN
        context = multiprocessing.get_context("spawn")
        with ProcessPoolExecutor(workers, context, signal.signal, quiet) as pool:
            try:
                yield pool, workers
            except BaseException:
                for process in multiprocessing.active_children():
                    process.terminate()
                raise
    else:
        yield None, workers


def _size(files: Sequence[str]) -> int:
    return sum(path.stat().st_size for path in map(Path, files) if path.is_file())


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise SettingError(
            "`scheduler` needs Dask. Install shipstat's dask extra: pip install 'shipstat[dask]'"
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SettingError(
            f"No Dask scheduler answers at {address!r} ({str(error)[:100]}). Start one with "
            "dask scheduler, and give `scheduler` the address that it prints."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise SettingError(
                f"The scheduler at {address} has no workers. Start one with dask worker {address}"
            ) from None
        try:
            yield client.get_executor(pure=False), sum(client.nthreads().values())
        except distributed.KilledWorker:
            raise DataError(
                "Every worker that tried one of the files died, perhaps for lack of memory, or "
                "because shipstat is not installed there. See the workers' logs."
            ) from None
        except CancelledError:
            raise DataError(
                f"The scheduler at {address} stopped. Start it and run again."
            ) from None
