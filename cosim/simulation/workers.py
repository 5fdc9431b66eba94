"""Runs folders side by side, each in a fresh interpreter.

Unlike `multiprocessing`, this needs no `__main__` guard in the user's script and works from a notebook. A worker
reports in lines of JSON, and leaves when its input closes, so that none outlives a killed parent.
"""

from __future__ import annotations

import gc
import json
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from threading import Event, Thread

from cosim.errors import CosimError, InputError, RunError

from .runner import OnProgress, continue_run


def start_child(function: Callable[..., None], *arguments: str, stdout: int) -> subprocess.Popen[str]:
    """Calls a module's function in a fresh interpreter. The function should begin with `leave_with_parent`."""
    code = f"import sys; from {function.__module__} import {function.__name__} as main; main(*sys.argv[1:])"
    environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-P", "-c", code, *arguments]
    # In a session of its own, so that Ctrl-C reaches only the parent.
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=stdout, env=environment, text=True, start_new_session=True
    )


def leave_with_parent() -> None:
    def wait_and_leave() -> None:
        os.read(0, 1)
        os._exit(1)

    Thread(target=wait_and_leave, daemon=True).start()


def continue_runs(folders: Sequence[Path], jobs: int, on_progress: Callable[[Path, int], None]) -> None:
    """A run that fails does not stop the others. Its error is raised once they have ended."""
    failures: list[CosimError] = []
    workers = _Workers()
    in_parallel = jobs > 1 and len(folders) > 1

    def attempt(folder: Path) -> None:
        try:
            (workers.continue_run if in_parallel else continue_run)(folder, partial(on_progress, folder))
        except CosimError as error:
            failures.append(error)

    if in_parallel:
        with ThreadPoolExecutor(jobs) as threads:
            try:
                list(threads.map(attempt, folders))
            finally:
                workers.stop()
    else:
        for folder in folders:
            attempt(folder)
    if failures:
        raise failures[0] if len(failures) == 1 else type(failures[0])("\n".join(sorted(map(str, failures))))


class _Workers:
    def __init__(self) -> None:
        self._processes: list[subprocess.Popen[str]] = []
        self._stopped = Event()

    def continue_run(self, folder: Path, on_progress: OnProgress) -> None:
        if self._stopped.is_set():
            return
        with start_child(serve, str(folder), stdout=subprocess.PIPE) as process:
            self._processes.append(process)
            if self._stopped.is_set():
                process.kill()
            for line in process.stdout or ():
                report = json.loads(line)
                if "error" in report:
                    raise (InputError if report["bad_input"] else RunError)(report["error"])
                on_progress(report["days"])
            if process.wait() != 0:
                raise RunError(
                    f"{folder}: its worker ended with status {process.returncode}. Repeat the command to resume"
                )

    def stop(self) -> None:
        self._stopped.set()
        for process in self._processes:
            process.kill()


def serve(folder: str) -> None:
    # Reports get the real standard output to themselves, whatever a solver or a strategy prints.
    reports = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    leave_with_parent()
    gc.freeze()  # or the collector would search all imported modules every few days
    try:
        continue_run(Path(folder), lambda days: print(json.dumps({"days": days}), file=reports))
    except CosimError as error:
        print(json.dumps({"error": str(error), "bad_input": isinstance(error, InputError)}), file=reports)
