"""The results that a report or table shows: each design over the same days."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import pandas as pd

from cosim.simulation import Comparison, Run

BID_TABLES = ("gas_plants", "heat_units")
"""The tables of the bids that can be invalid."""


@dataclass(frozen=True, eq=False)
class Outcome:
    runs: dict[str, Run]
    """Every design, started or not."""
    shown: dict[str, Run]
    """The designs that have finished a day. The first is the reference."""
    dates: list[date]
    """The days that all of those have finished: totals over unequal periods would mislead."""

    @classmethod
    def of(cls, results: Run | Comparison) -> Outcome:
        runs = results.runs if isinstance(results, Comparison) else {results.design: results}
        finished = {design: dates for design, run in runs.items() if (dates := run.dates)}
        return cls(runs, {design: runs[design] for design in finished}, min(finished.values(), key=len, default=[]))

    def tables(self, name: str) -> dict[str, pd.DataFrame]:
        """The table of each design that has it."""
        return {
            design: run.table(name, end=self.dates[-1]) for design, run in self.shown.items() if name in run.table_names
        }

    def has(self, *tables: str) -> bool:
        """Whether any design has any of them."""
        return any(table in run.table_names for run in self.shown.values() for table in tables)

    @cached_property
    def summaries(self) -> dict[str, dict[str, float]]:
        return {design: run.summary(end=self.dates[-1]) for design, run in self.shown.items()}

    @cached_property
    def _myopic_slack(self) -> dict[str, float]:
        """How much cheaper each design's myopic plans could have been, by their proven bounds."""
        slack = dict.fromkeys(self.shown, 0.0)
        for design, plans in [*self.tables("commitment").items(), *self.tables("heat_plan").items()]:
            unproven = (plans["myopic_objective"] - plans["proven_bound"]).clip(lower=0)
            horizon_h = 24 + self.shown[design].manifest["settings"]["power"]["look_ahead_h"]
            slack[design] += float(unproven.sum()) * 24 / horizon_h
        return slack

    def within_tolerance(self, key: str, design: str) -> bool:
        """Whether a cost differs from the reference's, but by less than a better solve could have moved either."""
        reference = next(iter(self.shown))
        difference = abs(self.summaries[design][key] - self.summaries[reference][key])
        return 0 < difference < self.cost_tolerance(design)

    def cost_tolerance(self, design: str, reference: str | None = None) -> float:
        return max(self._myopic_slack[design], self._myopic_slack[reference or next(iter(self.shown))])
