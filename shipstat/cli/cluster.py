"""A Dask cluster as an executor that never waits for ever."""

import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import Any

from ..errors import DataError, SettingError, ShipstatError

PATIENCE = 15  # seconds


@contextmanager
def cluster_at(address: str) -> Iterator[tuple[Executor, int]]:
    """With its number of threads."""
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise SettingError(
            "`scheduler` needs Dask. Install shipstat's dask extra: pip install 'shipstat[dask]'"
        ) from None
    for name in ("tornado", "asyncio", *logging.root.manager.loggerDict):
        if name.startswith(("distributed", "tornado", "asyncio")):  # we word their faults ourselves
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        client = distributed.Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SettingError(
            f"No Dask scheduler answers at {address!r} ({str(error)[:100]}). Start one with "
            "dask scheduler, and give `scheduler` the address that it prints."
        ) from None
    cluster = _Cluster(client, address, distributed.KilledWorker)
    try:
        yield cluster, cluster.start()
    finally:
        cluster.shutdown()
        with suppress(Exception):  # of a scheduler that is gone
            client.close(timeout=2)


class _Cluster(Executor):
    """Dask's own futures wait for as long as there is no worker, so a thread watches for that."""

    def __init__(self, client: Any, address: str, killed: type[Exception]) -> None:
        self._client, self._address, self._killed = client, address, killed
        self._executor = client.get_executor(pure=False)
        self._open: set[Future[Any]] = set()
        self._ended = threading.Event()
        self._fault: Exception | None = None

    def start(self) -> int:
        if not (threads := self._threads(SettingError)):
            raise self._fault or self._lost()
        threading.Thread(target=self._watch, daemon=True).start()
        return threads

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **more: Any) -> Future[Any]:
        own: Future[Any] = Future()
        self._open.add(own)
        own.add_done_callback(self._open.discard)
        if self._fault:
            raise self._fault
        try:
            theirs = self._executor.submit(function, *arguments, **more)
        except Exception:  # Dask has no one class for a closed client
            raise self._lost() from None
        theirs.add_done_callback(partial(self._pass_on, own))
        own.add_done_callback(lambda _: own.cancelled() and theirs.cancel())
        return own

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._ended.set()

    def _pass_on(self, own: Future[Any], theirs: Future[Any]) -> None:
        error = CancelledError() if theirs.cancelled() else theirs.exception()
        if isinstance(error, self._killed):
            error = DataError(
                "Every worker that tried one of the files died, perhaps for lack of memory, or "
                "because shipstat is not installed there. See the workers' logs."
            )
        elif isinstance(error, CancelledError) or (error and self._client.status != "running"):
            error = self._lost()
        elif error and not isinstance(error, ShipstatError | MemoryError):
            error = DataError(
                f"The cluster could not run a file ({str(error)[:200]}). See its logs, and check "
                "that the scheduler and every worker have this version of shipstat."
            )
        with suppress(InvalidStateError):
            own.set_exception(error) if error else own.set_result(theirs.result())

    def _watch(self) -> None:
        while not self._ended.wait(1):
            if not self._threads(DataError):
                for future in list(self._open):
                    with suppress(InvalidStateError):
                        future.set_exception(self._fault)
                return

    def _threads(self, kind: type[ShipstatError]) -> int:
        """Or none, with the `_fault`, which is of this kind if the workers are lacking."""
        try:
            self._client.wait_for_workers(1, timeout=PATIENCE)
            return max(sum(self._client.nthreads().values()), 1)
        except TimeoutError:
            self._fault = kind(
                f"The scheduler at {self._address} has no workers. Start one with dask worker "
                f"{self._address}"
            )
        except Exception:
            self._fault = self._lost()
        return 0

    def _lost(self) -> DataError:
        return DataError(f"The scheduler at {self._address} stopped. Start it and run again.")
