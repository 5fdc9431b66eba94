"""The CSV folder that PyPSA exports: components with their fixed and time-varying attributes."""

from __future__ import annotations

import csv
import io
import math
import re
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np

from cosim.errors import InputError
from cosim.optim import Floats

from ..formats import read_text
from ..formats.limits import MOST_CELLS, check_count
from ..formats.matlab import LARGEST_NUMBER
from ..problems import quoted, refuse
from .imported import UNDATED, Notes

_HOUR = timedelta(hours=1)
_DATE_LIKE = re.compile(r"\d:\d\d|\d[-/.]\d\d?[-/.]\d")
# Results, labels, and what matters only to investment or to AC power flow.
_NO_PART_OF_DISPATCH = re.compile(
    r"mu_.*|.*_opt|.*_(nom_min|nom_max|nom_mod|per_period)|[xrgb]_pu(_eff)?|[pq]\d*|[rgbe]|q_set|v_mag.*|v_ang|v_nom"
    r"|status|start_up|shut_down|p_dispatch|p_store|state_of_charge|spill|marginal_price|control|generator|sub_network"
    r"|carrier|type|model|unit|location|color|nice_name|length|terrain_factor|num_parallel|tap_side|tap_position"
    r"|weight|(capital|overnight|fom)_cost|discount_rate|build_year|lifetime|max_(relative_)?growth"
)


@dataclass
class Component:
    table: Table
    name: str
    place: str
    cells: dict[str, str]
    series: dict[str, Floats] = field(default_factory=dict)

    def text(self, attribute: str, default: str | None = None) -> str:
        self.table.read.add(attribute)
        if (text := self.cells.get(attribute) or default) is None:
            raise InputError(f"{self.place}: {attribute} is missing")
        return text

    def flag(self, attribute: str, default: bool = False) -> bool:
        text = self.text(attribute, str(default)).lower().removesuffix(".0")
        if text not in ("true", "false", "1", "0"):
            raise InputError(f"{self.place}: {attribute} must be True or False, not {quoted(text)}")
        return text in ("true", "1")

    def fixed(self, attribute: str, default: float) -> float:
        value = _number(self.text(attribute, ""), f"{self.place}, column {attribute}")
        return default if math.isnan(value) else value

    def hourly(self, attribute: str, default: float) -> Floats:
        fixed, folder = self.fixed(attribute, default), self.table.folder
        values = self.series.get(attribute, np.full(len(folder.snapshots), math.nan))
        return folder.by_hour(np.where(np.isnan(values), fixed, values))

    def number(self, attribute: str, default: float) -> float:
        """Of an attribute that cannot vary in a scenario."""
        if attribute not in self.series:
            return self.fixed(attribute, default)
        values = self.hourly(attribute, default)
        if (values != values[0]).any():
            self.note(f"{attribute} varies in time, and its mean is used")
            return float(values.mean())
        return float(values[0])

    def size(self, attribute: str) -> float:
        """Such as `p_nom`. That of an extendable component is its optimised one, if the network was solved."""
        size = self.fixed(attribute, 0.0)
        if self.flag(f"{attribute}_extendable"):
            self.note("nothing is built: extendable components have their optimised size, or without one their nominal")
            size = self.fixed(f"{attribute}_opt", size)
        if size < 0:
            raise InputError(f"{self.place}: {attribute} must not be negative")
        return size

    def note(self, text: str) -> None:
        self.table.folder.notes.add(text, self.name)


@dataclass
class Table:
    folder: Folder
    given: set[str] = field(default_factory=set)
    read: set[str] = field(default_factory=set)


