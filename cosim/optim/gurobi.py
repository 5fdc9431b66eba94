"""The Gurobi adapter."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB
from scipy import sparse

from cosim.errors import InputError, SolverError

from .arrays import Floats, Ints
from .clock import clocked
from .program import Program
from .session import Session, Solution, Status

GUROBI_STATUS = {
    GRB.OPTIMAL: Status.OPTIMAL,
    GRB.INFEASIBLE: Status.INFEASIBLE,
    GRB.UNBOUNDED: Status.UNBOUNDED,
    GRB.TIME_LIMIT: Status.STOPPED,
    GRB.NODE_LIMIT: Status.STOPPED,
}
_WAY_OUT = "Use the solver highs, which has no limit, or set GRB_LICENSE_FILE to a full Gurobi licence."


class GurobiSession(Session):
    """Gurobi's rows have one side, so a row with two different finite bounds gets a second constraint."""

    def __init__(self, program: Program, name: str) -> None:
        super().__init__(program, name)
        self._variables: list[Any] = []
        self._constraints: list[Any] = []
        self._upper_sides: dict[int, Any] = {}
        with self._errors_explained():
            self._model: Any = gurobipy.Model(env=quiet_environment())
            self._model.ObjCon = program.offset
            self._send_new_columns(np.arange(self.cost.size))
            self._send_new_rows(np.arange(self.row_lower.size), program.matrix)

    def as_mps(self) -> str:
        with TemporaryDirectory() as folder, self._copy_with_integers() as model:
            path = Path(folder, "model.mps")
            model.write(str(path))
            return path.read_text()

    def _solve_lp(self, time_limit_s: float, *, afresh: bool) -> Solution:
        model = self._model
        status = self._run(model, time_limit_s, afresh=afresh)
        if status is not Status.OPTIMAL:
            return Solution(status)
        duals = np.array(model.getAttr("Pi", self._constraints), dtype=float)
        for row, side in self._upper_sides.items():
            duals[row] += side.Pi
        return Solution(status, model.ObjVal, model.ObjVal, np.array(model.getAttr("X", self._variables)), duals)

    def _solve_milp(
        self, gap: float, start: Floats | None, node_limit: int | None, time_limit_s: float, *, afresh: bool
    ) -> Solution:
        with self._copy_with_integers() as model:  # a copy, so that the LP keeps its basis
            model.Params.MIPGap = gap
            model.Params.NodeLimit = np.inf if node_limit is None else node_limit
            if start is not None:
                model.setAttr("Start", model.getVars()[: start.size], start.tolist())
            status = self._run(model, time_limit_s, afresh=afresh)
            if status is Status.STOPPED and model.SolCount:
                status = Status.FEASIBLE
            if status not in (Status.OPTIMAL, Status.FEASIBLE):
                return Solution(status, bound=proven_bound(model) if status is Status.STOPPED else -np.inf)
            return Solution(status, model.ObjVal, proven_bound(model), np.array(model.getAttr("X", model.getVars())))

    def _run(self, model: Any, time_limit_s: float, *, afresh: bool) -> Status:
        if afresh:
            model.reset()
        model.Params.Presolve = 0 if afresh else -1
        model.Params.DualReductions = 0 if afresh else 1  # without them, infeasible and unbounded are told apart
        model.Params.TimeLimit = max(time_limit_s, 0.0)
        with self._errors_explained():
            clocked(model.optimize)
        return GUROBI_STATUS.get(model.Status, Status.FAILED)

    def _copy_with_integers(self) -> Any:
        self._model.update()
        model = self._model.copy()
        model.setAttr("VType", _picked(model.getVars(), self.integers), [GRB.INTEGER] * self.integers.size)
        return model

    def _send_costs(self, columns: Ints) -> None:
        self._model.setAttr("Obj", _picked(self._variables, columns), self.cost[columns].tolist())

    def _send_bounds(self, columns: Ints) -> None:
        variables = _picked(self._variables, columns)
        self._model.setAttr("LB", variables, self.lower[columns].tolist())
        self._model.setAttr("UB", variables, self.upper[columns].tolist())

    def _send_row_bounds(self, rows: Ints) -> None:
        model, lower, upper = self._model, self.row_lower[rows], self.row_upper[rows]
        constraints, has_lower = _picked(self._constraints, rows), np.isfinite(lower)
        model.setAttr("Sense", constraints, np.where(lower == upper, "=", np.where(has_lower, ">", "<")).tolist())
        model.setAttr("RHS", constraints, np.where(has_lower, lower, upper).tolist())
        second = np.where(has_lower & (upper != lower), upper, np.inf)
        for row, bound in zip(rows.tolist(), second.tolist(), strict=True):
            if row in self._upper_sides:
                self._upper_sides[row].RHS = bound
            elif bound < np.inf:
                self._upper_sides[row] = model.addLConstr(model.getRow(self._constraints[row]), "<", bound)

    def _send_new_columns(self, columns: Ints) -> None:
        added = self._model.addMVar(columns.size, self.lower[columns], self.upper[columns], self.cost[columns])
        self._variables += added.tolist()
        self._model.update()

    def _send_new_rows(self, rows: Ints, matrix: sparse.csr_array[np.float64]) -> None:
        if rows.size:
            padded = sparse.csr_matrix((matrix.data, matrix.indices, matrix.indptr), (rows.size, self.cost.size))
            self._constraints += self._model.addMConstr(padded, None, "=", np.zeros(rows.size)).tolist()
            self._model.update()
            self._send_row_bounds(rows)

    @contextmanager
    def _errors_explained(self) -> Iterator[None]:
        try:
            yield
        except gurobipy.GurobiError as error:
            if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
                rows = len(self._constraints) + len(self._upper_sides)
                raise InputError(
                    f"{self.name} has {self.cost.size:,} variables and {rows:,} constraints, but the Gurobi licence "
                    f"that comes with pip allows 2,000 of each. {_WAY_OUT}"
                ) from None
            if error.errno == GRB.Error.NO_LICENSE:
                raise InputError(f"Gurobi has no valid licence: {error}. {_WAY_OUT}") from None
            raise SolverError(f"Gurobi refused {self.name}: {error}") from None


@cache
def quiet_environment() -> Any:
    environment = gurobipy.Env(empty=True)
    environment.setParam("OutputFlag", 0)  # before the start, or the licence banner goes to standard output
    environment.setParam("Threads", 1)
    environment.setParam("FeasibilityTol", 1e-7)  # as in HiGHS: the traces that settle prices must stand out from it
    environment.setParam("OptimalityTol", 1e-7)
    environment.setParam("IntFeasTol", 1e-6)
    environment.start()
    return environment


def _picked(items: list[Any], positions: Ints) -> list[Any]:
    return [items[position] for position in positions.tolist()]


def proven_bound(model: Any) -> float:
    bound = float(getattr(model, "ObjBound", -np.inf))
    return bound if bound > -GRB.INFINITY else -np.inf
