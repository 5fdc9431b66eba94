"""Arrays of affine expressions that index and broadcast like NumPy arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .arrays import Floats, Ints, spread_to


class Terms(NamedTuple):
    counts: Ints
    columns: Ints
    weights: Floats


def matrix_of(parts: Sequence[Terms], width: int) -> sparse.csr_array[np.float64]:
    """The rows of all parts, one under the other."""
    starts = np.concatenate([[0], *(part.counts for part in parts)]).cumsum()
    columns = np.concatenate([starts[:0], *(part.columns for part in parts)])
    weights = np.concatenate([np.zeros(0), *(part.weights for part in parts)])
    result = sparse.csr_array((weights, columns, starts), shape=(starts.size - 1, width))
    result.sum_duplicates()
    return result


class Expr:
    """An array whose entries are `constant + sum(weights * x[columns])`.

    `columns` and `weights` have one more axis than `constant`, padded with zero weights, so that every operation
    is a NumPy call on whole arrays.
    """

    __slots__ = ("columns", "constant", "weights")
    __array_ufunc__ = None  # makes `array * expr` call __rmul__

    def __init__(self, columns: Ints, weights: Floats, constant: Floats) -> None:
        self.columns = columns
        self.weights = weights
        self.constant = constant

    @staticmethod
    def of_columns(columns: Ints) -> Expr:
        return Expr(columns[..., None], np.ones((*columns.shape, 1)), np.zeros(columns.shape))

    @staticmethod
    def of(value: Expr | ArrayLike) -> Expr:
        if isinstance(value, Expr):
            return value
        constant = np.asarray(value, dtype=float)
        return Expr(np.zeros((*constant.shape, 0), np.int64), np.zeros((*constant.shape, 0)), constant)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.constant.shape

    @property
    def size(self) -> int:
        return self.constant.size

    @property
    def column(self) -> Ints:
        """The column behind each entry of an array of plain variables."""
        if self.columns.shape[-1] != 1:
            raise ValueError("only plain variables have one column each")
        return self.columns[..., 0]

    def value(self, x: Floats) -> Floats:
        return np.asarray(self.constant + (self.weights * x[self.columns]).sum(axis=-1))

    def matrix(self, width: int) -> sparse.csr_array[np.float64]:
        """The weights, with a row for each entry in C order."""
        return matrix_of([self.terms()], width)

    def terms(self) -> Terms:
        """The weights without their padding, entry after entry in C order."""
        shape = (self.constant.size, self.weights.shape[-1])
        weights = self.weights.reshape(shape)
        used = weights != 0
        return Terms(np.add.reduce(used, axis=1), self.columns.reshape(shape)[used], weights[used])

    def broadcast_to(self, shape: tuple[int, ...]) -> Expr:
        if shape == self.shape:
            return self
        padded = (*shape, self.weights.shape[-1])
        return Expr(spread_to(self.columns, padded), spread_to(self.weights, padded), spread_to(self.constant, shape))

    def reshape(self, *shape: int) -> Expr:
        constant = self.constant.reshape(shape)
        padded = (*constant.shape, self.weights.shape[-1])
        return Expr(self.columns.reshape(padded), self.weights.reshape(padded), constant)

    def __getitem__(self, key: Any) -> Expr:
        padded = (*key, slice(None)) if isinstance(key, tuple) else (key, slice(None))
        return Expr(self.columns[padded], self.weights[padded], np.asarray(self.constant[key]))

    def sum(self, axis: int | None = None) -> Expr:
        if axis is None:
            return Expr(self.columns.ravel(), self.weights.ravel(), np.asarray(self.constant.sum()))
        axes = self.constant.ndim
        axis %= axes
        constant = np.asarray(np.add.reduce(self.constant, axis=axis))
        padded = (*constant.shape, self.shape[axis] * self.weights.shape[-1])
        order = (*range(axis), *range(axis + 1, axes), axis, axes)
        return Expr(
            self.columns.transpose(order).reshape(padded), self.weights.transpose(order).reshape(padded), constant
        )

    def summed_by(self, group: Ints, groups: int) -> Expr:
        """Adds up the entries along the first axis that share a `group`, such as the units at each bus."""
        members = np.argsort(group, kind="stable")
        return self._combined(np.bincount(group, minlength=groups), members, np.ones(members.size))

    def shifted(self, first: ArrayLike = 0.0) -> Expr:
        """The value one step earlier on the last axis, and `first` before the first step."""
        steps = np.arange(self.shape[-1])
        start: Floats = np.asarray(first, dtype=float)[..., None] * (steps == 0)
        return self[..., np.maximum(steps - 1, 0)] * (steps > 0) + start

    def __rmatmul__(self, matrix: Any) -> Expr:
        """`matrix @ expr` combines entries along the first axis. The matrix may be sparse, dense or a vector."""
        if not sparse.issparse(matrix) and np.ndim(matrix) == 1:
            return self.__rmatmul__(np.asarray(matrix)[None, :])[0]
        if np.shape(matrix)[1] != self.shape[0]:
            shapes = f"a matrix of shape {np.shape(matrix)} by expressions of shape {self.shape}"
            raise ValueError(f"cannot multiply {shapes}")
        if sparse.issparse(matrix):
            rows = sparse.csr_array(cast("sparse.csr_array[np.float64]", matrix))
            return self._combined(np.diff(rows.indptr), rows.indices, rows.data)
        dense = np.asarray(matrix, dtype=float)
        used = dense != 0
        return self._combined(used.sum(axis=1), used.nonzero()[1], dense[used])

    def _combined(self, counts: Ints, entries: ArrayLike, weights: Floats) -> Expr:
        """Each result is the weighted sum of the next so many `entries` along the first axis."""
        filled = np.arange(counts.max(initial=0)) < counts[:, None]
        picks, factors = np.zeros(filled.shape, np.int64), np.zeros(filled.shape)
        picks[filled], factors[filled] = entries, weights
        return self[picks].__mul__(factors.reshape(filled.shape + (1,) * (len(self.shape) - 1))).sum(axis=1)

    def __add__(self, other: Expr | ArrayLike) -> Expr:
        if not isinstance(other, Expr):
            constant = np.asarray(self.constant + np.asarray(other, dtype=float))
            moved = self.broadcast_to(constant.shape)
            return Expr(moved.columns, moved.weights, constant)
        constant = np.asarray(self.constant + other.constant)
        middle = self.weights.shape[-1]
        padded = (*constant.shape, middle + other.weights.shape[-1])
        columns, weights = np.empty(padded, np.int64), np.empty(padded)
        columns[..., :middle], columns[..., middle:] = self.columns, other.columns
        weights[..., :middle], weights[..., middle:] = self.weights, other.weights
        return Expr(columns, weights, constant)

    def __mul__(self, factor: ArrayLike) -> Expr:
        if isinstance(factor, Expr):
            raise TypeError("the product of two expressions is not linear")
        factors = np.asarray(factor, dtype=float)
        weights = self.weights * factors[..., None]
        return Expr(spread_to(self.columns, weights.shape), weights, np.asarray(self.constant * factors))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Expr:
        return Expr(self.columns, -self.weights, np.asarray(-self.constant))

    def __sub__(self, other: Expr | ArrayLike) -> Expr:
        return self + (-other if isinstance(other, Expr) else -np.asarray(other, dtype=float))

    def __rsub__(self, other: ArrayLike) -> Expr:
        return -self + other

    def __truediv__(self, divisor: ArrayLike) -> Expr:
        factor: Floats = 1.0 / np.asarray(divisor, dtype=float)
        return self * factor

    def __le__(self, other: Expr | ArrayLike) -> Relation:
        return Relation(self - other, -np.inf, 0.0)

    def __ge__(self, other: Expr | ArrayLike) -> Relation:
        return Relation(self - other, 0.0, np.inf)

    def __eq__(self, other: Expr | ArrayLike) -> Relation:  # type: ignore[override]
        return Relation(self - other, 0.0, 0.0)

    def between(self, lower: ArrayLike, upper: ArrayLike) -> Relation:
        return Relation(self, lower, upper)


@dataclass(frozen=True, eq=False)
class Relation:
    """`lower <= body <= upper`, entry by entry."""

    body: Expr
    lower: ArrayLike
    upper: ArrayLike

    def __bool__(self) -> bool:
        raise TypeError("a constraint has no truth value: write a <= x <= b as x.between(a, b)")


def stack(parts: Sequence[Expr]) -> Expr:
    """Joins arrays of expressions along their first axis."""
    terms = max(part.weights.shape[-1] for part in parts)

    def padded(values: Any) -> Any:
        filler = np.zeros((*values.shape[:-1], terms - values.shape[-1]), values.dtype)
        return np.concatenate([values, filler], axis=-1)

    return Expr(
        np.concatenate([padded(part.columns) for part in parts]),
        np.concatenate([padded(part.weights) for part in parts]),
        np.concatenate([part.constant for part in parts]),
    )
