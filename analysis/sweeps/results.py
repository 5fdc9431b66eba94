"""A stored sweep, as DataFrames."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cosim.errors import InputError
from cosim.simulation import Run

from .record import Entry, Record
from .statistics import Difference, paired_difference

RUNS_FILE, DIFFERENCES_FILE = "runs.csv", "differences.csv"


class Sweep:
    """Runs of several designs, for each point of a grid of settings and each seed."""

    def __init__(self, folder: str | PathLike[str]) -> None:
        self.folder = Path(folder).expanduser()
        self._record = Record.read(self.folder)
        self.designs: list[str] = list(self._record.designs)
        self.varied: list[str] = list(self._record.varied)

    def __fspath__(self) -> str:
        return str(self.folder)

    def __repr__(self) -> str:
        return f"Sweep({str(self.folder)!r})"

    @property
    def runs(self) -> dict[str, Run]:
        """The finished runs, by the column `folder` of the summary."""
        return {entry.folder: Run(self.folder / entry.folder) for entry in self._record.runs if entry.status == "done"}

    @property
    def failures(self) -> dict[str, str]:
        """Why each run that failed did, by its folder."""
        return {entry.folder: entry.error for entry in self._record.runs if entry.status == "failed"}

    def summary(self) -> pd.DataFrame:
        """`runs.csv`: a row for each run, with its settings, status and summary."""
        return run_rows(self._record)

    def differences(self, reference: str | None = None) -> pd.DataFrame:
        """`differences.csv`: each design less `reference`, by default the first, over the seeds that both finished."""
        reference = reference or self.designs[0]
        if reference not in self.designs:
            raise InputError(f"{self.folder}: has no design {reference!r}. Its designs: {', '.join(self.designs)}")
        rows = [
            {**point, "design": design, "reference": reference, "measure": measure, **difference._asdict()}
            for point, by_design in finished_points(self._record)
            for design in self.designs
            if design != reference
            for measure, difference in _differences(by_design.get(design, {}), by_design.get(reference, {}))
        ]
        return pd.DataFrame(rows, columns=[*self.varied, "design", "reference", "measure", *Difference._fields])

    def table(self, name: str, start: str | date | None = None, end: str | date | None = None) -> pd.DataFrame:
        """The finished runs' tables one below the other, with columns for the varied settings, seed and design."""
        runs, parts = self.runs, []
        for entry in self._record.runs:
            if entry.folder in runs and name in runs[entry.folder].table_names:
                table, labels = runs[entry.folder].table(name, start, end), _labels(self._record, entry)
                parts.append(table.assign(**labels)[list(dict.fromkeys([*labels, *table.columns]))])
        if not parts:
            known = ", ".join(sorted({table for run in runs.values() for table in run.table_names})) or "none yet"
            raise InputError(f"{self.folder}: has no table {name!r}. Its tables: {known}")
        return pd.concat(parts, ignore_index=True)


def run_rows(record: Record) -> pd.DataFrame:
    rows = pd.DataFrame([{**_labels(record, entry), "status": entry.status, **entry.summary} for entry in record.runs])
    last = ("cost_tolerance", "folder", "error")
    return rows.assign(**{column: [getattr(entry, column) for entry in record.runs] for column in last})


def finished_points(record: Record) -> list[tuple[dict[str, Any], dict[str, dict[int, Entry]]]]:
    """Each point of the grid, with its finished runs by design and seed."""
    points: dict[str, tuple[dict[str, Any], dict[str, dict[int, Entry]]]] = {}
    for entry in record.runs:
        _, by_design = points.setdefault(entry.folder.split("/")[1], (record.point(entry), {}))
        if entry.status == "done":
            by_design.setdefault(entry.design, {})[entry.seed] = entry
    return list(points.values())


def _labels(record: Record, entry: Entry) -> dict[str, Any]:
    return {**record.point(entry), "seed": entry.seed, "design": entry.design}


def _differences(runs: dict[int, Entry], references: dict[int, Entry]) -> Iterator[tuple[str, Difference]]:
    pairs = [(runs[seed], references[seed]) for seed in sorted(runs.keys() & references.keys())]
    if not pairs:
        return
    cost_tolerance = float(np.mean([max(run.cost_tolerance or 0.0 for run in pair) for pair in pairs]))
    for measure in pairs[0][0].summary:
        if measure != "days" and all(measure in run.summary for pair in pairs for run in pair):
            values, reference = np.array([[run.summary[measure] for run in pair] for pair in pairs], dtype=float).T
            yield measure, paired_difference(values, reference, cost_tolerance if measure.endswith("_cost") else 0.0)
