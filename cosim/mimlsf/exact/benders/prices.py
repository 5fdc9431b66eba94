"""Branching on a price, where the leader names one by a continuous variable of its own."""

from __future__ import annotations

import numpy as np

from cosim.optim import Floats, Ints, Status

from ..matrices import Matrix, stacked
from ..propagation import Box, Propagator
from ..search import Search

_BISECTIONS = 14
_NEGLIGIBLE = 1e-3


class NamedPrices:
    """The leader's continuous variables that an equality ties to prices alone, such as the mean over a zone."""

    def __init__(self, search: Search, width: int) -> None:
        self._search, form = search, search.form
        rows = form.leader_rows
        others = Matrix(rows.matrix.multiply(~form.is_price[None, :]))
        others.eliminate_zeros()
        naming = np.flatnonzero(
            rows.touching(form.is_price) & (rows.lower == rows.upper) & (np.diff(others.indptr) == 1)
        )
        naming = naming[~np.isin(others[naming].indices, form.z)]
        self.columns: Ints = others[naming].indices.astype(np.int64)
        self._rows, self._weights = rows[naming], others[naming].data
        self._levels = [
            index
            for index, level in enumerate(form.levels)
            if np.isin(form.prices_of(level)[0], self._rows.matrix.indices).any()
        ]
        users = rows.touching(np.isin(np.arange(form.width), self.columns)) & ~rows.touching(form.is_price)
        self._propagator = Propagator(stacked([rows[users]], width), form.z)

    def at(self, values: Floats) -> Floats:
        """Their values, given the followers' prices in `values`."""
        form = self._search.form
        return np.asarray(
            (self._rows.lower - self._rows.matrix @ (values[: form.width] * form.is_price)) / self._weights
        )

    def split(self, point: Floats, box: Box) -> tuple[int, float] | None:
        """A price, and a value to branch at, if the prices that `point` would really cause rule its decisions out.

        Beyond that value some of those decisions are impossible. Short of it, the cuts know that the price is low.
        """
        if not self.columns.size:
            return None
        values = point[: self._search.form.width].copy()
        for index in self._levels:
            if isinstance(self._search.in_order.clear_level(index, values), Status):
                return None
        real = np.clip(self.at(values), box[0][self.columns], box[1][self.columns])
        conflict = self._conflict(point, box, real)
        if conflict < _NEGLIGIBLE:
            return None
        eased = [
            (self._conflict(point, box, np.where(np.arange(real.size) == index, end, real)), index, end)
            for index, column in enumerate(self.columns)
            for end in (box[0][column], box[1][column])
            if np.isfinite(end) and abs(end - real[index]) > _NEGLIGIBLE
        ]
        least, index, mild = min(eased, default=(conflict, 0, 0.0))
        if least > conflict - _NEGLIGIBLE:
            return None
        harsh, trial = real[index], real.copy()
        for _ in range(_BISECTIONS):
            trial[index] = (mild + harsh) / 2
            if self._conflict(point, box, trial) >= least + 0.75 * (conflict - least):
                harsh = trial[index]
            else:
                mild = trial[index]
        column = int(self.columns[index])
        inside = box[0][column] + _NEGLIGIBLE < harsh < box[1][column] - _NEGLIGIBLE
        return (column, float(harsh)) if inside else None

    def _conflict(self, point: Floats, box: Box, prices: Floats) -> float:
        """How far the binary variables would have to move at these prices."""
        lower, upper, z = box[0].copy(), box[1].copy(), self._search.form.z
        lower[self.columns] = upper[self.columns] = prices
        implied = self._propagator.tighten(lower, upper, passes=1)
        if implied is None:
            return float(z.size + 1)
        return float(np.abs(np.clip(point[z], implied[0][z], implied[1][z]) - point[z]).sum())
