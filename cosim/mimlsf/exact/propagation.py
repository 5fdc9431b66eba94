"""The bounds on variables that linear rows imply."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from cosim.optim import Floats, Ints

from .matrices import Rows

Box = tuple[Floats, Floats]
_TOLERANCE = 1e-6


class Propagator:
    """Each row bounds each of its variables, given the ranges of the others. Integer ranges are rounded."""

    def __init__(self, rows: Rows, integers: Ints | None = None) -> None:
        below, above = np.isfinite(rows.lower), np.isfinite(rows.upper)
        sides = sparse.coo_array(sparse.vstack([rows.matrix[below], -rows.matrix[above]]))
        used = np.abs(sides.data) > 0
        self._columns, self._column = np.unique(sides.col[used], return_inverse=True)
        self._row, self._weight = sides.row[used].astype(np.intp), sides.data[used]
        self._rising = self._weight > 0
        self._needed = np.concatenate([rows.lower[below], -rows.upper[above]])
        self._integers = np.flatnonzero(np.isin(self._columns, [] if integers is None else integers))

    def tighten(self, lower: Floats, upper: Floats, passes: int = 8) -> Box | None:
        """A box that holds every solution within the given one, or None if there is none."""
        low, high = lower[self._columns], upper[self._columns]
        for _ in range(passes):
            box = self._one_pass(low, high)
            if box is None:
                return None
            if (box[0] == low).all() and (box[1] == high).all():
                break
            low, high = box
        lower, upper = lower.copy(), upper.copy()
        lower[self._columns], upper[self._columns] = low, high
        return lower, upper

    def _one_pass(self, lower: Floats, upper: Floats) -> Box | None:
        row, column, weight, rising = self._row, self._column, self._weight, self._rising
        most = weight * np.where(rising, upper[column], lower[column])
        endless = np.isinf(most)
        most[endless] = 0.0
        count = self._needed.size
        endless_terms = np.bincount(row, endless, count)
        spare = np.bincount(row, most, count) - self._needed
        noise = _TOLERANCE + 1e-9 * np.bincount(row, np.abs(most), count)
        if ((spare < -noise) & (endless_terms == 0)).any():
            return None
        # Rounding errors must never cut a solution off, so each implied bound gives way a little.
        implied = (most - (np.maximum(spare, np.where(endless_terms == 0, 0.0, -np.inf)) + noise / 100)[row]) / weight
        usable = endless_terms[row] == endless
        low, high = lower.copy(), upper.copy()
        np.maximum.at(low, column[usable & rising], implied[usable & rising])
        np.minimum.at(high, column[usable & ~rising], implied[usable & ~rising])
        low[self._integers] = np.ceil(low[self._integers] - _TOLERANCE)
        high[self._integers] = np.floor(high[self._integers] + _TOLERANCE)
        if (low > high + 10 * _TOLERANCE * (1 + np.minimum(np.abs(high), 1e12))).any():
            return None
        # Tiny steps are dropped, or the passes would creep on for ever. So are huge bounds, which only harm an LP.
        step = 1e-4 * (1 + np.minimum(np.minimum(np.abs(low), np.abs(high)), 1e8))
        low = np.where((low > lower + step) & (np.abs(low) < 1e8), np.minimum(low, upper), lower)
        high = np.where((high < upper - step) & (np.abs(high) < 1e8), np.maximum(high, low), upper)
        return low, high
