"""The subproblems in the followers' quantities: the duals of the paper's (8) and (9). Their cuts hold everywhere."""

from __future__ import annotations

import numpy as np

from cosim.optim import Bools, Floats

from ..matrices import Matrix, Rows, at_least, joined, stacked
from .parametric import Cut, ParametricLP
from .split import Group, Split


class PrimalSubproblem:
    """The least `cost` of the columns that are `own`, given the master's. The master's column `estimate` covers it."""

    def __init__(self, split: Split, own: Bools, cost: Floats, rows: Rows, estimate: int, solver: str) -> None:
        form, self._estimate = split.form, estimate
        columns, rows = np.flatnonzero(own), rows[rows.touching(own)]
        self._lp = ParametricLP(
            cost[columns],
            form.lower[columns],
            form.upper[columns],
            rows.of_columns(columns),
            Matrix(rows.matrix.multiply(split.kept[None, :])),
            solver,
            "a primal subproblem",
        )

    def cut(self, point: Floats, time_limit_s: float) -> Cut | None:
        tangent = self._lp.tangent(point, time_limit_s)
        if tangent is None:
            return None
        weights, violation = -tangent.slope, tangent.value
        if tangent.feasible:
            weights[self._estimate] += 1.0
            violation -= point[self._estimate]
        return Cut.through(weights, point, violation, is_local=False)


def primal_subproblems(split: Split, solver: str) -> list[PrimalSubproblem]:
    """Case I has one: the leader's cost, with each group's cost held to its η. The others have one a group."""
    form = split.form
    if split.case != "I":
        rows = stacked([form.rows], split.width)
        return [
            PrimalSubproblem(split, own, group.cost, rows, group.eta, solver)
            for group in split.groups
            if (own := outside_master(split, [group])).any()
        ]
    own = outside_master(split, split.groups)
    budgets = []
    for group in split.groups:
        row = -group.cost * own
        row[group.eta] = 1.0
        budgets.append(at_least(Matrix(row[None, :]), np.zeros(1)))
    rows, cost = stacked([form.rows, *budgets], split.width), joined([form.cost, np.zeros(split.width - form.width)])
    return [PrimalSubproblem(split, own, cost, rows, split.theta, solver)] if own.any() else []


def outside_master(split: Split, groups: list[Group]) -> Bools:
    own = np.zeros(split.width, bool)
    for level in (level for group in groups for level in group.levels):
        own[level.program.columns] = True
    return own & ~split.kept
