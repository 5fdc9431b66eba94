"""Local search over the choices that cuts leave open. A move is kept only if it is better at the true prices."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from cosim.optim import Floats, Solution

from .cutting import Cutter

_MOVES_OF_A_KIND = 8
_MOST_COLUMNS_TO_TRY_BARS = 1500
"""On a whole day of 26 units, trying them triples the time and saves 0.002% of the cost."""


class BranchSearch:
    def __init__(self, cutter: Cutter) -> None:
        self._cutter, self._master, self._steps = cutter, cutter.master, cutter.steps

    def improve(self) -> None:
        solution = self._rescue_overrides(self._cutter.settle())
        if self._master.program.columns.size <= _MOST_COLUMNS_TO_TRY_BARS:
            self._bar_costly_cuts(solution)

    def _rescue_overrides(self, solution: Solution) -> Solution:
        """Cuts from one ray can hide low prices on another. So start a period afresh, holding them for one quantity."""
        master, steps, walker = self._master, self._steps, self._cutter.walker
        if walker is None:
            return solution
        overridden = self._overridden(solution)
        candidates = [
            (period, steps.group == group)
            for period in np.argsort(-overridden.sum(axis=0), kind="stable").tolist()
            if overridden[~walker.failing_at_rest(period), period].any()
            for group in np.unique(steps.group[~walker.failing_at_rest(period)])
        ]
        for period, spared in candidates[:_MOVES_OF_A_KIND]:
            if self._overridden(solution)[:, period].any():
                solution = self._try(solution, partial(master.restart, period, ~spared))
        return solution

    def _bar_costly_cuts(self, solution: Solution) -> None:
        """Tries the cuts whose steps are least used first."""
        master, tried = self._master, set()
        for _ in range(_MOVES_OF_A_KIND):
            amount = self._steps.amount.value(master.values(solution))
            untried = [cut for cut in master.binding(solution) if (cut.period, cut.steps.tobytes()) not in tried]
            if not untried:
                return
            cut = min(untried, key=lambda cut: amount[cut.steps, cut.period].sum())
            tried.add((cut.period, cut.steps.tobytes()))
            solution = self._try(solution, partial(master.bar, [cut]))

    def _try(self, solution: Solution, move: Callable[[], None]) -> Solution:
        score, before = self._score(solution), self._master.choices()
        move()
        trial = self._cutter.settle()
        if self._score(trial) < score - 1e-9 * abs(score):
            return trial
        self._master.restore(before)
        return self._cutter.settle()

    def _score(self, solution: Solution) -> float:
        return self._master.score(solution, self._overridden(solution))

    def _overridden(self, solution: Solution) -> Floats:
        values, steps = self._master.values(solution), self._steps
        failing = self._cutter.failing(values, steps.ending(values))
        whole_quantity = steps.group == steps.group[:, None]
        return np.asarray(steps.amount.value(values) * (whole_quantity @ failing))
