"""What the builders of scenarios from public files share: reading such files, and the form of their result."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cosim.errors import InputError
from cosim.optim import Floats

from .formats import column_key, read_sheet
from .problems import quoted, refuse

HOURS_A_YEAR = 8760
Records = defaultdict[str, list[dict[str, Any]]]
"""The rows of each table."""


@dataclass(frozen=True)
class Entry:
    """A row of a public CSV file. Columns are asked for as its header spells them."""

    place: str
    cells: Mapping[str, str]

    def text(self, column: str) -> str:
        if not (cell := self.cells.get(column_key(column))):
            raise InputError(f"{self.place}, column {column}: needs a value")
        return cell

    def number(self, column: str) -> float:
        cell = self.text(column)
        try:
            value = float(cell)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise InputError(f"{self.place}, column {column}: must be a finite number, not {quoted(cell)}")
        return value

    def positive(self, column: str) -> float:
        if (value := self.number(column)) <= 0:
            raise InputError(f"{self.place}, column {column}: must be above 0, not {value:g}")
        return value


def tidy(value: float) -> float:
    """Drops the noise of floating-point products, which would clutter a written copy."""
    return float(f"{value:.10g}")


def read_entries(path: Path, texts: Sequence[str], numbers: Sequence[str]) -> list[Entry]:
    text_keys, number_keys = [column_key(name) for name in texts], [column_key(name) for name in numbers]
    sheet = read_sheet(path, text_keys + number_keys)
    problems = [*sheet.missing(text_keys + number_keys), *sheet.problems]
    records = sheet.records(number_keys, problems)
    refuse(problems[:1])
    if not records:
        raise InputError(f"{path}: has no rows")
    return [Entry(f"{path}, row {row}", cells) for row, cells in records.items()]


def read_year(path: Path, counter: str, hours: Sequence[str], columns: Sequence[str]) -> dict[str, Floats]:
    """The `columns` in the order in which `hours` lists the cells of `counter`. Rows without one are strays."""
    by_hour: dict[str, Entry] = {}
    known = set(hours)
    for entry in read_entries(path, [counter], columns):
        hour = entry.cells.get(column_key(counter))
        if hour and (hour not in known or by_hour.setdefault(hour, entry) is not entry):
            why = "appears twice" if hour in known else f"is not one of {hours[0]} to {hours[-1]}"
            raise InputError(f"{entry.place}, column {counter}: {quoted(hour)} {why}")
    refuse([f"{path}: lacks the row with {counter} {hour}" for hour in hours if hour not in by_hour][:1])
    return {column: np.array([by_hour[hour].number(column) for hour in hours]) for column in columns}


def add_chp(records: Records, heat: dict[str, Any], bus: str, power_mw: float, cost_per_mwh: float) -> None:
    """The power side keeps the file's name, and the heat side gets `-heat` after it."""
    name = heat["name"]
    power = {"name": name, "bus": bus, "capacity_mw": tidy(power_mw), "cost_per_mwh": cost_per_mwh}
    records["units"].append(power | {"fuel": heat["fuel"]})
    records["heat_units"].append(heat | {"name": f"{name}-heat", "unit": name})
