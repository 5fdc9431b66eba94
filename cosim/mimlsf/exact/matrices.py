"""Small helpers for building linear programs from sparse blocks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cosim.optim import Bools, Floats, Ints, Program, joined

Matrix = sparse.csr_array


@dataclass(frozen=True, eq=False)
class Rows:
    """`lower <= matrix @ columns <= upper`."""

    matrix: Matrix
    lower: Floats
    upper: Floats

    def __getitem__(self, picked: Ints | Bools) -> Rows:
        return Rows(self.matrix[picked], self.lower[picked], self.upper[picked])

    def of_columns(self, columns: Ints) -> Rows:
        return Rows(self.matrix[:, columns], self.lower, self.upper)

    def touching(self, columns: Bools) -> Bools:
        return np.asarray(abs(self.matrix) @ columns.astype(float) > 0)


def at_least(matrix: Matrix, lower: Floats) -> Rows:
    return Rows(matrix, lower, np.full(lower.size, np.inf))


def equal(matrix: Matrix, value: Floats) -> Rows:
    return Rows(matrix, value, value)


def stacked(parts: Sequence[Rows], width: int) -> Rows:
    """Parts with fewer than `width` columns lack the last ones."""
    matrices = [Matrix((0, width)), *(placed(part.matrix, np.arange(part.matrix.shape[1]), width) for part in parts)]
    lower, upper = joined([part.lower for part in parts]), joined([part.upper for part in parts])
    return Rows(Matrix(sparse.vstack(matrices, format="csr")), lower, upper)


def placed(matrix: Matrix, columns: Ints, width: int) -> Matrix:
    """The matrix with its k-th column moved to `columns[k]`."""
    result = Matrix((matrix.data.copy(), columns[matrix.indices], matrix.indptr.copy()), shape=(matrix.shape[0], width))
    result.sum_duplicates()
    return result


def picking(columns: Ints, width: int, weights: Floats | float = 1.0) -> Matrix:
    """A row for each of `columns`, with its weight there."""
    return Matrix((np.ones(columns.size) * weights, columns, np.arange(columns.size + 1)), shape=(columns.size, width))


def program_of(
    cost: Floats, lower: Floats, upper: Floats, rows: Rows, *, offset: float = 0.0, integers: Ints | None = None
) -> Program:
    integer = np.zeros(cost.size, bool)
    if integers is not None:
        integer[integers] = True
    count = rows.lower.size
    return Program(
        cost=cost,
        offset=offset,
        lower=lower,
        upper=upper,
        integer=integer,
        matrix=rows.matrix,
        row_lower=rows.lower,
        row_upper=rows.upper,
        columns=np.arange(cost.size),
        coupling=Matrix((count, 0)),
        tie_cost=np.zeros(cost.size),
        trace=np.zeros(count),
    )
