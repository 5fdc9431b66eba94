"""Where legs are computed: in this process, or by the workers of a Dask scheduler."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from queue import Empty, SimpleQueue
from typing import Any, Protocol

from cosim.errors import InputError, RunError
from cosim.simulation import Leg, LegResult, run_leg

from .local_workers import LocalCluster, local_cluster

_PATIENCE_S = 15
_POLL_S = 1.0


class Pool(Protocol):
    def has_room(self) -> bool: ...

    def submit(self, leg: Leg) -> None: ...

    def wait(self) -> tuple[Leg, LegResult] | None:
        """The next leg that ends, or None after a moment, in which a worker may have joined."""


@contextmanager
def open_pool(scheduler: str | None, jobs: int, runs: int) -> Iterator[Pool]:
    if scheduler is None and jobs == 1:
        yield _ThisProcess()
        return
    from distributed import Client

    with ExitStack() as stack:
        local = None if scheduler is not None else stack.enter_context(local_cluster(min(jobs, runs)))
        address = local.address if local else scheduler
        try:
            client = Client(address, timeout=_PATIENCE_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"scheduler {address}: cannot be reached: {error}") from error
        stack.callback(_close_quietly, client)
        yield _DaskPool(client, str(address), local)


def _close_quietly(client: Any) -> None:
    """A client that has lost its scheduler logs a traceback as it closes."""
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True
    try:
        client.close()
    finally:
        log.disabled = was_disabled


class _ThisProcess:
    def __init__(self) -> None:
        self._legs: list[Leg] = []

    def has_room(self) -> bool:
        return not self._legs

    def submit(self, leg: Leg) -> None:
        self._legs.append(leg)

    def wait(self) -> tuple[Leg, LegResult]:
        leg = self._legs.pop()
        return leg, run_leg(leg)


class _DaskPool:
    """Gives out one leg for each thread and no more, so that a leg that kills its worker takes no other with it."""

    def __init__(self, client: Any, address: str, local: LocalCluster | None) -> None:
        self._client, self._address, self._local = client, address, local
        self._legs: dict[Any, Leg] = {}
        self._ended: SimpleQueue[Any] = SimpleQueue()
        self._threads = self._count_threads()
        if not self._threads and not local:
            logging.getLogger("cosim").warning("note: the scheduler %s has no worker yet. Waiting for one", address)

    def has_room(self) -> bool:
        return len(self._legs) < self._threads

    def submit(self, leg: Leg) -> None:
        future = self._asking(lambda: self._client.submit(run_leg, leg, pure=False))
        self._legs[future] = leg
        future.add_done_callback(self._ended.put)

    def wait(self) -> tuple[Leg, LegResult] | None:
        if self._local:
            self._local.replace_the_dead()
        self._threads = self._count_threads()
        try:
            future = self._ended.get(timeout=_POLL_S if self._legs else _POLL_S / 10)
        except Empty:
            return None
        result = self._result(future)
        if result is None:
            future.add_done_callback(self._ended.put)
            return None
        if self._local:
            self._local.deaths_in_a_row = 0
        leg = self._legs.pop(future)
        future.release()
        return leg, result

    def _result(self, future: Any) -> LegResult | None:
        """None if its worker died before handing it over, so that Dask computes it again."""
        from distributed import KilledWorker

        try:
            result: LegResult = future.result(timeout=_POLL_S)
        except TimeoutError:
            return None
        except KilledWorker:
            return LegResult(failure="each worker that took it died, from a crash or for lack of memory")
        except CancelledError as error:
            raise self._lost() from error
        except Exception as error:
            if self._client.status != "running":
                raise self._lost() from error
            cause = error.__cause__ or error
            return LegResult(failure=f"the cluster could not run it ({cause!r}). Has each of its machines this cosim?")
        return result

    def _count_threads(self) -> int:
        return int(sum(self._asking(self._client.nthreads).values()))

    def _asking(self, ask: Callable[[], Any]) -> Any:
        try:
            return ask()
        except Exception as error:  # Dask has no one class for a closed connection
            raise self._lost() from error

    def _lost(self) -> RunError:
        return RunError(f"scheduler {self._address}: was lost. Finished days are kept: repeat the command to resume")
