"""The true outcome of one decision of the leader. No weight and no cap on duals enters it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cosim.optim import Bools, Floats, Ints, Solution, Status, joined, open_session

from .in_order import InOrder, Outcome
from .matrices import Matrix, equal, placed, program_of, stacked
from .propagation import Box
from .standard import StandardForm

_ZERO = 1e-7
BROKEN_CONDITIONS = "the leader's constraints do not hold"


class OutOfTimeError(Exception):
    """The time limit passed while a decision was being confirmed."""


class RuleOutcomes:
    """Each follower's own rule picks its quantities and prices. The leader then sets its continuous variables."""

    def __init__(self, form: StandardForm, solver: str) -> None:
        self._form, self.in_order = form, InOrder(form, solver, by_rule=True)
        self._session = open_session(form.leader, solver, "the leader")

    def outcome(self, z: Floats) -> Outcome:
        form, leader, session = self._form, self._form.leader, self._session
        cleared = self.in_order.clear(z)
        if cleared.fault:
            return cleared
        shift = leader.coupling @ cleared.values
        session.set_row_bounds(np.arange(shift.size), leader.row_lower - shift, leader.row_upper - shift)
        session.set_bounds(session.integers, z, z)
        solution = session.solve_lp()
        if solution.status is Status.UNBOUNDED:
            return replace(cleared, objective=-np.inf)
        if solution.status is Status.FAILED:
            raise session.failure(solution.status)
        if not solution.found:
            return replace(cleared, fault=BROKEN_CONDITIONS)
        cleared.values[leader.columns] = solution.x
        return replace(cleared, objective=float(form.cost @ cleared.values) + form.offset)


class FavouriteOutcomes:
    """Of all optimal quantities and prices of the followers, those that the leader likes best.

    One LP holds the primal and dual constraints of every level. A level is optimal when each inequality is tight
    or has a zero dual. Where the level's inputs are certain, any one optimal pair says which. Elsewhere we branch.
    """

    def __init__(self, form: StandardForm, solver: str, out_of_time: Callable[[], bool]) -> None:
        self._form, self._out_of_time = form, out_of_time
        self.in_order = InOrder(form, solver, by_rule=False)
        levels = form.levels
        self._y = form.y_columns(levels)
        self._width = width = form.width + sum(y.size for y in self._y)
        parts = [form.rows]
        for level, y in zip(levels, self._y, strict=True):
            parts += [equal(placed(Matrix(level.a.T), y, width), level.program.cost), form.price_rows(level, y, width)]
        rows = stacked(parts, width)
        self._cost = joined([form.cost, np.zeros(width - form.width)])
        lower = joined([form.lower, *(level.y_lower for level in levels)])
        upper = joined([form.upper, np.full(width - form.width, np.inf)])
        program = program_of(self._cost, lower, upper, rows, offset=form.offset)
        self._session = open_session(program, solver, "the followers' optimality conditions")
        self._box = joined([lower, rows.lower]), joined([upper, rows.upper])
        slots = joined([form.slots(level).astype(float) for level in levels]).astype(np.int64)
        self._slots = np.where(slots < form.width, slots, slots + width - form.width)
        self._sign = joined([level.sign for level in levels])
        self._is_inequality = joined([level.y_lower for level in levels]) == 0

    def outcome(self, z: Floats) -> Outcome:
        form, cleared = self._form, self.in_order.clear(z)
        box = self._box[0].copy(), self._box[1].copy()
        box[0][form.z] = box[1][form.z] = z
        undecided = self._is_inequality.copy()
        rejected = replace(cleared, fault=cleared.fault or BROKEN_CONDITIONS)
        for index, level in enumerate(form.levels):
            if not self._inputs_are_certain(index, box, cleared.values):
                break
            if index == len(cleared.y):
                return rejected
            sides = self._y[index] - form.width
            slack = level.slack(cleared.values) > _ZERO * (1 + np.abs(level.b))
            self._make_tight(box, sides[undecided[sides] & (cleared.y[index] > _ZERO) & ~slack])
            box[1][form.width + sides[undecided[sides] & slack]] = 0.0
            undecided[sides] = False
        best = self._branch(box, undecided)
        if best.status is Status.UNBOUNDED:
            return replace(cleared, objective=-np.inf, fault="")
        if not best.found:
            return rejected
        return Outcome(best.x[: form.width], [best.x[y] for y in self._y], best.objective)

    def _inputs_are_certain(self, index: int, box: Box, values: Floats) -> bool:
        """Whether all solutions in the box give the level the same inputs, judged along one generic direction."""
        form = self._form
        inputs = form.levels[index].inputs
        if (box[0][inputs] == box[1][inputs]).all():
            return True
        coupling = form.levels[index].program.coupling
        direction = np.zeros(self._width)
        direction[: form.width] = coupling.T @ np.sin(np.arange(1.0, coupling.shape[0] + 1) ** 2)
        cleared = float(direction[: form.width] @ values)
        for sign in (1.0, -1.0):
            furthest = self._solve(box, sign * direction)
            if furthest.status is Status.INFEASIBLE:
                return True
            if not furthest.found or abs(direction @ furthest.x - cleared) > _ZERO * (1 + abs(cleared)):
                return False
        return True

    def _branch(self, box: Box, undecided: Bools) -> Solution:
        form, best = self._form, Solution(Status.INFEASIBLE)
        nodes = [(box, undecided)]
        while nodes:
            box, undecided = nodes.pop()
            solution = self._solve(box, self._cost)
            if solution.status is Status.UNBOUNDED:
                if not undecided.any():
                    return solution
                side = int(np.argmax(undecided))
            elif solution.objective >= best.objective - 1e-9:
                continue
            else:
                slack = joined([level.slack(solution.x[: form.width]) for level in form.levels])
                violation = np.minimum(slack, solution.x[form.width :]) * undecided
                if violation.max(initial=0.0) <= _ZERO:
                    best = solution
                    continue
                side = int(np.argmax(violation))
            if self._out_of_time():
                raise OutOfTimeError
            rest, tight, idle = undecided.copy(), (box[0].copy(), box[1].copy()), (box[0], box[1].copy())
            rest[side], idle[1][form.width + side] = False, 0.0
            self._make_tight(tight, np.array([side]))
            nodes += [(idle, rest), (tight, rest)]
        return best

    def _make_tight(self, box: Box, sides: Ints) -> None:
        below, above = self._slots[sides[self._sign[sides] > 0]], self._slots[sides[self._sign[sides] < 0]]
        box[1][below], box[0][above] = self._box[0][below], self._box[1][above]

    def _solve(self, box: Box, cost: Floats) -> Solution:
        (lower, upper), session, width = box, self._session, self._width
        if (lower > upper).any():
            return Solution(Status.INFEASIBLE)
        session.set_costs(np.arange(width), cost)
        session.set_bounds(np.arange(width), lower[:width], upper[:width])
        session.set_row_bounds(np.arange(lower.size - width), lower[width:], upper[width:])
        solution = session.solve_lp()
        if solution.status is Status.FAILED:
            raise session.failure(solution.status)
        return solution
