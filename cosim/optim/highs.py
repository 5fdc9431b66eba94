"""The HiGHS adapter."""

from __future__ import annotations

from pathlib import Path
from struct import pack_into
from tempfile import TemporaryDirectory
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from cosim.errors import SolverError

from .arrays import Floats, Ints
from .clock import clocked
from .program import Program
from .session import Session, Solution, Status

_Reported = highspy.HighsModelStatus
_STATUS = {
    _Reported.kOptimal: Status.OPTIMAL,
    _Reported.kInfeasible: Status.INFEASIBLE,
    _Reported.kUnbounded: Status.UNBOUNDED,
    _Reported.kTimeLimit: Status.STOPPED,
    _Reported.kObjectiveBound: Status.STOPPED,
    _Reported.kSolutionLimit: Status.STOPPED,
}
_DEVEX, _STEEPEST_EDGE = 1, 2
_NO_NODE_LIMIT = 2**31 - 1


class HighsSession(Session):
    def __init__(self, program: Program, name: str) -> None:
        super().__init__(program, name)
        self._offset = program.offset
        self._highs = _new_solver()
        self._options: dict[str, object] = {}
        self._is_cold = True
        matrix = program.matrix
        status = self._highs.passModel(
            *matrix.shape[::-1],
            matrix.nnz,
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            program.offset,
            *(self.cost, self.lower, self.upper, self.row_lower, self.row_upper),
            *(matrix.indptr, matrix.indices, matrix.data),
            np.zeros(self.cost.size, np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise SolverError(f"HiGHS refused {name}: it holds a number that is too large or not finite")

    def as_mps(self) -> str:
        with TemporaryDirectory() as folder:
            path = Path(folder, "model.mps")
            self._copy_with_integers().writeModel(str(path))
            return path.read_text()

    def _solve_lp(self, time_limit_s: float, *, afresh: bool) -> Solution:
        highs = self._highs
        if afresh:
            highs.clearSolver()
        self._set("presolve", "off" if afresh else "choose")
        # Steepest edge first computes all its weights. A dive repays that, with as few as a quarter of the steps.
        self._set("simplex_dual_edge_weight_strategy", _STEEPEST_EDGE if afresh or self.integers.size else _DEVEX)
        self._set("objective_bound", self._cutoff)
        # HiGHS's clock runs on over all solves of one instance.
        self._set("time_limit", highs.getRunTime() + max(time_limit_s, 0.0))
        clocked(highs.run)
        if (reported := highs.getModelStatus()) == _Reported.kModelEmpty:
            return self._without_columns()
        status = _STATUS.get(reported, Status.FAILED)
        if status is Status.FAILED and self._is_cold and not afresh:
            status = self._by_interior_point()
        self._is_cold = status is Status.FAILED
        if status is Status.FAILED:
            highs.clearSolver()  # with a basis left, the retry would skip presolve
        if status is not Status.OPTIMAL:
            return Solution(status)
        found, objective = highs.getSolution(), highs.getObjectiveValue()
        x = _as_array(found.col_value if self.needs_x else [])
        return Solution(status, objective, objective, x, _as_array(found.row_dual if self.needs_duals else []))

    def _by_interior_point(self) -> Status:
        """For a badly scaled LP that the simplex method fails on even from scratch. Crossover leaves a basis."""
        self._highs.clearSolver()
        self._set("solver", "ipm")
        clocked(self._highs.run)
        self._set("solver", "choose")
        return _STATUS.get(self._highs.getModelStatus(), Status.FAILED)

    def _set(self, option: str, value: object) -> None:
        if self._options.get(option) != value:
            self._options[option] = value
            self._highs.setOptionValue(option, value)

    def _without_columns(self) -> Solution:
        if (self.row_lower > 1e-9).any() or (self.row_upper < -1e-9).any():
            return Solution(Status.INFEASIBLE)
        return Solution(Status.OPTIMAL, self._offset, self._offset, np.zeros(0), np.zeros(self.row_lower.size))

    def _solve_milp(
        self, gap: float, start: Floats | None, node_limit: int | None, time_limit_s: float, *, afresh: bool
    ) -> Solution:
        highs = self._copy_with_integers()  # a copy, so that the LP keeps its basis
        highs.setOptionValue("presolve", "off" if afresh else "choose")
        highs.setOptionValue("mip_rel_gap", gap)
        highs.setOptionValue("mip_max_nodes", _NO_NODE_LIMIT if node_limit is None else node_limit)
        highs.setOptionValue("time_limit", max(time_limit_s, 0.0))
        if start is not None:
            highs.setSolution(start.size, np.arange(start.size), start)
        clocked(highs.run)
        status, info = _STATUS.get(highs.getModelStatus(), Status.FAILED), highs.getInfo()
        if status is Status.STOPPED and info.primal_solution_status == int(highspy.kSolutionStatusFeasible):
            status = Status.FEASIBLE
        if status not in (Status.OPTIMAL, Status.FEASIBLE):
            return Solution(status, bound=info.mip_dual_bound if status is Status.STOPPED else -np.inf)
        return Solution(
            status, info.objective_function_value, info.mip_dual_bound, np.array(highs.getSolution().col_value)
        )

    def _copy_with_integers(self) -> Any:
        highs = _new_solver()
        highs.passModel(self._highs.getLp())
        highs.changeColsIntegrality(self.integers.size, self.integers, np.ones(self.integers.size, np.uint8))
        return highs

    def _send_costs(self, columns: Ints) -> None:
        self._highs.changeColsCost(columns.size, columns, self.cost[columns])

    def _send_bounds(self, columns: Ints) -> None:
        self._highs.changeColsBounds(columns.size, columns, self.lower[columns], self.upper[columns])

    def _send_row_bounds(self, rows: Ints) -> None:
        self._highs.changeRowsBounds(rows.size, rows, self.row_lower[rows], self.row_upper[rows])

    def _send_new_columns(self, columns: Ints) -> None:
        no_entries = (0, np.zeros(columns.size, np.int32), np.zeros(0, np.int32), np.zeros(0))
        self._highs.addCols(columns.size, self.cost[columns], self.lower[columns], self.upper[columns], *no_entries)

    def _send_new_rows(self, rows: Ints, matrix: sparse.csr_array[np.float64]) -> None:
        entries = (matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
        self._highs.addRows(rows.size, self.row_lower[rows], self.row_upper[rows], *entries)


def _as_array(values: list[float]) -> Floats:
    """Four times as fast as `np.array`, which counts after each of a day's thousand small solves."""
    array = np.empty(len(values))
    pack_into(f"{len(values)}d", array.data, 0, *values)
    return array


def _new_solver() -> Any:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    # The thread count is left alone: HiGHS refuses to change it in a process where another library has solved.
    highs.setOptionValue("parallel", "off")
    return highs
