"""The results that a report or table shows: each design over the same days."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import ParamSpec, TypeVar

import pandas as pd

from cosim.errors import InputError
from cosim.scenarios import Scenario, load_scenario
from cosim.simulation import INPUTS, Comparison, Run

from .style import Pen, design_pens

P = ParamSpec("P")
T = TypeVar("T")

BID_TABLES = ("gas_plants", "heat_units")
"""The tables of the bids that can be invalid."""


class NothingToShowError(InputError):
    """The results lack what a chart needs. The report leaves that chart out."""


@dataclass(frozen=True, eq=False)
class Outcome:
    runs: dict[str, Run]
    """Every design, started or not."""
    shown: dict[str, Run]
    """The designs that have finished a day. The first is the reference."""
    dates: list[date]
    """The days that all of those have finished: totals over unequal periods would mislead."""
    _table_names: dict[str, list[str]]
    _scenarios: dict[str, Scenario] = field(default_factory=dict)
    _tables: dict[str, dict[str, pd.DataFrame]] = field(default_factory=dict)

    @classmethod
    def of(cls, results: Run | Comparison) -> Outcome:
        runs = results.runs if isinstance(results, Comparison) else {results.design: results}
        finished = {design: dates for design, run in runs.items() if (dates := run.dates)}
        shown = {design: runs[design] for design in finished}
        names = {design: run.table_names for design, run in shown.items()}
        return cls(runs, shown, min(finished.values(), key=len, default=[]), names)

    def on(self, day: date | str) -> Outcome:
        """One of its days."""
        if not (same := [known for known in self.dates if known.isoformat() == str(day)[:10]]):
            raise InputError(f"{day} is not a day of the results, which cover {self.dates[0]} to {self.dates[-1]}")
        return replace(self, dates=same, _tables={})

    @property
    def reference(self) -> str:
        return next(iter(self.shown))

    @property
    def others(self) -> list[str]:
        return list(self.shown)[1:]

    def against(self, title: str) -> str:
        """The title of a chart that, in a comparison, shows differences from the reference."""
        return f"{title}, against {self.reference}" if self.others else title

    @cached_property
    def pens(self) -> dict[str, Pen]:
        return design_pens(self.runs)

    def scenario(self, design: str) -> Scenario:
        if design not in self._scenarios:
            self._scenarios[design] = load_scenario(self.runs[design].folder / INPUTS)
        return self._scenarios[design]

    def tables(self, name: str) -> dict[str, pd.DataFrame]:
        """The table of each design that has it. Callers share it, so they must not change it."""
        if name not in self._tables:
            having = [design for design, names in self._table_names.items() if name in names]
            self._tables[name] = {d: self.shown[d].table(name, self.dates[0], self.dates[-1]) for d in having}
        return self._tables[name]

    def needed(self, name: str) -> dict[str, pd.DataFrame]:
        if not self.has(name):
            raise NothingToShowError(f"this figure needs the table {name!r}, which the results do not have")
        return self.tables(name)

    def has(self, *tables: str) -> bool:
        """Whether any design has any of them."""
        return any(table in names for names in self._table_names.values() for table in tables)

    @cached_property
    def summaries(self) -> dict[str, dict[str, float]]:
        return {design: run.summary(self.dates[0], self.dates[-1]) for design, run in self.shown.items()}

    @cached_property
    def _myopic_slack(self) -> dict[str, float]:
        """How much cheaper each design's myopic plans could have been, by their proven bounds."""
        slack = dict.fromkeys(self.shown, 0.0)
        for design, plans in [*self.tables("commitment").items(), *self.tables("heat_plan").items()]:
            unproven = (plans["myopic_objective"] - plans["proven_bound"]).clip(lower=0)
            horizon_h = 24 + self.shown[design].manifest["settings"]["power"]["look_ahead_h"]
            slack[design] += float(unproven.sum()) * 24 / horizon_h
        return slack

    def within_tolerance(self, key: str, design: str, reference: str | None = None) -> bool:
        """Whether a cost differs from the reference's, but by less than a better solve could have moved either."""
        difference = abs(self.summaries[design][key] - self.summaries[reference or self.reference][key])
        return 0 < difference < self.cost_tolerance(design, reference)

    def cost_tolerance(self, design: str, reference: str | None = None) -> float:
        return max(self._myopic_slack[design], self._myopic_slack[reference or self.reference])


def if_any(make: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> list[T]:
    """What `make` gives, or nothing if the results lack its data."""
    try:
        return [make(*args, **kwargs)]
    except NothingToShowError:
        return []


def chosen(kind: str, name: str | None, known: list[str]) -> str:
    """`name` if it is one of `known`, or without a name the first of them."""
    if name is not None and name not in known:
        raise NothingToShowError(f"this figure has no {kind} {name!r}; choose from {', '.join(known)}")
    return known[0] if name is None else name
