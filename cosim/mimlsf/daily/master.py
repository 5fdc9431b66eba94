"""The master problem: the leader and first follower as one program, under the cuts found so far."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cosim.optim import (
    Bools,
    Floats,
    Ints,
    Program,
    Session,
    Solution,
    Terms,
    dive,
    matrix_of,
    relative_gap,
    restored_bounds,
)

from .elastic import ElasticRows
from .kinks import Kink
from .steps import Steps

_NODE_LIMIT = 50
_BREAKING_WEIGHT = 100
_MOST_NEW_BARS_FOR_A_WARM_START = 50
_MOST_COLUMNS_OF_A_SMALL_PROBLEM = 6000
"""Beyond this the solver's search spends minutes at its root node, and trying branches costs more than it finds."""


@dataclass(frozen=True, eq=False)
class Cut:
    """A row that holds a period's prices down, for as long as one of its `steps` is in use."""

    period: int
    steps: Bools
    columns: Ints
    row: int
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
        self._place, self._is_step = np.full(self._width, -1), np.zeros(self._width, bool)
        self._place[program.columns], self._is_step[steps.variable.column] = self._own, True
        self._amounts = steps.amount.matrix(self._width)[:, program.columns]
        is_amount = ~program.integer & (program.upper > 1)
        self._dearest = float(np.abs(program.cost[is_amount]).max(initial=1.0))
        self._penalty = np.full(steps.amount.shape[1], 10 * self._dearest)
        self._cost = program.cost + program.tie_cost
        self.is_small = self._own.size <= _MOST_COLUMNS_OF_A_SMALL_PROBLEM
        self.barred: Bools = np.zeros(steps.amount.shape, bool)
        self.cuts: list[Cut] = []
        self.rounds_in: Ints = np.zeros(steps.amount.shape[1], np.int64)
        self._rows, self._bar_rows = ElasticRows(session), np.full(steps.amount.size, -1, np.int64)
        self._myopic = myopic
        self._has_basis = False  # the myopic one is too far from the first cuts to help
        if steps.protected is not None:
            # What is at least as dear is no relief, since the follower would take what is protected instead.
            avoided = np.isin(program.columns, steps.protected.column)
            avoided |= is_amount & (program.cost >= program.cost[avoided].max())
            # A cost and not a bound: HiGHS can take minutes over an LP that is barely infeasible.
            self._cost[avoided] += 2 * _BREAKING_WEIGHT * self._penalty[0]
        session.set_costs(self._own, self._cost)

    def values(self, solution: Solution) -> Floats:
        return spread(self.program, solution.x)

    def add_cuts(self, kinks: list[Kink], margin: float) -> None:
        """Stays below each kink by `margin` of its heaviest step, and by a share of the way there."""
        cuts: list[Cut] = []
        rows: list[Terms] = []
        for kink in kinks:
            if (scale := kink.normal[self._is_step[kink.columns]].max(initial=0.0)) <= 0:
                self.barred[:, kink.period] |= kink.steps
                continue
            # The edge of low prices can have many facets. Backing off further each round keeps the rounds few.
            share = min(1e-6 * 5.0 ** int(self.rounds_in[kink.period]), 0.05)
            own = self._place[kink.columns] >= 0
            columns, row = self._place[kink.columns[own]], self.session.row_lower.size + len(rows)
            cuts.append(Cut(kink.period, kink.steps, columns, row, kink.level / scale * (1 - share) - margin))
            rows.append(Terms(np.array([columns.size]), columns, kink.normal[own] / scale))
        if cuts:
            self._rows.add(matrix_of(rows, self._own.size), np.array([cut.period for cut in cuts]), _BREAKING_WEIGHT)
            self.cuts += cuts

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
        """Lowers the penalty where it bought a relief so dear that the follower takes what is protected instead.

        Where it is already at its lowest, the cuts give way.
        """
        lowered = periods & (self._penalty > self._dearest / 30)
        self._penalty[lowered] = np.minimum(self._penalty[lowered] / 4, self._dearest / 2)
        self.bar(cuts := [cut for cut in self._held() if periods[cut.period] and not lowered[cut.period]])
        return bool(lowered.any() or cuts)

    def score(self, solution: Solution, overridden: Floats) -> float:
        """The objective, with the penalty on the `overridden` amounts in place of the barred ones."""
        return float(self._cost @ solution.x[self._own] + (overridden * self._penalty).sum())

    def relax(self) -> Solution:
        """The LP's optimum under the present cuts and bars."""
        closed = self._steps.and_above(self.barred).ravel()
        if (new := np.flatnonzero(closed & (self._bar_rows < 0))).size:
            self._bar_rows[new] = self._rows.add(self._amounts[new], new % self._penalty.size, weight=1.0)
        levels = dict.fromkeys(self._bar_rows[closed].tolist(), 0.0) | {cut.row: cut.level for cut in self._held()}
        self._rows.hold(levels, self._penalty)
        afresh, self._has_basis = not self._has_basis or new.size > _MOST_NEW_BARS_FOR_A_WARM_START, True
        return self.session.optimum(afresh=afresh)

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
        return float(barred + _BREAKING_WEIGHT * (self._breach(solution) + 2 * self._loss(solution).sum()))

    def cost_bound(self, relaxation: Solution, final: Solution) -> float:
        """No solution that keeps these cuts and bars as well as `final` does costs less."""
        beyond_cost = final.objective - self.program.cost @ final.x[self._own] - self.program.offset
        return float(relaxation.objective - beyond_cost)

    def broken(self, solution: Solution) -> list[Cut]:
        """The cuts that do not hold, or else those that hold at the expense of what is protected."""
        loss = self._loss(solution)
        broken = [cut for cut in self._held() if self._rows.excess(solution, cut.row) > self._steps.tolerance]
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

    def _breach(self, solution: Solution) -> float:
        return sum(self._rows.excess(solution, cut.row) for cut in self.cuts)

    def _loss(self, solution: Solution) -> Floats:
        return self._steps.loss(self.values(solution), self._myopic)

    def _harm_beyond(self, relaxation: Solution) -> Callable[[Solution], float]:
        """Weighs broken cuts and protection, and barred steps in periods where the relaxation uses none."""
        closed = self._steps.and_above(self.barred)
        clean = (self._steps.amount.value(self.values(relaxation)) * closed).sum(axis=0) <= self._steps.tolerance
        unused = (closed & clean).ravel() @ self._amounts

        def harm(solution: Solution) -> float:
            broken = self._breach(solution) + _BREAKING_WEIGHT * self._loss(solution).sum()
            return float(unused @ solution.x[self._own] + _BREAKING_WEIGHT * broken)

        return harm


def spread(program: Program, x: Floats) -> Floats:
    """The program's own values, at their places among all columns."""
    values = np.zeros(program.coupling.shape[1])
    values[program.columns] = x[: program.columns.size]
    return values