class Folder:
    def __init__(self, path: Path, notes: Notes) -> None:
        if not (path / "buses.csv").is_file():
            raise InputError(f"{path}: is not a folder that PyPSA's export_to_csv_folder wrote: it has no buses.csv")
        self.path, self.notes, self._tables = path, notes, dict[str, Table]()
        self._unread = {file.name for file in path.glob("*.csv")} - {"network.csv", "sub_networks.csv"}
        self.snapshots, self.first_day = ["now"], UNDATED
        self.step_h, self._lead_h = 1.0, 0
        if "snapshots.csv" in self._unread:
            self._read_snapshots()

    def components(self, kind: str) -> list[Component]:
        """Those that are active."""
        if f"{kind}.csv" not in self._unread:
            return []
        table, named = self._tables.setdefault(kind, Table(self)), dict[str, Component]()
        header, rows = self._rows(f"{kind}.csv")
        check_count(self.path / f"{kind}.csv", len(rows), kind)
        check_count(self.path / f"{kind}.csv", len(rows) * len(self.snapshots), f"{kind} × snapshots", MOST_CELLS)
        table.given.update(header[1:])
        for place, cells in rows.items():
            if not cells[0].strip() or cells[0] in named:
                raise InputError(f"{place}: the name {quoted(cells[0])} is blank or used twice")
            named[cells[0]] = Component(table, cells[0], place, dict(zip(header[1:], cells[1:], strict=True)))
        for file in sorted(self._unread):
            if (match := re.fullmatch(rf"{kind}-(\w+)\.csv", file)) and match[1] != "status":
                table.given.add(match[1])
                self._read_series(file, match[1], named)
        self._unread.discard(f"{kind}-status.csv")
        idle = [name for name, component in named.items() if not component.flag("active", default=True)]
        self.notes.add_each("components that are not active are left out", idle)
        return [component for name, component in named.items() if name not in idle]

    def by_hour(self, values: Floats) -> Floats:
        """From midnight, so the first value also fills the hours before it."""
        if self.step_h >= 1:
            hourly = np.repeat(values, int(self.step_h))
        else:
            per_hour = round(1 / self.step_h)
            hourly = np.pad(values, (0, -values.size % per_hour), mode="edge").reshape(-1, per_hour).mean(axis=1)
        return np.pad(hourly, (self._lead_h, 0), mode="edge")

    def note_unread(self) -> None:
        self.notes.add_each("files that are not read", sorted(self._unread))
        for kind, table in self._tables.items():
            unread = sorted(name for name in table.given - table.read if not _NO_PART_OF_DISPATCH.fullmatch(name))
            self.notes.add_each("attributes that are not read", (f"{kind}.{name}" for name in unread))

    def _rows(self, name: str) -> tuple[list[str], dict[str, list[str]]]:
        """Not by the reader of users' tables: here the case of a name counts, and the first column may have none."""
        path, rows = self.path / name, {}
        self._unread.discard(name)
        try:
            for number, cells in enumerate(csv.reader(io.StringIO(read_text(path))), 1):
                if any(cell.strip() for cell in cells):
                    rows[f"{path}, row {number}"] = [cell.strip() for cell in cells]
                    check_count(path, len(rows) * len(cells), "cells", MOST_CELLS)
        except csv.Error as error:
            raise InputError(f"{path}: is not CSV: {error}") from None
        header = rows.pop(next(iter(rows))) if rows else [""]
        if len(header) == 1 and re.search(r"[;\t|]", header[0]):
            raise InputError(f"{path}: must have commas between its cells, as PyPSA writes it")
        refuse(
            [f"{path}: column {quoted(key)} appears twice" for key, next_ in pairwise(sorted(header)) if key == next_]
        )
        uneven = (
            f"{place}: has {len(cells)} cells, but the header has {len(header)}"
            for place, cells in rows.items()
            if len(cells) != len(header)
        )
        refuse(list(uneven)[:1])
        return header, rows

    def _read_series(self, file: str, attribute: str, named: dict[str, Component]) -> None:
        header, rows = self._rows(file)
        by_label = {cells[0]: (place, cells) for place, cells in rows.items()}
        # Rows are labelled by position, or in older versions by snapshot.
        labels = self.snapshots if self.snapshots[0] in by_label else list(map(str, range(len(self.snapshots))))
        if len(rows) != len(labels) or by_label.keys() != set(labels):
            raise InputError(f"{self.path / file}: needs one row for each of the {len(labels)} snapshots")
        ordered = [by_label[label] for label in labels]
        for position, name in enumerate(header[1:], 1):
            if name not in named:
                raise InputError(f"{self.path / file}: column {quoted(name)} is no component of that kind")
            named[name].series[attribute] = np.array([_number(cells[position], place) for place, cells in ordered])

    def _read_snapshots(self) -> None:
        header, rows = self._rows("snapshots.csv")
        header = [name.lower() for name in header]
        if "period" in header or not rows:
            raise InputError(f"{self.path / 'snapshots.csv'}: needs snapshots of a single investment period")
        label = header.index("snapshot") if "snapshot" in header else 0
        self.snapshots = [cells[label] for cells in rows.values()]
        try:
            times = [datetime.fromisoformat(text) for text in self.snapshots]
            steps = {later - earlier for earlier, later in pairwise(times)} or {_HOUR}
        except (TypeError, ValueError):
            if unclear := next((text for text in self.snapshots if _DATE_LIKE.search(text)), None):
                why = f"write all times like 2031-03-05 14:00:00, as PyPSA does; the first is {quoted(unclear)}"
                raise InputError(f"{self.path / 'snapshots.csv'}: {why}") from None
            times, steps = [], set()
        step = steps.pop() if len(steps) == 1 else timedelta()
        if timedelta() < step <= 24 * _HOUR and not (step % _HOUR and _HOUR % step) and 1000 <= times[0].year <= 9000:
            self.first_day, self.step_h, self._lead_h = times[0].date(), step / _HOUR, times[0].hour
            if times[0].time() != time():
                self.notes.add("the first snapshot also fills the hours from midnight up to it")
            if step != _HOUR:
                self.notes.add(f"snapshots of {self.step_h:g} h became hours, by repeating or averaging them")
        else:
            self.notes.add(f"the snapshots are not evenly spaced times, so they became the hours from {UNDATED}")
        for position, name in enumerate(header):
            weights = (_number(cells[position], place) for place, cells in rows.items())
            if name in ("objective", "stores", "weightings") and any(w != self.step_h for w in weights):
                self.notes.add("every hour counts once, whatever the snapshot weightings", name)


def _number(text: str, place: str) -> float:
    """NaN for a blank. Infinity becomes a large number, so that it can be multiplied by zero."""
    try:
        value = float(text or "nan")
    except ValueError:
        raise InputError(f"{place}: must be a number, not {quoted(text)}") from None
    return value if math.isnan(value) else min(max(value, -LARGEST_NUMBER), LARGEST_NUMBER)
