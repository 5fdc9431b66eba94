"""Branching on a price, where the leader names one by a continuous variable of its own."""

from __future__ import annotations

import numpy as np

from cosim.optim import Floats, Ints, Status

from .matrices import Matrix
from .propagation import Box, Propagator
from .search import Search

_BISECTIONS = 16
_NEGLIGIBLE = 1e-2


class NamedPrices:
    """The leader's continuous variables that an equality ties to prices alone, such as the mean over a zone."""

    def __init__(self, search: Search) -> None:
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
        self._propagator = Propagator(rows[users], form.z)

    def caused_by(self, point: Floats, box: Box) -> Floats | None:
        """The prices that the followers would really set at the quantities of `point`, moved into the box."""
        form = self._search.form
        values = point[: form.width].copy()
        for index in self._levels:
            if isinstance(self._search.in_order.clear_level(index, values, roughly=True), Status):
                return None
        prices = (self._rows.lower - self._rows.matrix @ (values * form.is_price)) / self._weights
        return np.asarray(np.clip(prices, box[0][self.columns], box[1][self.columns]))

    def threshold(self, point: Floats, box: Box) -> tuple[int, float] | None:
        """A price, and a value to branch at, if that price alone rules out decisions of `point`.

        Beyond the value, propagation bars all those decisions. Short of it, the cuts know that the price is moderate.
        """
        real = self.caused_by(point, box) if self.columns.size else None
        if real is None:
            return None
        z = self._search.form.z
        conflicts = [
            np.abs(np.clip(point[z], *self._allowed(box, column, price)) - point[z]).sum()
            for column, price in zip(self.columns, real, strict=True)
        ]
        for index in np.argsort(conflicts)[::-1]:
            column, harsh = int(self.columns[index]), real[index]
            if conflicts[index] < _NEGLIGIBLE:
                break
            ends = [end for end in (box[0][column], box[1][column]) if np.isfinite(end)]
            mild = max(ends, key=lambda end: self._freedom(box, column, end), default=harsh)
            least = self._freedom(box, column, harsh)
            for _ in range(_BISECTIONS):
                middle = (mild + harsh) / 2
                mild, harsh = (mild, middle) if self._freedom(box, column, middle) <= least else (middle, harsh)
            if box[0][column] + _NEGLIGIBLE < harsh < box[1][column] - _NEGLIGIBLE:
                return column, float(harsh)
        return None

    def _freedom(self, box: Box, column: int, price: float) -> float:
        lower, upper = self._allowed(box, column, price)
        return float((upper - lower).sum())

    def _allowed(self, box: Box, column: int, price: float) -> Box:
        """The bounds on the binary variables at that price."""
        lower, upper, z = box[0].copy(), box[1].copy(), self._search.form.z
        lower[column] = upper[column] = price
        implied = self._propagator.tighten(lower, upper, passes=1)
        return (np.full(z.size, 0.5), np.full(z.size, 0.5)) if implied is None else (implied[0][z], implied[1][z])
