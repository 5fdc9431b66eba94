"""Which of the paper's three cases a problem is, and what goes to the master and to each subproblem."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.csgraph import connected_components

from cosim.optim import Bools, Floats

from ..standard import Level, StandardForm


@dataclass(frozen=True, eq=False)
class Group:
    """Levels whose prices the leader's constraints tie together. In Case III each level is a group of its own."""

    levels: list[Level]
    conditions: Bools
    """Over the leader's rows: those on the prices of these levels."""
    cost: Floats
    """The sum of the levels' own costs, over the master's columns."""
    eta: int
    """The master's column for the part of that cost which lies in the subproblems."""


class Split:
    """The master's columns are those of the problem, then an η for each group, then θ for the leader's other costs.

    It decides the columns that are `kept`. The others stay at zero there, and belong to the subproblems.
    """

    def __init__(self, form: StandardForm, keep: tuple[str, ...]) -> None:
        self.form = form
        priced = [form.leader_rows.touching(self._mask(form.prices_of(level)[0])) for level in form.levels]
        touches = np.array(priced, dtype=float).reshape(len(form.levels), form.leader_rows.lower.size)
        count, labels = connected_components(touches @ touches.T, directed=False) if form.levels else (0, np.zeros(0))
        self.case = "I" if not self._leader_pays_first_level() else "II" if count < len(form.levels) else "III"

        self.width = form.width + count + 1
        self.theta = self.width - 1
        self.kept = self._kept(keep)
        self.groups = []
        for label in range(count):
            levels = [level for level, own in zip(form.levels, labels.tolist(), strict=True) if own == label]
            cost = np.zeros(self.width)
            for level in levels:
                cost[level.program.columns] = level.program.cost
            self.groups.append(Group(levels, touches[labels == label].any(axis=0), cost, form.width + label))

    def _leader_pays_first_level(self) -> bool:
        """Whether the leader's cost is that of its own variables plus the first follower's."""
        form = self.form
        expected = np.zeros(form.width)
        expected[form.leader.columns] = form.cost[form.leader.columns]
        for level in form.levels[:1]:
            expected[level.program.columns] = level.program.cost
        return bool(np.allclose(form.cost, expected, rtol=1e-12, atol=0.0))

    def _kept(self, keep: tuple[str, ...]) -> Bools:
        form = self.form
        kept = self._mask(form.leader_rows.matrix.indices) & ~form.is_price
        kept |= self._mask(form.leader.columns) | (form.is_price & (form.cost != 0))
        for index, level in enumerate(form.levels):
            kept[level.inputs] = True
            if level.name in keep or (index == 0 and self.case != "I"):
                kept[level.program.columns] = True
        return np.concatenate([kept, np.ones(self.width - form.width, bool)])

    def _mask(self, columns: ArrayLike) -> Bools:
        return np.isin(np.arange(self.form.width), columns)
