"""Named arrays of variables and constraints, collected into a sparse program."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .arrays import Floats, Ints
from .expression import Expr, Relation
from .program import Program


class Columns:
    """Numbers the columns of models that refer to each other's variables."""

    def __init__(self) -> None:
        self.count = 0

    def take(self, shape: int | tuple[int, ...]) -> Ints:
        size = int(np.prod(shape))
        self.count += size
        return np.arange(self.count - size, self.count).reshape(shape)


@dataclass(frozen=True, eq=False)
class Constraint:
    """An array of rows of one model."""

    model: Model
    name: str
    rows: Ints


@dataclass(frozen=True, eq=False)
class _Variables:
    columns: Ints
    lower: Floats
    upper: Floats
    integer: bool
    tie_cost: Floats


class Model:
    """A minimisation problem under construction.

    Models that share `columns` may use each other's variables, which they treat as given.
    """

    def __init__(self, name: str = "model", columns: Columns | None = None) -> None:
        self.name = name
        self.columns = columns or Columns()
        self.named_variables: dict[str, Expr] = {}
        self.named_constraints: dict[str, Constraint] = {}
        self.objective = Expr.of(0.0)
        self.row_count = 0
        self._prefix = ""
        self._variables: list[_Variables] = []
        self._relations: list[tuple[Relation, ArrayLike]] = []
        self._determined: list[tuple[Ints, Ints]] = []

    def variables(
        self,
        name: str,
        shape: int | tuple[int, ...] = (),
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: bool = False,
        tie_cost: ArrayLike = 0.0,
    ) -> Expr:
        name = self._prefix + name
        if name in self.named_variables:
            raise ValueError(f"{self.name} already has variables named {name!r}")
        columns = self.columns.take(shape)
        lower, upper, tie_cost = (_flat(values, columns.shape) for values in (lower, upper, tie_cost))
        self._variables.append(_Variables(columns.ravel(), lower, upper, integer, tie_cost))
        self.named_variables[name] = Expr.of_columns(columns)
        return self.named_variables[name]

    def constrain(self, name: str, relation: Relation, *, trace: ArrayLike = 0.0) -> Constraint:
        """Adds a row for each entry. A row's dual is the cost of adding one to its right-hand side."""
        name = self._prefix + name
        if name in self.named_constraints:
            raise ValueError(f"{self.name} already has constraints named {name!r}")
        rows = self.row_count + np.arange(relation.body.size).reshape(relation.body.shape)
        self.row_count += rows.size
        self._relations.append((relation, trace))
        self.named_constraints[name] = Constraint(self, name, rows)
        return self.named_constraints[name]

    def determine(self, variables: Expr, rows: Ints) -> None:
        """Notes that these equations set those free variables, so that a solver may do without both."""
        self._determined.append((variables.column.ravel(), rows.ravel()))

    def minimise(self, cost: Expr) -> None:
        """Adds the sum of `cost` to the objective."""
        self.objective += cost.sum()

    @contextmanager
    def _part(self, name: str) -> Iterator[None]:
        outer, self._prefix = self._prefix, f"{self._prefix}{name}."
        try:
            yield
        finally:
            self._prefix = outer

    def program(self) -> Program:
        return merge([self])


@contextmanager
def named_part(name: str, *models: Model) -> Iterator[None]:
    """Puts `name.` before the names added meanwhile, so that one model can hold two blocks of the same kind."""
    with ExitStack() as stack:
        for model in models:
            stack.enter_context(model._part(name))
        yield


def merge(models: Sequence[Model]) -> Program:
    """One program that decides the variables of all `models` together. Rows and columns keep their order."""
    width = models[0].columns.count
    groups = [group for model in models for group in model._variables]
    relations = [relation for model in models for relation in model._relations]
    own = _joined([group.columns for group in groups]).astype(np.int64)
    rows = sparse.vstack(
        [sparse.csr_array((0, width)), *(relation.body.matrix(width) for relation, _ in relations)], format="csr"
    )
    coupling = sparse.csr_array(rows, copy=True)
    is_own = np.zeros(width, bool)
    is_own[own] = True
    coupling.data[is_own[coupling.indices]] = 0.0
    coupling.eliminate_zeros()
    constant = _joined([relation.body.constant.ravel() for relation, _ in relations])
    objective = sum((model.objective for model in models), Expr.of(0.0))
    place, first_rows = np.zeros(width, np.int64), np.cumsum([0, *(model.row_count for model in models)])
    place[own] = np.arange(own.size)
    determined = [
        (place[c], r + first) for model, first in zip(models, first_rows, strict=False) for c, r in model._determined
    ]
    return Program(
        cost=np.bincount(objective.columns, objective.weights, minlength=width)[own].astype(float),
        offset=float(objective.constant),
        lower=_joined([group.lower for group in groups]),
        upper=_joined([group.upper for group in groups]),
        integer=_joined([np.full(group.columns.size, float(group.integer)) for group in groups]).astype(bool),
        matrix=sparse.csr_array(rows[:, own]),
        row_lower=_joined([_flat(relation.lower, relation.body.shape) for relation, _ in relations]) - constant,
        row_upper=_joined([_flat(relation.upper, relation.body.shape) for relation, _ in relations]) - constant,
        columns=own,
        coupling=coupling,
        tie_cost=_joined([group.tie_cost for group in groups]),
        trace=_joined([_flat(trace, relation.body.shape) for relation, trace in relations]),
        dependent=_joined([columns for columns, _ in determined]).astype(np.int64),
        determining=_joined([rows for _, rows in determined]).astype(np.int64),
    )


def _flat(values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    return np.broadcast_to(np.asarray(values, dtype=float), shape).ravel()


def _joined(parts: Sequence[Floats | Ints]) -> Floats:
    return np.concatenate([np.zeros(0), *parts])
