"""Which binary variable to branch on."""

from __future__ import annotations

import numpy as np

from cosim.optim import Floats, Ints, Solution, Status

from .relaxation import Node, Relaxation

INTEGRALITY = 1e-6
_MOST_TRIALS = 6


def fractional(values: Floats, z: Ints) -> Ints:
    return z[np.abs(values[z] - values[z].round()) > INTEGRALITY]


class PseudoCosts:
    """The mean rise of the bound for each unit that a variable was moved, down and up. New variables are tried out."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._rise, self._count = np.zeros((2, 2, relaxation.split.width))

    def learn(self, column: int, direction: int, distance: float, rise: float) -> None:
        if distance > INTEGRALITY:
            self._rise[direction, column] += max(rise, 0.0) / distance
            self._count[direction, column] += 1

    def choose(self, node: Node, solution: Solution, candidates: Ints, most_rise: float) -> int:
        """`most_rise` is what an infeasible child counts as."""
        value = solution.x[candidates]
        untried = np.flatnonzero(self._count[:, candidates].min(axis=0) == 0)
        for index in untried[np.argsort(np.abs(value[untried] - 0.5), kind="stable")][:_MOST_TRIALS]:
            for direction in (0, 1):
                lower, upper = node.box[0].copy(), node.box[1].copy()
                lower[candidates[index]] = upper[candidates[index]] = direction
                self._relaxation.master.set_box((lower, upper))
                child = self._relaxation.solve()
                if child.found or child.status is Status.INFEASIBLE:
                    rise = min(child.objective - solution.objective, most_rise)
                    self.learn(candidates[index], direction, abs(direction - value[index]), rise)
        expected = self._rise[:, candidates] / np.maximum(self._count[:, candidates], 1) * np.array([value, 1 - value])
        return int(candidates[np.argmax(np.maximum(expected, 1e-3 * most_rise).prod(axis=0))])
