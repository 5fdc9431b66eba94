"""Sweeps, exports and explanations."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from functools import partial
from itertools import islice
from pathlib import Path

import pandas as pd

from cosim.analysis import Sweep, SweepGrid, explain_day, export_tables, run_sweep, write_sweep_report
from cosim.errors import InputError
from cosim.scenarios import load_scenario, notices
from cosim.simulation import Comparison, Run, as_date
from cosim.simulation import open_results as open_runs

from ..progress import day_counters
from .arguments import design_names, folder_name, job_count, overrides
from .runs import open_results

__all__ = ["Sweep", "explain", "export", "sweep"]

_MOST_VALUES = 100_000


def sweep(
    scenario: str | Path = "demo",
    designs: Sequence[str] = ("myopic", "anticipatory"),
    *,
    vary: Mapping[str, Iterable[object]] | None = None,
    seeds: int | Iterable[int] = 1,
    out: str | Path | None = None,
    start: str | date | None = None,
    days: int | None = None,
    seed: int | None = None,
    solver: str | None = None,
    data: str | Path | None = None,
    settings: Mapping[str, object] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Sweep:
    """Runs each design on each combination of the values in `vary`, and each seed. Repeating the call resumes it.

    `seeds` lists them, or counts them up from `seed`. The runs go to `jobs` local workers, or to the Dask `scheduler`
    at that address. A run that fails does not stop the others and raises nothing: see `Sweep.failures`.
    """
    if not isinstance(vary, Mapping | None):
        raise InputError('vary: must map keys to lists of values, such as {"bidding.margin": [0.1, 0.2]}')
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError(f"scheduler: must be an address, such as tcp://127.0.0.1:8786, not {scheduler!r}")
    axes = {str(key): _listed(f"vary {key}", values) for key, values in (vary or {}).items()}
    shared = overrides(settings, start=start, days=days, seed=seed, solver=solver)
    case = load_scenario(scenario, data=data, overrides=shared)
    for notice in notices(scenario, case):
        logging.getLogger("cosim").warning("note: %s", notice)
    if "seed" in axes and seeds != 1:
        raise InputError("seed: is varied, and seeds are given too. Leave one out")
    chosen_seeds = _seeds(axes.pop("seed", seeds), first=case.settings.seed)
    grid = SweepGrid(scenario, design_names(axes.pop("design", designs)), axes, chosen_seeds, shared, data)
    folder = Path(out).expanduser() if out is not None else Path("results", f"{folder_name(scenario)}-sweep")
    label = f"{len(grid.entries)} run{'s' * (len(grid.entries) > 1)}"
    with day_counters({folder: (label, sum(entry.days for entry in grid.entries))}, shown=progress) as on_progress:
        finished = run_sweep(grid, folder, scheduler, job_count(jobs), partial(on_progress, folder))
    write_sweep_report(finished)
    return finished


def export(
    folder: str | os.PathLike[str],
    out: str | Path | None = None,
    *,
    format: str | None = None,
    tables: Sequence[str] | None = None,
    start: str | date | None = None,
    end: str | date | None = None,
    overwrite: bool = False,
) -> list[Path]:
    """Writes stored tables as `csv` files in the folder `out`, or as one `xlsx` workbook. Returns the files.

    The format follows from the name of `out`, which is by default `export/` or `export.xlsx` in `folder`.
    """
    results = open_results(folder)
    named = "xlsx" if str(out).lower().endswith(".xlsx") else "csv"
    kind = (format or named).lower()
    if kind not in ("csv", "xlsx"):
        raise InputError(f"format: must be csv or xlsx, not {format!r}")
    if kind == "csv" and out is not None and Path(out).suffix.lower() in (".csv", ".xls", ".xlsx"):
        raise InputError(f"{out}: name a folder for CSV files, or a file that ends in .xlsx for a workbook")
    target = results.folder / "export" if out is None else Path(out).expanduser()
    if kind == "xlsx" and named != "xlsx":
        target = results.folder / "export.xlsx" if out is None else target / "export.xlsx"
    names = [name.strip() for name in (tables.split(",") if isinstance(tables, str) else tables or ()) if name.strip()]
    stored = {name for run in _runs(results).values() for name in run.table_names}
    own = _own_tables(results, start, end)
    known = [*own, *sorted(stored)]
    if unknown := [name for name in names if name not in known]:
        raise InputError(f"{results.folder}: has no table {unknown[0]!r}. Its tables: {', '.join(known)}")
    chosen = names or (list(own) if isinstance(results, Sweep) else known)
    if isinstance(results, Sweep) and (start or end) and own.keys() & chosen:
        raise InputError("start, end: a sweep's runs and differences cover whole runs. Name other tables with --tables")
    readers = {name: own.get(name, partial(results.table, name, start, end)) for name in chosen}
    return export_tables(readers, target, overwrite=overwrite)


def explain(
    folder: str | os.PathLike[str],
    day: str | date,
    *,
    design: str | None = None,
    agent: str | None = None,
    run_strategies: bool = False,
) -> pd.DataFrame:
    """One day's messages and decisions in order, for each design of a run or comparison, or for one.

    Like messages share a row, unless `agent` names the one whose messages and payments to show. The day is replayed,
    and a user's strategy file in the folder is run for that only with `run_strategies`.
    """
    results = open_runs(folder)
    runs = _runs(results)
    if design is not None and design not in runs:
        raise InputError(f"{results.folder}: has no design {design!r}. Its designs: {', '.join(runs)}")
    chosen = [run for name, run in runs.items() if design in (None, name)]
    days = [explain_day(run, as_date(day, date.min), agent, run_strategies=run_strategies) for run in chosen]
    return pd.concat(days, ignore_index=True)


def _runs(results: Run | Comparison | Sweep) -> dict[str, Run]:
    return {results.design: results} if isinstance(results, Run) else results.runs


def _own_tables(
    results: Run | Comparison | Sweep, start: str | date | None, end: str | date | None
) -> dict[str, Callable[[], pd.DataFrame]]:
    if isinstance(results, Sweep):
        return {"runs": results.summary, "differences": results.differences}
    if isinstance(results, Comparison):
        return {"summary": lambda: results.summary(start, end).reset_index()}
    return {"summary": lambda: pd.DataFrame([{"design": results.design, **results.summary(start, end)}])}


def _listed(label: str, values: object) -> list[object]:
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{label}: must be a list of values, not {values!r}")
    listed = list(islice(values, _MOST_VALUES + 1))
    if not 1 <= len(listed) <= _MOST_VALUES:
        raise InputError(f"{label}: needs from 1 to {_MOST_VALUES:,} values")
    return listed


def _seeds(seeds: object, first: int) -> list[int]:
    if not isinstance(seeds, Iterable) and str(seeds).isdecimal():
        seeds = range(first, first + int(str(seeds)))
    given = [str(seed) for seed in _listed("seeds", seeds)] if isinstance(seeds, Iterable) else []
    if not given or not all(seed.isdecimal() for seed in given):
        raise InputError(f"seeds: must be a count from 1, or whole numbers from 0, not {seeds!r}")
    return list(dict.fromkeys(map(int, given)))
