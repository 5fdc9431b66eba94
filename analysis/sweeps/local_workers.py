"""A Dask scheduler and its workers on this machine."""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from tempfile import TemporaryDirectory
from typing import Any

from cosim.errors import RunError
from cosim.simulation import leave_with_parent, start_child

_LOOPBACK = "127.0.0.1"
_STANDARD_ERROR = 2
_MOST_DEATHS_IN_A_ROW = 8
"""For each local worker. Dask gives up a task after its fourth."""


class LocalCluster:
    """Workers in fresh interpreters. Unlike Dask's own, they need no `__main__` guard in the user's script."""

    def __init__(self, address: str, scratch: str) -> None:
        self.address, self._scratch = address, scratch
        self.workers: list[Any] = []
        self.deaths_in_a_row = 0

    def add_worker(self) -> None:
        self.workers.append(start_child(serve, self.address, self._scratch, stdout=_STANDARD_ERROR))

    def replace_the_dead(self) -> None:
        for worker in [worker for worker in self.workers if worker.poll() is not None]:
            self.deaths_in_a_row += 1
            if self.deaths_in_a_row > _MOST_DEATHS_IN_A_ROW * len(self.workers):
                raise RunError(f"the workers keep ending, the last with status {worker.returncode}. Try --jobs 1")
            self.workers.remove(worker)
            worker.communicate()
            self.add_worker()

    def stop(self) -> None:
        for worker in self.workers:
            worker.kill()
            worker.communicate()


@contextmanager
def local_cluster(workers: int) -> Iterator[LocalCluster]:
    """A scheduler in this process and its workers. Every port of theirs is on the loopback interface."""
    import dask
    import distributed

    with ExitStack() as stack:
        scratch = stack.enter_context(TemporaryDirectory(prefix="cosim-", ignore_cleanup_errors=True))
        # Dask would keep its last thousand messages to each worker, and with them the inputs of as many legs.
        stack.enter_context(dask.config.set({"distributed.admin.low-level-log-length": 0}))
        with dask.config.set({"distributed.scheduler.http.routes": [], "temporary-directory": scratch}):
            scheduler = distributed.LocalCluster(
                n_workers=0,
                host=_LOOPBACK,
                dashboard_address=f"{_LOOPBACK}:0",
                scheduler_kwargs={"dashboard": False},
                silence_logs=logging.CRITICAL,
            )
        cluster = LocalCluster(stack.enter_context(scheduler).scheduler_address, scratch)
        stack.callback(cluster.stop)
        for _ in range(workers):
            cluster.add_worker()
        yield cluster


def serve(scheduler: str, scratch: str) -> None:
    leave_with_parent()
    import tempfile

    import dask
    from distributed import Worker

    async def work() -> None:
        ports = {"host": _LOOPBACK, "dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"}
        async with Worker(scheduler, nthreads=1, memory_limit=0, local_directory=scratch, **ports) as worker:
            await worker.finished()

    tempfile.tempdir = scratch  # which the parent removes, however this process ends
    dask.config.set({"distributed.worker.http.routes": [], "distributed.worker.profile.enabled": False})
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    asyncio.run(work())
