"""`run`, `compare` and `resume`."""

from __future__ import annotations

import logging
import os
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path

from cosim.errors import InputError
from cosim.scenarios import load_scenario
from cosim.simulation import (
    INPUTS,
    SWEEP,
    Comparison,
    Run,
    continue_runs,
    open_results,
    prepare_comparison,
    prepare_run,
)

from ..progress import day_counters
from .arguments import design_names, folder_name, job_count, loaded, overrides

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
    if not isinstance(design, str) or "," in design:
        raise InputError(f"design: a run takes one name, not {design!r}. Use compare for several")
    case = loaded(scenario, data, overrides(settings, start=start, days=days, seed=seed, solver=solver))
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
    case = loaded(scenario, data, overrides(settings, start=start, days=days, seed=seed, solver=solver))
    folder = Path(out).expanduser() if out is not None else Path("results", folder_name(scenario))
    prepare_comparison(folder, case, names)
    _continue({name: folder / name for name in names}, jobs=jobs, progress=progress)
    return _reported(Comparison(folder))


def resume(
    folder: str | os.PathLike[str], *, jobs: int | None = None, run_strategies: bool = False, progress: bool = True
) -> Run | Comparison:
    """Finishes a run or comparison on its own copy of the inputs, whatever has become of the scenario since.

    The folder may be somebody else's, so a strategy file in it is run only with `run_strategies`.
    """
    if Path(folder, SWEEP).expanduser().is_file():
        raise InputError(f"{folder}: holds a sweep. To resume it, repeat the command that made it")
    results, jobs = open_results(folder), job_count(jobs)
    runs = {results.design: results} if isinstance(results, Run) else results.runs
    for inputs in (each.folder / INPUTS for each in runs.values()):
        if not inputs.is_dir():
            raise InputError(f"{inputs}: is missing. Repeat the command that made the run, which restores it")
        if not run_strategies and (files := load_scenario(inputs).plugins):
            raise InputError(
                f"{inputs}: resuming would run the Python code in {', '.join(files)}. "
                "If you trust it, add --run-strategies (in Python, run_strategies=True)"
            )
    _continue({design: each.folder for design, each in runs.items()}, jobs=jobs, progress=progress)
    return Run(results.folder) if isinstance(results, Run) else _reported(Comparison(results.folder))


def _reported(comparison: Comparison) -> Comparison:
    from cosim.analysis import write_report  # which a single run need not wait for

    write_report(comparison)
    return comparison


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
