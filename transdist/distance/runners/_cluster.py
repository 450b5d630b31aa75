"""Tiles measured by the workers of a dask.distributed cluster."""

import asyncio
import logging
import os
import pickle
import queue
import threading
import warnings
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import CancelledError, wait
from contextlib import contextmanager, suppress
from functools import cache
from itertools import count, islice
from typing import TYPE_CHECKING, Any

from ..._core.errors import SettingsError, TransdistError
from ..._core.parallel import interruptibly
from ..._core.source import packages_digest

if TYPE_CHECKING:
    from ..._core.arrays import Flags
    from .._pairs import Measured, Pairs, Tile

_TIMEOUT_SECONDS = 4
_TILES_A_THREAD = 4  # sent ahead, so that no worker waits for the next
_MEASURING_PACKAGES = "_core", "sequences", "factors", "scripts", "alignments", "distance"
_DASK_LOGS = "distributed", "distributed.client", "tornado.application"  # each has its own level
_REMEDY = "install the same versions on every machine, and start the cluster again"

_log = logging.getLogger("transdist")


@contextmanager
def connected(address: str) -> Iterator["DaskRunner"]:
    try:
        import distributed
    except ImportError:
        raise TransdistError(
            'a scheduler needs Dask; in the clone of transdist, run pip install ".[cluster]"'
        ) from None
    with _quietly():
        try:
            interruptibly(lambda: asyncio.run(_greet(address)))
            client = distributed.Client(address, timeout=_TIMEOUT_SECONDS, set_as_default=False)
        except ValueError:
            raise SettingsError(
                f"{address!r} is no address; write it like tcp://host:8786"
            ) from None
        except Exception as error:
            raise TransdistError(
                f"cannot reach a Dask scheduler at {address}; check that it runs, and the address "
                "that it printed"
            ) from error
        try:
            cluster = DaskRunner(client, address)
            cluster.check_versions()
            yield cluster
        finally:
            with suppress(Exception):  # the scheduler may be gone, and that has been reported
                client.close(timeout=_TIMEOUT_SECONDS)


async def _greet(address: str) -> None:
    """A client would wait for ever at a port that is open but silent."""
    import distributed

    security = distributed.Security().get_connection_args("client")
    async with distributed.rpc(address, connection_args=security) as peer:
        if (await asyncio.wait_for(peer.identity(), _TIMEOUT_SECONDS))["type"] != "Scheduler":
            raise ConnectionError("something else answers")


@contextmanager
def _quietly() -> Iterator[None]:
    """What Dask would print at length is told in one line instead."""
    levels = {log: log.level for log in map(logging.getLogger, _DASK_LOGS)}
    for log in levels:
        log.setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Mismatched versions|Sending large graph")
            yield
    finally:
        for log, level in levels.items():
            log.setLevel(level)


class DaskRunner:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._is_waiting = False

    def check_versions(self) -> None:
        with self._explaining():
            found = self._client.get_versions()
            places = {"the scheduler": found["scheduler"]}
            places |= {f"the worker at {at}": own for at, own in found["workers"].items()}
            for place, own in places.items():
                for name, parts in (("python", 2), ("distributed", 3)):
                    theirs, ours = (
                        ".".join(str(side["packages"][name]).split(".")[:parts])
                        for side in (own, found["client"])
                    )
                    _require_same(place, f"{name} {theirs}", f"{name} {ours}")
            try:
                codes = {"the scheduler": self._client.run_on_scheduler(code_version)}
            except (ImportError, AttributeError) as error:
                codes = {"the scheduler": error}
            for at, code in self._client.run(code_version, on_error="return").items():
                codes[f"the worker at {at}"] = code
        for place, code in codes.items():
            theirs = code if isinstance(code, str) else "no transdist, or an older one"
            _require_same(place, theirs, code_version())

    def measure(
        self, pairs: "Pairs", tiles: Iterable[tuple["Tile", "Flags"]]
    ) -> Generator["Measured", None, None]:
        """In no fixed order. Dask sends a lost worker's tiles, and the sequences, to the others."""
        remaining, numbers, run = iter(tiles), count(), os.urandom(8).hex()
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        pending, threads = set[Any](), 0
        with self._explaining():
            constructor = pickle.dumps(pairs.constructor)
            shipment = self._client.submit(_Shipment, constructor, key=f"transdist-sequences-{run}")
            while True:
                if finished.empty():
                    threads = self._threads()
                room = _TILES_A_THREAD * max(1, threads) - len(pending)
                for tile, wanted in islice(remaining, max(0, room)):
                    key = f"transdist-tiles-{run}", next(numbers)
                    task = shipment, code_version(), _Sealed((tile, wanted))
                    pending.add(future := self._client.submit(_measure, *task, key=key))
                    future.add_done_callback(finished.put)
                if not pending:
                    return
                with suppress(queue.Empty):
                    ready = [finished.get(timeout=1)]
                    ready += [finished.get() for _ in range(finished.qsize())]
                    pending.difference_update(ready)
                    yield from self._gather(ready)

    def _gather(self, ready: list[Any]) -> Any:
        """A result that was lost with the last worker has to wait for a new one."""
        gathering = asyncio.run_coroutine_threadsafe(
            self._client.gather(ready, asynchronous=True), self._client.loop.asyncio_loop
        )
        while wait([gathering], timeout=1).not_done:
            self._threads()
        self._is_waiting = False
        return gathering.result()

    def _threads(self) -> int:
        threads = int(sum(self._client.nthreads().values()))
        if not (threads or self._is_waiting):
            _log.info(f"Waiting for a worker to join the scheduler at {self._address}.")
        self._is_waiting = not threads
        return threads

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except TransdistError:
            raise
        except KilledWorker as error:
            raise TransdistError(
                "several workers in a row died on one tile, perhaps for lack of memory; give each "
                "more memory or fewer threads"
            ) from error
        except ImportError as error:
            raise TransdistError(
                f"a worker lacks {error.name or 'a package'}; {_REMEDY}"
            ) from error
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise TransdistError(
                f"lost the scheduler at {self._address}; start it and run the same command again, "
                "which goes on from a work folder if it had one"
            ) from error


@cache
def code_version() -> str:
    """Two clones can share a version number, so the code that measures is compared."""
    return f"transdist code {packages_digest(_MEASURING_PACKAGES)[:8]}"


def _require_same(place: str, theirs: str, ours: str) -> None:
    if theirs != ours:
        raise TransdistError(f"{place} has {theirs}, but this is {ours}; {_REMEDY}")


class _Shipment:
    """The sequences and the settings. Each worker gets them once, and prepares them once."""

    def __init__(self, constructor: bytes) -> None:
        self._constructor, self._lock = constructor, threading.Lock()
        self._pairs: Pairs | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Shipment, (self._constructor,)

    @property
    def pairs(self) -> "Pairs":
        with self._lock:
            self._pairs = self._pairs or pickle.loads(self._constructor)()
            return self._pairs


class _Sealed:
    """Dask looks inside tuples for tasks; this keeps it from taking a tile apart."""

    def __init__(self, content: tuple["Tile", "Flags"]) -> None:
        self.content = content


def _measure(shipment: _Shipment, version: str, task: _Sealed) -> "Measured":
    _require_same("a worker that joined later", code_version(), version)
    return shipment.pairs.measured(task.content)
