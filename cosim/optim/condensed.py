"""Solves a program without its dependent variables, such as a grid's angles.

They are substituted out. An inequality that held them turns dense, so it is added only once a solution breaks it.
Where few lines of a grid are full, that is several times faster.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from time import monotonic

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from .arrays import Floats, Ints
from .program import Program
from .session import Session, Solution, Status

_BROKEN = 1e-6
_NEGLIGIBLE = 1e-10
_ROWS_AT_ONCE = 200
_MOST_BROKEN_SHARE = 0.08
_NEARLY_FULL = 0.05
"""A search is too dear to repeat, so it also gets the rows that were within this share of their range of a bound."""


class CondensedSession(Session):
    """The dependent variables and the rows that determine them cannot be changed, and those rows get no duals."""

    def __init__(self, program: Program, name: str, open_inner: Callable[[Program], Session]) -> None:
        super().__init__(program, name)
        self._dependent, determining = program.dependent, program.determining
        self._factors = splu(sparse.csc_array(program.matrix[determining][:, self._dependent]))
        self._determining, self._levels = program.matrix[determining], program.row_lower[determining]
        holds_one = np.diff(program.matrix[:, self._dependent].indptr) > 0
        self._waiting: Ints = np.setdiff1d(np.flatnonzero(holds_one), determining)
        self._waiting_matrix, plain = program.matrix[self._waiting], np.flatnonzero(~holds_one)

        inner = replace(program.part(plain, np.arange(program.cost.size)), offset=program.offset)
        inner.lower[self._dependent] = inner.upper[self._dependent] = 0.0
        self._inner, self._latest = open_inner(inner), np.zeros(0)
        self._is_solved = False
        self._inner_row = np.full(program.row_lower.size, -1)
        self._inner_row[plain] = np.arange(plain.size)
        self._admit(np.flatnonzero(self.row_lower[self._waiting] == self.row_upper[self._waiting]))

    def is_worthwhile(self) -> bool:
        """Solves once without the waiting rows, and says whether few of them are broken."""
        solution = self._whole(self._inner._solve_lp(np.inf, afresh=True))
        self._is_solved = True
        return solution.found and self._beyond(solution.x, 0.0).size <= _MOST_BROKEN_SHARE * self._dependent.size

    def as_mps(self) -> str:
        return self._inner.as_mps()

    def _solve_lp(self, time_limit_s: float, *, afresh: bool) -> Solution:
        self._inner._cutoff, deadline = self._cutoff, monotonic() + time_limit_s
        self._inner.needs_duals = self.needs_duals
        afresh, self._is_solved = afresh and not self._is_solved, False
        while (solution := self._whole(self._inner._solve_lp(deadline - monotonic(), afresh=afresh))).found:
            # On a large grid, holding the worst rows mends most of the others.
            if not self._admit(np.sort(self._beyond(solution.x, 0.0)[:_ROWS_AT_ONCE])):
                break
            afresh = False
        return solution

    def _solve_milp(
        self, gap: float, start: Floats | None, node_limit: int | None, time_limit_s: float, *, afresh: bool
    ) -> Solution:
        deadline = monotonic() + time_limit_s
        if start is not None:
            start = start.copy()
            start[self._dependent] = 0.0
        while True:
            if self._latest.size:
                self._admit(self._beyond(self._latest, _NEARLY_FULL))
            solution = self._whole(
                self._inner._solve_milp(gap, start, node_limit, deadline - monotonic(), afresh=afresh)
            )
            if not solution.found or not self._beyond(solution.x, 0.0).size:
                return solution
            if monotonic() >= deadline:
                return Solution(Status.STOPPED, bound=solution.bound)

    def _whole(self, solution: Solution) -> Solution:
        if not solution.found:
            return solution
        x = self._latest = solution.x
        x[self._dependent] = self._factors.solve(self._levels - self._determining @ x[: self._determining.shape[1]])
        if not solution.duals.size:
            return solution
        return replace(solution, duals=np.where(self._inner_row >= 0, solution.duals[self._inner_row], 0.0))

    def _beyond(self, x: Floats, share: float) -> Ints:
        """The waiting rows, by position, that are broken or within `share` of their range of a bound, worst first."""
        lower, upper = self.row_lower[self._waiting], self.row_upper[self._waiting]
        value, margin = (
            self._waiting_matrix @ x[: self._waiting_matrix.shape[1]],
            share * np.nan_to_num(upper - lower, posinf=0.0),
        )
        excess = np.maximum(lower - value, value - upper) + margin
        outside = np.flatnonzero((excess > _BROKEN) & (self._inner_row[self._waiting] < 0))
        return outside[np.argsort(-excess[outside], kind="stable")]

    def _admit(self, positions: Ints) -> bool:
        for first in range(0, positions.size, _ROWS_AT_ONCE):
            batch = positions[first : first + _ROWS_AT_ONCE]
            rows, matrix = self._waiting[batch], self._waiting_matrix[batch]
            shares = self._factors.solve(matrix[:, self._dependent].T.toarray(), "T").T  # type: ignore[call-overload]
            condensed = sparse.csr_array(matrix - sparse.csr_array(shares) @ self._determining)
            condensed.data[(np.abs(condensed.data) < _NEGLIGIBLE) | np.isin(condensed.indices, self._dependent)] = 0.0
            condensed.eliminate_zeros()
            condensed = sparse.csr_array(
                (condensed.data, condensed.indices, condensed.indptr), (rows.size, self.cost.size)
            )
            moved = shares @ self._levels
            self._inner_row[rows] = self._inner.add_rows(
                condensed, self.row_lower[rows] - moved, self.row_upper[rows] - moved
            )
        return bool(positions.size)

    def _send_costs(self, columns: Ints) -> None:
        self._inner.set_costs(columns, self.cost[columns])

    def _send_bounds(self, columns: Ints) -> None:
        self._inner.set_bounds(columns, self.lower[columns], self.upper[columns])

    def _send_row_bounds(self, rows: Ints) -> None:
        self._inner.set_row_bounds(self._inner_row[rows], self.row_lower[rows], self.row_upper[rows])

    def _send_new_columns(self, columns: Ints) -> None:
        self._inner.add_columns(self.cost[columns], self.lower[columns], self.upper[columns])

    def _send_new_rows(self, rows: Ints, matrix: sparse.csr_array[np.float64]) -> None:
        self._inner_row = np.append(
            self._inner_row, self._inner.add_rows(matrix, self.row_lower[rows], self.row_upper[rows])
        )
