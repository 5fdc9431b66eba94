"""Upper limits that can be switched on and off, and passed at a price."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from cosim.optim import Floats, Ints, Session, Solution


class ElasticRows:
    """Switching a row only moves its bound, which the dual simplex takes far better than a change of costs."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._first_row, self._first_column = session.row_lower.size, session.cost.size
        self._periods: Ints = np.zeros(0, np.int64)
        self._weights: Floats = np.zeros(0)

    def add(self, matrix: sparse.csr_array[np.float64], periods: Ints, weight: float) -> Ints:
        """Adds rows that are off. Passing one will cost `weight` times its period's penalty for each unit."""
        count, unlimited = periods.size, np.full(periods.size, np.inf)
        excess = self._session.add_columns(np.zeros(count), np.zeros(count), unlimited)
        earlier = sparse.csr_array((count, int(excess[0]) - matrix.shape[1]))
        self._periods = np.append(self._periods, periods)
        self._weights = np.append(self._weights, np.full(count, weight))
        rows = sparse.csr_array(sparse.hstack([matrix, earlier, -sparse.eye_array(count)], format="csr"))
        return self._session.add_rows(rows, -unlimited, unlimited)

    def hold(self, levels: Mapping[int, float], penalty: Floats) -> None:
        """Switches on the rows in `levels`, and off all others."""
        own, upper = np.arange(self._periods.size), np.full(self._periods.size, np.inf)
        upper[np.array(list(levels), dtype=np.int64) - self._first_row] = list(levels.values())
        self._session.set_costs(self._first_column + own, self._weights * penalty[self._periods])
        self._session.set_row_bounds(self._first_row + own, -np.inf, upper)

    def excess(self, solution: Solution, row: int) -> float:
        """Zero for a row that is newer than the solution."""
        column = self._first_column + row - self._first_row
        return float(solution.x[column]) if column < solution.x.size else 0.0
