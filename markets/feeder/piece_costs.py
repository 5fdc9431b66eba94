"""What one hour costs the feeder on each piece of the market, with prices in place of the links to other hours."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from cosim.optim import Bools, Constraint, ConvexProgram, Floats, Model, Status

from .day_program import Support, proven, solve_cones
from .network import FeederDay
from .operation import Operation, add_operation
from .pieces import Pieces


class PieceCosts:
    """Lower bounds that are made exact only where it matters.

    Solving one piece yields a plane under the feeder's own cost, which bounds all other pieces at their corners.
    """

    def __init__(self, day: FeederDay, hour: int, pieces: Pieces) -> None:
        self._day, self._hour, self._pieces = day, hour, pieces
        self.live: Bools = np.ones(len(pieces.level), bool)
        """The pieces that may still be part of a better plan."""

    def restart(self, support: Support) -> None:
        """Takes up new prices on the links."""
        self._link_prices = support.link_prices[:, self._hour]
        self.bounds = self._bounds(support.slopes[:, self._hour], support.level[self._hour])
        self._solved = np.zeros_like(self.live)

    @property
    def cheapest(self) -> int:
        return int(np.argmin(np.where(self.live, self.bounds, np.inf)))

    @property
    def least(self) -> float:
        return float(self.bounds[self.live].min(initial=np.inf))

    def refine(self, margin: float) -> None:
        """Solves pieces, lowest bound first, until no other can come within `margin` of the cheapest."""
        while (waiting := np.flatnonzero(self.live & ~self._solved & (self.bounds <= self.least + margin))).size:
            self._solve(int(waiting[np.argmin(self.bounds[waiting])]))

    def _bounds(self, slopes: Floats, level: float) -> Floats:
        beyond = np.einsum("kp,kcp->kc", self._pieces.prices - slopes, self._pieces.corners)
        return np.asarray(level + beyond.min(axis=1))

    def _solve(self, piece: int) -> None:
        (program, cost, operation, edges), pieces = self._program, self._pieces
        program.cost = cost.copy()
        program.cost[operation.exchange.column[:, 0]] += pieces.prices[piece]
        program.cost[operation.flexible_mw.column[:, 0]] += self._link_prices
        program.row_upper[edges.rows] = np.inf
        program.row_upper[edges.rows[piece]] = pieces.limits[piece]
        solution = solve_cones(program)
        self._solved[piece] = True
        if solution.status is Status.INFEASIBLE:
            self.live[piece] = False
        elif solution.found:
            real = np.isfinite(pieces.limits[piece])
            duals = solution.duals[edges.rows[piece]][real]
            slopes = pieces.prices[piece] - duals @ pieces.normals[piece, real]
            level = proven(solution) - duals @ pieces.limits[piece, real]
            self.bounds = np.maximum(self.bounds, self._bounds(slopes, level))

    @cached_property
    def _program(self) -> tuple[ConvexProgram, Floats, Operation, Constraint]:
        """Built once, with the edges of all pieces. A row without a limit never reaches the solver."""
        model = Model()
        operation = add_operation(model, self._day.during(slice(self._hour, self._hour + 1)))
        edges = model.constrain("edges", (operation.exchange[:, 0] * self._pieces.normals).sum(axis=2) <= 0)
        program = ConvexProgram(model, cones=operation.cones)
        return program, program.cost.copy(), operation, edges
