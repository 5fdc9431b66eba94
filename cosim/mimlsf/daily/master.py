"""The master problem: the leader and first follower as one program, under the cuts found so far."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from cosim.optim import Bools, Floats, Ints, Program, Session, Solution, dive, relative_gap, restored_bounds

from .kinks import Kink
from .steps import Steps

_NODE_LIMIT = 50
_BREAKING_WEIGHT = 100
_MOST_COLUMNS_OF_A_SMALL_PROBLEM = 6000
"""Beyond this the solver's search spends minutes at its root node, so the dive's solution stands."""


@dataclass(frozen=True, eq=False)
class Cut:
    """A row that holds a period's prices down, for as long as one of its `steps` is in use."""

    period: int
    steps: Bools
    columns: Ints
    row: int
    slack: int
    level: float


class Choices(NamedTuple):
    barred: Bools
    cuts: list[Cut]
    rounds_in: Ints


class Master:
    """Each cut is a choice: it holds, or its steps are `barred`. A barred step can still be used, at a penalty."""

    def __init__(self, program: Program, session: Session, steps: Steps, myopic: Floats) -> None:
        self.program, self.session, self._steps = program, session, steps
        self._width = program.coupling.shape[1]
        self._own = np.arange(program.columns.size)
        self._amounts = steps.amount.matrix(self._width)[:, program.columns]
        self._dearest = float(np.abs(program.cost[~program.integer & (program.upper > 1)]).max(initial=1.0))
        self._penalty = np.full(steps.amount.shape[1], 10 * self._dearest)
        self._cost = program.cost + program.tie_cost
        self.is_small = self._own.size <= _MOST_COLUMNS_OF_A_SMALL_PROBLEM
        self.barred: Bools = np.zeros(steps.amount.shape, bool)
        self.cuts: list[Cut] = []
        self.rounds_in: Ints = np.zeros(steps.amount.shape[1], np.int64)
        self._rows: list[int] = []
        self._myopic = myopic
        if steps.protected is not None:
            # A cost and not a bound: HiGHS can take minutes over an LP that is barely infeasible.
            self._cost[np.isin(program.columns, steps.protected.column)] += 2 * _BREAKING_WEIGHT * self._penalty[0]

    def values(self, solution: Solution) -> Floats:
        return spread(self.program, solution.x)

    def add_cut(self, kink: Kink, margin: float, share: float) -> None:
        """Stays below the kink by `margin` of its heaviest step, and by a `share` of the way there."""
        scale = kink.normal[self._steps.variable.column[:, kink.period]].max(initial=0.0)
        if scale <= 0:
            self.barred[:, kink.period] |= kink.steps
            return
        normal = kink.normal[self.program.columns] / scale
        columns, level = np.flatnonzero(normal), kink.level / scale * (1 - share) - margin
        slack = self.session.add_columns(np.zeros(1), np.zeros(1), np.array([np.inf]))
        entries = (np.append(normal[columns], -1.0), np.append(columns, slack), np.array([0, columns.size + 1]))
        matrix = sparse.csr_array(entries, shape=(1, slack[0] + 1))
        row = self.session.add_rows(matrix, np.array([-np.inf]), np.array([level]))
        self._rows.append(int(row[0]))
        self.cuts.append(Cut(kink.period, kink.steps, columns, int(row[0]), int(slack[0]), level))

    def bar(self, cuts: list[Cut]) -> None:
        for cut in cuts:
            self.barred[:, cut.period] |= cut.steps

    def restart(self, period: int, barred: Bools) -> None:
        """Forgets a period's cuts."""
        self.cuts = [cut for cut in self.cuts if cut.period != period]
        self.barred[:, period], self.rounds_in[period] = barred, 0

    def choices(self) -> Choices:
        return Choices(self.barred.copy(), list(self.cuts), self.rounds_in.copy())

    def restore(self, choices: Choices) -> None:
        self.barred, self.cuts, self.rounds_in = choices

    def soften(self, periods: Bools) -> bool:
        """Lowers the penalty where it bought a relief so dear that the follower takes what is protected instead."""
        periods = periods & (self._penalty > self._dearest / 30)
        self._penalty[periods] = np.minimum(self._penalty[periods] / 4, self._dearest / 2)
        return bool(periods.any())

    def score(self, solution: Solution, overridden: Floats) -> float:
        """The objective, with the penalty on the `overridden` amounts in place of the barred ones."""
        return float(self._cost @ solution.x[self._own] + (overridden * self._penalty).sum())

    def relax(self) -> Solution:
        """The LP's optimum under the present cuts and bars."""
        penalty = (self._steps.and_above(self.barred) * self._penalty).ravel() @ self._amounts
        self.session.set_costs(self._own, self._cost + penalty)
        slacks = np.array([cut.slack for cut in self.cuts], dtype=np.int64)
        self.session.set_costs(slacks, _BREAKING_WEIGHT * self._penalty[[cut.period for cut in self.cuts]])
        held = {cut.row: cut.level for cut in self._held()}
        levels = np.array([held.get(row, np.inf) for row in self._rows])
        self.session.set_row_bounds(np.array(self._rows, dtype=np.int64), -np.inf, levels)
        return self.session.optimum()

    def make_whole(self, relaxation: Solution, gap: float) -> Solution:
        """An integer solution: by a dive that gives way nowhere the LP does not, else with the solver's search."""
        best = dive(self.session, relaxation, gap * abs(relaxation.objective) / 2, self._harm_beyond(relaxation))
        if best.found and (self.is_close(best, relaxation, gap) or not self.is_small):
            return best
        searched = self.session.solve_milp(
            min(gap, self._dearest / max(abs(relaxation.objective), 1.0) + gap * bool(self.penalised(relaxation))),
            start=best.x if best.found else None,
            node_limit=_NODE_LIMIT if best.found else None,
        )
        if not searched.found and not best.found:
            raise self.session.failure(searched.status)
        return min(best, searched, key=lambda solution: solution.objective)

    def is_close(self, solution: Solution, aim: Solution, gap: float) -> bool:
        """Whether it comes within the gap of `aim`, both in what is penalised and in cost."""
        gives_way_no_more = self.penalised(solution) <= (1 + gap) * self.penalised(aim) + self._steps.tolerance
        return gives_way_no_more and relative_gap(solution.objective, aim.objective) <= gap + 1e-9

    @contextmanager
    def fixed(self, whole: Solution) -> Iterator[None]:
        with restored_bounds(self.session):
            decided = whole.x[self.session.integers].round()
            self.session.set_bounds(self.session.integers, decided, decided)
            yield

    def penalised(self, solution: Solution) -> float:
        """The amount in barred steps, and the weighted amounts by which cuts and protection are broken."""
        barred = self._steps.and_above(self.barred).ravel() @ (self._amounts @ solution.x[self._own])
        return float(barred + _BREAKING_WEIGHT * (solution.x[self._own.size :].sum() + 2 * self._loss(solution).sum()))

    def cost_bound(self, relaxation: Solution, final: Solution) -> float:
        """No solution that keeps these cuts and bars as well as `final` does costs less."""
        beyond_cost = final.objective - self.program.cost @ final.x[self._own] - self.program.offset
        return float(relaxation.objective - beyond_cost)

    def broken(self, solution: Solution) -> list[Cut]:
        """The cuts that do not hold, or else those that hold at the expense of what is protected."""
        loss = self._loss(solution)
        broken = [cut for cut in self._held() if solution.x[cut.slack] > self._steps.tolerance]
        return broken or [cut for cut in self._held() if loss[cut.period] > 0 and self._is_tight(cut, solution)]

    def binding(self, solution: Solution) -> list[Cut]:
        return [cut for cut in self._held() if self._is_tight(cut, solution)]

    def caps(self, solution: Solution, *, everywhere: bool) -> Floats:
        """Upper limits on the steps' variables under which the first follower chooses this solution by itself."""
        steps, in_cut = self._steps, np.zeros(self._width, bool)
        for cut in self.binding(solution):
            in_cut[self.program.columns[cut.columns]] = True
        used, size = steps.variable.value(self.values(solution)), spread(self.program, self.program.upper)
        capped = (everywhere | in_cut[steps.variable.column] | steps.and_above(self.barred)) & (
            used < size[steps.variable.column] - steps.headroom
        )
        return np.where(capped, np.where(used > steps.tolerance / 10, used + steps.headroom, 0.0), np.inf)

    def _held(self) -> list[Cut]:
        closed = self._steps.and_above(self.barred)
        return [cut for cut in self.cuts if (cut.steps & ~closed[:, cut.period]).any()]

    def _is_tight(self, cut: Cut, solution: Solution) -> bool:
        return not solution.duals.size or abs(solution.duals[cut.row]) > 1e-9

    def _loss(self, solution: Solution) -> Floats:
        return self._steps.loss(self.values(solution), self._myopic)

    def _harm_beyond(self, relaxation: Solution) -> Callable[[Solution], float]:
        """Weighs broken cuts and protection, and barred steps in periods where the relaxation uses none."""
        closed = self._steps.and_above(self.barred)
        clean = (self._steps.amount.value(self.values(relaxation)) * closed).sum(axis=0) <= self._steps.tolerance
        unused = (closed & clean).ravel() @ self._amounts

        def harm(solution: Solution) -> float:
            broken = solution.x[self._own.size :].sum() + _BREAKING_WEIGHT * self._loss(solution).sum()
            return float(unused @ solution.x[self._own] + _BREAKING_WEIGHT * broken)

        return harm


def spread(program: Program, x: Floats) -> Floats:
    """The program's own values, at their places among all columns."""
    values = np.zeros(program.coupling.shape[1])
    values[program.columns] = x[: program.columns.size]
    return values
