"""One day's equilibria for all taxes: the pieces on which the same rows are active, so that all is linear."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np

from cosim.errors import SolverError
from cosim.optim import Bools, Expr, Floats, Model, Status, open_session

from .equilibrium import DayMarket

RESOLUTION = 1e-6
"""Taxes that are closer than this count as one."""
_PROBES = (0.4812118, 0.2763932, 0.7548777, 0.1102230, 0.9159656)  # no round numbers, where breakpoints tend to lie
_DOUBTFUL_ROWS = 3
_ZERO_DUAL = 1e-7


@dataclass(frozen=True, eq=False)
class Piece:
    """From `low` to `high`, every point on the line between two solutions is an equilibrium."""

    low: float
    high: float
    at_low: Floats
    at_high: Floats

    def at(self, tax: float) -> Floats:
        along = min(max((tax - self.low) / (self.high - self.low), 0.0), 1.0) if self.high > self.low else 0.0
        return self.at_low + along * (self.at_high - self.at_low)


def day_pieces(market: DayMarket, max_tax: float, surplus: Expr, solver: str) -> list[Piece]:
    """Pieces that hold, for each tax up to `max_tax`, the equilibrium of least emissions with `surplus >= 0`."""
    conditions = _Conditions(market, max_tax, surplus, solver)
    covering: list[tuple[Bools, Piece]] = []
    gaps = [(0.0, max_tax)]
    while gaps:
        low, high = gaps.pop()
        covering.append(conditions.piece_within(low, high))
        piece = covering[-1][1]
        gaps += [gap for gap in ((low, piece.low), (piece.high, high)) if gap[1] - gap[0] > RESOLUTION]

    conditions.require_surplus()
    pieces = [conditions.extent(active) if surplus.size else piece for active, piece in covering]
    # Where plants swap places in a merit order, one tax has more equilibria than the pieces on either side.
    last = max((piece for _, piece in covering), key=lambda piece: piece.high)
    corners = [last.at_high, *(piece.at_low for _, piece in covering if surplus.size)]
    return [piece for piece in (*pieces, *map(conditions.cleanest_beside, corners)) if piece]


class _Conditions:
    """The market's optimality conditions with the tax as a variable. Given the active rows, they are linear."""

    def __init__(self, market: DayMarket, max_tax: float, surplus: Expr, solver: str) -> None:
        self._market, self._max_tax = market, max_tax
        program, model = market.program, Model()
        inequality = program.row_lower != program.row_upper
        v = model.variables("v", program.cost.size, lower=-np.inf)  # first, so that the market's columns hold here
        duals = model.variables("duals", inequality.size, lower=np.where(inequality, 0.0, -np.inf))
        tax = model.variables("tax", upper=max_tax)
        model.constrain("rows", (program.matrix @ v).between(program.row_lower, program.row_upper))
        gradient = market.hessian @ v + program.cost + market.cost_by_tax * tax
        model.constrain("stationarity", gradient == program.matrix.T @ duals)
        self._surplus = model.constrain("surplus", surplus.between(-np.inf, np.inf)).rows
        self._rows, self._duals, self._tax = np.flatnonzero(inequality), duals.column[inequality], tax.column.ravel()
        self._session = open_session(model.program(), solver, f"the optimality conditions of {market.name}")

    def require_surplus(self) -> None:
        self._session.set_row_bounds(self._surplus, 0.0, np.inf)

    def piece_within(self, low: float, high: float) -> tuple[Bools, Piece]:
        """An interior-point solution suggests the active rows. They count once their piece holds the probed tax."""
        program = self._market.program
        for tax in (low + share * (high - low) for share in _PROBES):
            v, duals = self._market.solve(tax)
            slack = (program.matrix @ v - program.row_lower)[self._rows]
            evidence = np.log(duals[self._rows].clip(min=1e-30) / slack.clip(min=1e-30))
            doubtful = np.argsort(np.abs(evidence))[:_DOUBTFUL_ROWS]
            for flips in product((False, True), repeat=doubtful.size):
                active = evidence > 0
                active[doubtful] ^= np.array(flips[::-1], dtype=bool)
                piece = self.extent(active)
                if piece and piece.low - RESOLUTION / 10 <= tax <= piece.high + RESOLUTION / 10:
                    return active, piece
        raise SolverError(f"the sweep found no exact solution of {self._market.name} for taxes {low:.7g} to {high:.7g}")

    def extent(self, active: Bools) -> Piece | None:
        self._hold(active, 0.0, self._max_tax)
        direction = np.zeros(self._session.cost.size)
        direction[self._tax] = 1.0
        if (at_low := self._least(direction)) is None or (at_high := self._least(-direction)) is None:
            return None
        return Piece(float(at_low @ direction), float(at_high @ direction), at_low, at_high)

    def cleanest_beside(self, solution: Floats) -> Piece | None:
        """Of all equilibria at the tax of `solution`. Its duals are complementary to every one of them."""
        tax = float(solution[self._tax[0]])
        self._hold(solution[self._duals] > _ZERO_DUAL, tax, tax)
        emissions = self._market.cost_by_tax
        cleanest = self._least(np.pad(emissions, (0, solution.size - emissions.size)))
        return None if cleanest is None else Piece(tax, tax, cleanest, cleanest)

    def _hold(self, active: Bools, low: float, high: float) -> None:
        least = self._market.program.row_lower[self._rows]
        self._session.set_row_bounds(self._rows, least, np.where(active, least, np.inf))
        self._session.set_bounds(self._duals, 0.0, np.where(active, np.inf, 0.0))
        self._session.set_bounds(self._tax, low, high)

    def _least(self, cost: Floats) -> Floats | None:
        self._session.set_costs(np.arange(cost.size), cost)
        solution = self._session.solve_lp()
        if solution.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            raise self._session.failure(solution.status)
        return solution.x if solution.found else None
