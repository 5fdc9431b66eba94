"""The run loop: continues a prepared folder from its last whole day to its end."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from cosim.agents import Design
from cosim.errors import CosimError, InputError, SolverError
from cosim.optim import solver_seconds
from cosim.scenarios import Scenario, load_scenario

from .files import write_json, write_marker, write_whole
from .folders import locked, versions
from .model import MarketModel
from .results import INPUTS, MANIFEST, Run
from .store import PackedDay, Store, pack_day

OnProgress = Callable[[int], None]
"""Told the number of finished days: once at the start, and after each day."""


def continue_run(folder: Path, on_progress: OnProgress) -> None:
    with locked(folder):
        run = Run(folder)
        case, design = stored_inputs(folder / INPUTS, run.manifest)
        start = case.settings.start
        store = Store(folder, start)
        with MarketModel(case, design, store.rewind()) as model:
            on_progress((model.state.next_day - start).days)
            if model.running:
                note_versions(run, versions(case.settings.solver))
            try:
                while model.running:
                    store.add_day(next_day(model))
                    on_progress((model.state.next_day - start).days)
            except BaseException as error:
                with suppress(CosimError):  # on a full disk, the first error is the one to tell
                    write_summary(run)
                if isinstance(error, SolverError):
                    raise SolverError(stopped(folder, model.state.next_day, str(error), error.model_mps)) from error
                raise
            write_summary(run)


def stored_inputs(inputs: Path, manifest: Mapping[str, Any]) -> tuple[Scenario, Design]:
    """A run's own copy of its scenario, if that is still the one that the manifest records."""
    changed = f"{inputs}: was edited or cut short after the run began. Delete it and repeat the command"
    try:
        case = load_scenario(inputs)
    except InputError as error:
        raise InputError([*error.problems, changed]) from error
    if case.checksums != manifest.get("checksums") or not _holds(
        case.settings.model_dump(mode="json"), manifest["settings"]
    ):
        raise InputError(changed)
    try:
        return case, Design.model_validate(manifest.get("design_rules"))
    except ValueError as error:
        raise InputError(f"{inputs.parent / MANIFEST}: is damaged: its design_rules are no design") from error


def _holds(found: object, recorded: object) -> bool:
    """Settings that the manifest lacks are labels, or newer than the run."""
    if isinstance(found, dict) and isinstance(recorded, dict):
        return all(_holds(found.get(key), value) for key, value in recorded.items())
    return found == recorded


def next_day(model: MarketModel) -> PackedDay:
    day, began, solved_before = model.state.next_day, perf_counter(), solver_seconds()
    model.step()
    timings = {"seconds": perf_counter() - began, "solver_seconds": solver_seconds() - solved_before}
    return pack_day(day, {**model.tables, "timings": {k: np.array([v]) for k, v in timings.items()}}, model.state)


def stopped(folder: Path, day: date, cause: str, model_mps: str | None) -> str:
    """Saves the model that failed, if there is one, and returns what to tell the user."""
    message = f"{folder}: stopped on {day}: {cause}. Earlier days are kept"
    if model_mps is None:
        return message
    saved = folder / f"failed-{day}.mps"
    write_whole(saved, model_mps.encode())
    return f"{message}, and the model is in {saved}"


def write_summary(run: Run) -> None:
    write_json(run.folder / "summary.json", run.summary())


def note_versions(run: Run, now: dict[str, str]) -> None:
    later = run.manifest.get("resumed_with", [])
    if now != run.manifest["versions"] and now not in later:
        write_marker(run.folder / MANIFEST, {**run.manifest, "resumed_with": [*later, now]})
