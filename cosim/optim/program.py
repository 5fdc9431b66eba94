"""A linear or mixed-integer program as raw matrices."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from .arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise `cost @ x + offset` with `row_lower <= matrix @ x + coupling @ given <= row_upper`, within bounds.

    `given` holds the value of every column that the models of one problem share; `columns` says which of those
    are this program's own `x`. A solver sees only `matrix`, so the caller moves the coupling into the row bounds.
    """

    cost: Floats
    offset: float
    lower: Floats
    upper: Floats
    integer: Bools
    matrix: sparse.csr_array[np.float64]
    row_lower: Floats
    row_upper: Floats
    columns: Ints
    coupling: sparse.csr_array[np.float64]
    tie_cost: Floats
    """Added to `cost` when quantities are chosen, to rank equally cheap solutions."""
    trace: Floats
    """Added to the row bounds when prices are read, to make each price that of one more unit."""
    dependent: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    determining: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    """Free columns without cost, and as many equations, which set them from the other columns."""

    def part(self, rows: Ints, columns: Ints) -> Program:
        """The program of some rows and columns that nothing ties to the others."""
        return Program(
            cost=self.cost[columns],
            offset=0.0,
            lower=self.lower[columns],
            upper=self.upper[columns],
            integer=self.integer[columns],
            matrix=self.matrix[rows][:, columns],
            row_lower=self.row_lower[rows],
            row_upper=self.row_upper[rows],
            columns=self.columns[columns],
            coupling=self.coupling[rows],
            tie_cost=self.tie_cost[columns],
            trace=self.trace[rows],
        )
