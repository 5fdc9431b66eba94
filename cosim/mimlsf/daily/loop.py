"""Screen, cut, round and verify. The leader's cost is its own plus the first follower's."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from cosim.optim import Bools, Floats, Program, Solution, merge, open_session, solve_to_gap

from ..problem import Problem
from ..sequence import Sequence
from .kinks import PriceWalker
from .master import Master, spread
from .steps import Steps

_TRIALS = 12
"""Cuts for which the other branch, barring their steps, is tried."""
_LARGEST_SACRIFICE = 0.25
"""In a large problem it is tried only if the steps use at most this share of what the cut withholds from others."""
_ROUNDINGS = 3
"""Times that the integers may be chosen again before a condition has to give way."""
_ROUNDS_A_PERIOD = 14
"""After that many rounds of cuts in one period, the steps that still fail there are barred."""


@dataclass(frozen=True, eq=False)
class Plan:
    values: Floats
    """Of all columns, from clearing the followers in order under the leader's decision."""
    objective: float
    myopic_objective: float
    proven_bound: float
    """The myopic problem's bound. It always holds."""
    conditional_bound: float = np.nan
    """Holds only if low prices form a convex region and each cut's branch is the better one."""
    caps: Floats | None = None
    """On the steps' variables, infinite where there is none. None when the myopic plan stands."""
    overridden: Bools | None = None
    """The steps that end a quantity although their condition fails."""
    rounds: int = 0
    cuts: int = 0


def solve_daily(problem: Problem, steps: Steps | None, *, gap: float, solver: str = "highs") -> Plan:
    """A decision under which the followers, cleared by their own rules, keep the conditions of `steps`."""
    program = merge([problem.leader, problem.followers[0].model])
    session, sequence = open_session(program, solver, "the commitment problem"), Sequence(problem, solver)
    myopic = solve_to_gap(session, gap)
    values = sequence.clear(_decision(program, myopic.x))
    cost = _cost(program, values)
    plan = Plan(values, cost, cost, min(myopic.bound, cost))
    if steps is None or not steps.violated(values).any():
        return plan
    return _Loop(steps, Master(program, session, steps, values), sequence, gap, plan).improve()


class _Loop:
    def __init__(self, steps: Steps, master: Master, sequence: Sequence, gap: float, myopic: Plan) -> None:
        self._steps, self._master, self._sequence, self._gap = steps, master, sequence, gap
        self._walker: PriceWalker | None = None
        if steps.priced_by is not None:
            follower = steps.priced_by
            self._walker = PriceWalker(steps, sequence.clearing(follower), sequence.price_columns(follower))
        self._myopic, self._myopic_amount = myopic, steps.amount.value(myopic.values)
        self._rounds = 0
        self._rounds_in = np.zeros(steps.amount.shape[1], dtype=np.int64)

    def improve(self) -> Plan:
        steps, master, myopic = self._steps, self._master, self._myopic
        values = myopic.values
        unplanned, verified = steps.violated(values), 0
        # Every pass adds a cut, of which a period gets only so many, or bars a step for good.
        while unplanned.any():
            if self._walker:
                self._walker.note_other_prices(values)
            if not self._cut_off(values):
                master.barred |= unplanned
            relaxation, final = self._solve()
            caps = master.caps(final, everywhere=verified > 1)
            values = self._sequence.clear(_decision(master.program, final.x), (steps.variable.column, caps))
            unplanned = steps.violated(values) & ~steps.and_above(master.barred)
            verified += 1
        objective = _cost(master.program, values)
        return replace(
            myopic,
            values=values,
            objective=objective,
            conditional_bound=min(max(master.cost_bound(relaxation, final), myopic.proven_bound), objective),
            caps=caps,
            overridden=steps.violated(values),
            rounds=self._rounds,
            cuts=len(master.cuts),
        )

    def _solve(self) -> tuple[Solution, Solution]:
        """The last relaxation, and an integer solution in which only barred steps fail."""
        master = self._master
        self._try_branches(self._settle(may_bar=True))
        roundings = 0
        while True:
            relaxation = self._settle(may_bar=True)
            whole = master.make_whole(relaxation, self._gap)
            if master.broken(whole):
                master.bar(master.broken(whole))
                continue
            roundings += 1
            last = roundings >= _ROUNDINGS
            with master.fixed(whole):
                final = self._settle(may_bar=last)
            if last or (not master.broken(final) and master.is_close(final, whole, self._gap)):
                return relaxation, final

    def _settle(self, *, may_bar: bool) -> Solution:
        """Solves the LP and cuts until only barred steps fail, or until a cut breaks that may not be given up."""
        master = self._master
        while True:
            solution = master.relax()
            self._rounds += 1
            values, broken = master.values(solution), master.broken(solution)
            if broken and not may_bar:
                return solution
            amount = self._steps.amount.value(values)
            idle = [c for c in master.binding(solution) if amount[c.steps, c.period].sum() <= self._steps.tolerance]
            if broken or (idle and may_bar):
                master.bar(broken or idle)
            elif not self._cut_off(values):
                return solution

    def _cut_off(self, values: Floats) -> bool:
        """Cuts or bars wherever a step that is not barred fails. Says whether there was one."""
        steps, master, walker = self._steps, self._master, self._walker
        if walker is None:
            return False
        watched, found = steps.ending(values) & ~steps.and_above(master.barred), False
        margin = steps.headroom * (np.unique(steps.group).size + 1)
        for period in np.flatnonzero(watched.any(axis=0)).tolist():
            failing = watched[:, period] & walker.failing(period, values)
            if not failing.any():
                continue
            found = True
            master.barred[:, period] |= walker.failing_at_rest(period)
            self._rounds_in[period] += 1
            if self._rounds_in[period] > _ROUNDS_A_PERIOD:
                master.barred[:, period] |= failing
            # The edge of low prices can have many facets. Backing off further each round keeps the rounds few.
            share = min(1e-6 * 5.0 ** int(self._rounds_in[period]), 0.05)
            for kink in walker.kinks(period, values, failing & ~master.barred[:, period]):
                master.add_cut(kink, margin, share)
        return found

    def _try_branches(self, solution: Solution) -> None:
        """Bars a binding cut's steps where that is cheaper than holding the cut."""
        master, tried = self._master, set()
        for _ in range(_TRIALS):
            amount = self._steps.amount.value(master.values(solution))
            withheld = np.maximum(self._myopic_amount - amount, 0.0) * ~self._steps.and_above(master.barred)
            sacrifice = {
                cut: amount[cut.steps, cut.period].sum() / max(withheld[~cut.steps, cut.period].sum(), 1e-9)
                for cut in master.binding(solution)
                if (cut.period, cut.steps.tobytes()) not in tried
            }
            if not sacrifice or (min(sacrifice.values()) > _LARGEST_SACRIFICE and not master.is_small):
                return
            cut = min(sacrifice, key=sacrifice.__getitem__)
            tried.add((cut.period, cut.steps.tobytes()))
            before = master.barred.copy()
            master.bar([cut])
            trial = master.relax()
            if trial.objective < solution.objective:
                trial = self._settle(may_bar=True)
            if trial.objective >= solution.objective:
                master.barred = before
                trial = self._settle(may_bar=True)
            solution = trial


def _decision(program: Program, x: Floats) -> Floats:
    own = x[: program.columns.size]
    nearest = own.round()
    return spread(program, np.where(program.integer | (np.abs(own - nearest) < 1e-5), nearest, own))


def _cost(program: Program, values: Floats) -> float:
    return float(program.cost @ values[program.columns] + program.offset)
