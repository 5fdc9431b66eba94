"""One rule for the quantities and prices of a linear market, whatever the row order or warm start."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .arrays import Bools, Floats, Ints
from .model import Model
from .program import Program
from .session import Session, Solution
from .solvers import open_session

_TIES_IN_A_MARGIN = 1000


@dataclass(frozen=True, eq=False)
class Cleared:
    values: Floats
    """Of all shared columns: those given, with the model's own filled in."""
    duals: Floats


class _ByPeriod(NamedTuple):
    """A program's vectors, with a contiguous row for each period."""

    cost: Floats
    ranked_cost: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    trace: Floats

    @staticmethod
    def of(program: Program, periods: int) -> _ByPeriod:
        costs, bounds = (program.cost, program.cost + program.tie_cost), (program.lower, program.upper)
        vectors = *costs, *bounds, program.row_lower, program.row_upper, program.trace
        return _ByPeriod(*(np.ascontiguousarray(vector.reshape(-1, periods).T) for vector in vectors))


class Clearing:
    """Clears a linear model. Quantities come from its costs plus tie costs, prices from its rows plus their trace.

    With several `periods`, the last axis of every variable and constraint is the period, no row spans two periods,
    and all periods have the same matrix. They are solved one after the other, each from the basis of the last,
    and `quantities` then returns no duals and `prices` no quantities.
    """

    def __init__(self, model: Model, solver: str, periods: int = 1) -> None:
        self.program = program = model.program()
        self._by_period = _ByPeriod.of(program, periods)
        self.periods = periods
        self._solver, self._name = solver, model.name
        self.rows: Ints = np.arange(program.row_lower.size).reshape(-1, periods).T
        self._columns: Ints = np.arange(program.cost.size).reshape(-1, periods).T
        self._first = program if periods == 1 else program.part(self.rows[0], self._columns[0])
        if not _repeats(program, self._first, periods):
            raise ValueError(f"the periods of {model.name} are linked or have different coefficients")

    def clear(self, given: Floats | None = None, only: Bools | None = None) -> Cleared:
        """`given` has a value for every column of the models that this one refers to.

        With `only`, a mask of shared columns, no other quantities are wanted. Where a period's prices show that those
        are zero, it is not solved for quantities, and all stay zero.
        """
        program = self.program
        values = np.zeros(program.coupling.shape[1]) if given is None else given.copy()
        shifts, duals = self.shift(values)[self.rows], np.zeros(program.row_lower.size)
        values[program.columns] = 0.0
        if only is None:
            for period, shift in enumerate(shifts):
                values[program.columns[self._columns[period]]] = self.quantities(period, shift).x
                duals[self.rows[period]] = self.prices(period, shift).duals
            return Cleared(values, duals)
        duals[self.rows] = [self.prices(period, shift).duals for period, shift in enumerate(shifts)]
        unknown = only[program.columns] & ~self._priced_out(duals)
        for period in np.flatnonzero(unknown[self._columns].any(axis=1)).tolist():
            values[program.columns[self._columns[period]]] = self.quantities(period, shifts[period]).x
        return Cleared(values, duals)

    def _priced_out(self, duals: Floats) -> Bools:
        """The columns that are zero, since they are too dear for any tie costs to change that."""
        program = self.program
        margin = _TIES_IN_A_MARGIN * np.abs(program.tie_cost).max(initial=0.0) + 1e-6
        is_dear = program.cost - duals @ program.matrix > margin
        return np.asarray((program.lower == 0) & (is_dear | (program.upper == 0)))

    def with_caps(self, columns: Ints, caps: Floats) -> Clearing:
        """The same market with upper limits on some of its shared `columns`. It uses this one's solver sessions."""
        upper = np.full(self.program.coupling.shape[1], np.inf)
        upper[columns] = caps
        capped = copy(self)
        capped.program = replace(self.program, upper=np.minimum(self.program.upper, upper[self.program.columns]))
        capped._by_period = _ByPeriod.of(capped.program, self.periods)
        return capped

    def shift(self, given: Floats) -> Floats:
        """What the given columns add to each row's right-hand side."""
        coupling = self.program.coupling
        return np.asarray(-(coupling @ given[: coupling.shape[1]]))

    def quantities(self, period: int, shift: Floats) -> Solution:
        return self._solve(self._quantity_session, period, shift, for_prices=False)

    def prices(self, period: int, shift: Floats) -> Solution:
        return self._solve(self._price_session, period, shift + self._by_period.trace[period], for_prices=True)

    @cached_property
    def _quantity_session(self) -> Session:
        return open_session(self._first, self._solver, self._name)

    @cached_property
    def _price_session(self) -> Session:
        # A single period is priced fastest from the basis of its own quantities.
        return self._quantity_session if self.periods == 1 else open_session(self._first, self._solver, self._name)

    def _solve(self, session: Session, period: int, shift: Floats, *, for_prices: bool) -> Solution:
        each = self._by_period
        cost = (each.cost if for_prices else each.ranked_cost)[period]
        row_bounds = each.row_lower[period] + shift, each.row_upper[period] + shift
        session.set_all(cost, each.lower[period], each.upper[period], *row_bounds)
        if self.periods > 1:
            session.needs_x, session.needs_duals = not for_prices, for_prices
        return session.optimum()


def _repeats(program: Program, first: Program, periods: int) -> bool:
    """Whether the matrix is the first period's, repeated: both must map a probe to the same image."""
    probe = np.sin(np.arange(1.0, program.cost.size + 1))
    expected = (first.matrix @ probe.reshape(-1, periods)).ravel()
    return bool(np.allclose(program.matrix @ probe, expected))
