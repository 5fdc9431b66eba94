"""The run loop: continues a prepared folder from its last whole day to its end."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from time import perf_counter

import numpy as np

from cosim.agents import Design
from cosim.errors import InputError, SolverError
from cosim.scenarios import load_scenario

from .files import write_json, write_whole
from .folders import locked, versions
from .model import MarketModel
from .results import INPUTS, MANIFEST, Run
from .store import Store

OnProgress = Callable[[int], None]
"""Told the number of finished days: once at the start, and after each day."""


def continue_run(folder: Path, on_progress: OnProgress) -> None:
    with locked(folder):
        run, case = Run(folder), load_scenario(folder / INPUTS)
        if case.checksums != run.manifest["checksums"]:
            raise InputError(f"{folder / INPUTS}: was edited after the run began. Delete it and repeat the command")
        start = case.settings.start
        store = Store(folder, start)
        with MarketModel(case, Design.model_validate(run.manifest["design_rules"]), store.rewind()) as model:
            on_progress((model.state.next_day - start).days)
            if model.running:
                _note_versions(run, versions(case.settings.solver))
            try:
                while model.running:
                    _run_day(model, store)
                    on_progress((model.state.next_day - start).days)
            finally:
                write_json(folder / "summary.json", run.summary())


def _run_day(model: MarketModel, store: Store) -> None:
    day, began = model.state.next_day, perf_counter()
    try:
        model.step()
    except SolverError as error:
        message = f"{store.folder}: stopped on {day}: {error}. Earlier days are kept"
        if error.model_mps is not None:
            saved = store.folder / f"failed-{day}.mps"
            write_whole(saved, error.model_mps.encode())
            message += f", and the model is in {saved}"
        raise SolverError(message) from error
    store.add_day(day, {**model.tables, "timings": {"seconds": np.array([perf_counter() - began])}}, model.state)


def _note_versions(run: Run, now: dict[str, str]) -> None:
    later = run.manifest.get("resumed_with", [])
    if now != run.manifest["versions"] and now not in later:
        write_json(run.folder / MANIFEST, {**run.manifest, "resumed_with": [*later, now]})
