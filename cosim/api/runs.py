"""The commands, as functions."""

from __future__ import annotations

import logging
import os
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path

import pandas as pd

from cosim.agents import STRATEGIES
from cosim.analysis import Sweep, Verdict, check_results, check_sweep, write_report, write_sweep_report
from cosim.errors import InputError
from cosim.scenarios import (
    DATA_SETS,
    Scenario,
    load_scenario,
    notices,
    shipped_designs,
    shipped_scenarios,
    write_scenario,
)
from cosim.scenarios import fetch as fetch_data_set
from cosim.simulation import SWEEP, Comparison, Run, continue_runs, prepare_comparison, prepare_run
from cosim.simulation import open_results as open_runs

from ..progress import day_counters
from .arguments import design_names, folder_name, job_count, overrides

_LOG = logging.getLogger("cosim")


def run(
    scenario: str | Path = "demo",
    design: str = "myopic",
    *,
    out: str | Path | None = None,
    start: str | date | None = None,
    days: int | None = None,
    seed: int | None = None,
    solver: str | None = None,
    data: str | Path | None = None,
    settings: Mapping[str, object] | None = None,
    progress: bool = True,
) -> Run:
    """Runs one design into `out`, by default `results/<scenario>-<design>`. Repeating the call resumes it.

    `settings` overrides the scenario's, by dotted key: `{"bidding.margin": 0.1}`.
    """
    case = _load(scenario, data, settings, start=start, days=days, seed=seed, solver=solver)
    folder = Path(out).expanduser() if out is not None else Path("results", f"{folder_name(scenario)}-{design}")
    prepare_run(folder, case, design)
    _continue({design: folder}, jobs=1, progress=progress)
    return Run(folder)


def compare(
    scenario: str | Path = "demo",
    designs: Sequence[str] = ("myopic", "anticipatory"),
    *,
    out: str | Path | None = None,
    start: str | date | None = None,
    days: int | None = None,
    seed: int | None = None,
    solver: str | None = None,
    data: str | Path | None = None,
    settings: Mapping[str, object] | None = None,
    jobs: int | None = None,
    progress: bool = True,
) -> Comparison:
    """Runs each design into `out/<design>`, `jobs` at a time, and writes `out/report.html`.

    `out` is by default `results/<scenario>`. Repeating the call resumes it.
    """
    names, jobs = design_names(designs), job_count(jobs)
    case = _load(scenario, data, settings, start=start, days=days, seed=seed, solver=solver)
    folder = Path(out).expanduser() if out is not None else Path("results", folder_name(scenario))
    prepare_comparison(folder, case, names)
    _continue({name: folder / name for name in names}, jobs=jobs, progress=progress)
    report(folder)
    return Comparison(folder)


def open_results(folder: str | os.PathLike[str]) -> Run | Comparison | Sweep:
    """What `run`, `compare` or `sweep` wrote into `folder`."""
    return Sweep(folder) if Path(folder, SWEEP).expanduser().is_file() else open_runs(folder)


def verify(folder: str | os.PathLike[str]) -> Verdict:
    """Recomputes a stored run, comparison or sweep with code that shares nothing with the market models."""
    results = open_results(folder)
    return check_sweep(results) if isinstance(results, Sweep) else check_results(results)


def report(folder: str | os.PathLike[str]) -> Path:
    """Writes `report.html` into the folder of a run, comparison or sweep, and returns its path."""
    results = open_results(folder)
    return write_sweep_report(results) if isinstance(results, Sweep) else write_report(results)


def init(
    folder: str | Path,
    scenario: str | Path = "demo",
    *,
    data: str | Path | None = None,
    settings: Mapping[str, object] | None = None,
) -> Path:
    """Writes an editable, self-contained copy of a scenario into a new or empty folder."""
    copy = Path(folder).expanduser()
    write_scenario(_load(scenario, data, {"name": copy.resolve().name, **(settings or {})}), copy)
    return copy


def check(
    scenario: str | Path, *, data: str | Path | None = None, settings: Mapping[str, object] | None = None
) -> list[str]:
    """Every problem of a scenario, without solving. The list is empty for a sound one."""
    try:
        _load(scenario, data, settings)
    except InputError as error:
        return error.problems
    return []


def catalogue() -> pd.DataFrame:
    """The `kind`, `name` and `description` of each shipped scenario, design, strategy and data set."""
    entries = {
        "scenario": shipped_scenarios(),
        "design": {name: design.description for name, design in shipped_designs().items()},
        "strategy": STRATEGIES,
        "data set": {name: data_set.description for name, data_set in DATA_SETS.items()},
    }
    rows = [(kind, name, description) for kind, named in entries.items() for name, description in named.items()]
    return pd.DataFrame(rows, columns=["kind", "name", "description"])


def fetch(name: str, *, data: str | Path | None = None) -> Path:
    """Downloads a public data set, or all that a scenario needs, into `data` or the user's cache."""
    return fetch_data_set(name, data=data)


def _load(
    scenario: str | Path, data: str | Path | None, settings: Mapping[str, object] | None, **shorthands: object
) -> Scenario:
    case = load_scenario(scenario, data=data, overrides=overrides(settings, **shorthands))
    for notice in notices(scenario, case):
        _LOG.warning("note: %s", notice)
    return case


def _continue(folders: Mapping[str, Path], *, jobs: int, progress: bool) -> None:
    days = {folder: (design, Run(folder).manifest["settings"]["days"]) for design, folder in folders.items()}
    with day_counters(days, shown=progress) as on_progress:
        continue_runs(list(folders.values()), jobs, on_progress)
    for finished in map(Run, folders.values()):
        if finished.manifest["settings"].get("anticipation", {}).get("instrument") != "blocks":
            continue
        if fallbacks := int((finished.table("commitment")["instrument"] == "limits").sum()):
            _LOG.warning(
                "note: %s: days that found no fit selection of blocks and used limits: %d", finished.design, fallbacks
            )
