"""Convex quadratic and second-order cone programs, solved by Clarabel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .arrays import Floats
from .clock import clocked
from .expression import Expr, stack
from .model import Model
from .program import Program
from .session import Solution, Status

__all__ = ["Cones", "ConvexProgram"]

_STATUS = {
    "Solved": Status.OPTIMAL,
    "AlmostSolved": Status.FEASIBLE,
    "PrimalInfeasible": Status.INFEASIBLE,
    "AlmostPrimalInfeasible": Status.INFEASIBLE,
    "DualInfeasible": Status.UNBOUNDED,
    "AlmostDualInfeasible": Status.UNBOUNDED,
    "MaxIterations": Status.STOPPED,
    "MaxTime": Status.STOPPED,
}


@dataclass(frozen=True, eq=False)
class Cones:
    """Second-order cones, one for each row of `entries`: its first entry is at least the norm of the others."""

    entries: Expr

    @staticmethod
    def norm(parts: Sequence[Expr | ArrayLike], at_most: Expr | ArrayLike) -> Cones:
        """`sqrt(sum(part ** 2 for part in parts)) <= at_most`, entry by entry after broadcasting."""
        terms = [Expr.of(term) for term in (at_most, *parts)]
        shape = np.broadcast_shapes(*(term.shape for term in terms))
        count = int(np.prod(shape))
        by_term = stack([term.broadcast_to(shape).reshape(count) for term in terms])
        return Cones(by_term[np.arange(by_term.size).reshape(len(terms), count).T])

    @staticmethod
    def rotated(parts: Sequence[Expr | ArrayLike], first: Expr | ArrayLike, second: Expr | ArrayLike) -> Cones:
        """`sum(part ** 2 for part in parts) <= first * second`, with neither factor negative."""
        doubled = [2.0 * Expr.of(part) for part in parts]
        return Cones.norm([*doubled, Expr.of(first) - second], at_most=Expr.of(first) + second)


class ConvexProgram:
    """A linear program, with integrality relaxed, plus cones and quadratic costs.

    The objective gains `(square ** 2).sum()` for each of `squares`, and `x @ hessian @ x / 2` for a symmetric positive
    semidefinite `hessian`. `cost`, `lower`, `upper`, `row_lower` and `row_upper` may be changed between solves.
    """

    def __init__(
        self,
        problem: Model | Program,
        *,
        cones: Sequence[Cones] = (),
        squares: Sequence[Expr] = (),
        hessian: Floats | sparse.csr_array[np.float64] | None = None,
    ) -> None:
        program = problem.program() if isinstance(problem, Model) else problem
        self.cost, self.lower, self.upper = program.cost.copy(), program.lower.copy(), program.upper.copy()
        self.row_lower, self.row_upper = program.row_lower.copy(), program.row_upper.copy()
        count = self.cost.size
        self._rows = sparse.vstack([program.matrix, sparse.eye_array(count)], format="csr")
        self._cone_sizes = [group.entries.shape[1] for group in cones for _ in range(group.entries.shape[0])]
        self._cone_rows, self._cone_constants = _affine([group.entries for group in cones], program)
        roots, constants = _affine(squares, program)
        curvature = 2.0 * (roots.T @ roots)
        self._hessian = sparse.triu(curvature if hessian is None else curvature + sparse.csr_array(hessian), 0, "csc")
        self._cost_of_squares = 2.0 * (roots.T @ constants)
        self._offset = program.offset + float(constants @ constants)

    def solve(self, *, tolerance: float = 1e-8, time_limit_s: float = np.inf) -> Solution:
        """The status is FEASIBLE, with no bound, if only a looser tolerance (about 1e-4) was met.

        Where several solutions or duals are optimal, the result lies among them and not at a vertex.
        """
        import clarabel

        lower, upper = np.concatenate([self.row_lower, self.lower]), np.concatenate([self.row_upper, self.upper])
        fixed = np.flatnonzero(lower == upper)
        capped, floored = (np.flatnonzero(np.isfinite(side) & (lower != upper)) for side in (upper, lower))
        rows = np.concatenate([fixed, capped, floored])
        signs = np.repeat([1.0, -1.0], [fixed.size + capped.size, floored.size])
        # Clarabel's form: `sides - matrix @ x` lies in a product of cones.
        matrix = sparse.vstack([sparse.diags_array(signs) @ self._rows[rows], -self._cone_rows], format="csr").tocsc()
        sides = np.concatenate([upper[fixed], upper[capped], -lower[floored], self._cone_constants])
        kinds = [clarabel.ZeroConeT(fixed.size), clarabel.NonnegativeConeT(capped.size + floored.size)]
        kinds += [clarabel.SecondOrderConeT(size) for size in self._cone_sizes]

        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_threads, settings.time_limit = False, 1, max(time_limit_s, 0.0)
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
        cost = self.cost + self._cost_of_squares
        found = clocked(lambda: clarabel.DefaultSolver(self._hessian, cost, matrix, sides, kinds, settings).solve())

        status = _STATUS.get(str(found.status), Status.FAILED)
        if status not in (Status.OPTIMAL, Status.FEASIBLE):
            return Solution(status)
        duals = np.bincount(rows, -signs * np.array(found.z)[: rows.size], minlength=lower.size).astype(float)
        bound = min(found.obj_val, found.obj_val_dual) + self._offset if status is Status.OPTIMAL else -np.inf
        return Solution(status, found.obj_val + self._offset, bound, np.array(found.x), duals[: self.row_lower.size])


def _affine(arrays: Sequence[Expr], program: Program) -> tuple[sparse.csr_array[np.float64], Floats]:
    """The weights on the program's own columns, and the constants, of all entries."""
    width = program.coupling.shape[1]
    weights = sparse.vstack([sparse.csr_array((0, width)), *(array.matrix(width) for array in arrays)], format="csr")
    own = sparse.csr_array(weights[:, program.columns])
    if own.count_nonzero() != weights.count_nonzero():
        raise ValueError("a cone or square uses a variable that its program does not decide")
    return own, np.concatenate([np.zeros(0), *(array.constant.ravel() for array in arrays)])
