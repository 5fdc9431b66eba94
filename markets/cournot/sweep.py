"""The regulator's trade-off between production and emissions over all taxes, and the best tax on it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cosim.optim import Floats

from .case import CournotCase, TaxRules, require_weight
from .equilibrium import CournotEquilibrium, DayMarket, equilibrium_of, highest_useful_tax
from .pieces import RESOLUTION, day_pieces

_SAME = 1e-7
"""Production or emissions that differ by less, in units of `case.unit_mw`, count as equal."""


@dataclass(frozen=True, eq=False)
class TaxPoint:
    equilibrium: CournotEquilibrium
    approach: str
    """How the curve gets here from the point before: along a `line`, by a `jump` of emissions at one tax, or over a
    `gap` of taxes that miss the renewable share. The first point is the `start`."""

    @property
    def totals(self) -> Floats:
        return np.array([self.equilibrium.production_mw, self.equilibrium.emissions_t_per_h])


@dataclass(frozen=True, eq=False)
class TaxCurve:
    """The corners by rising tax. There are none if no tax meets the renewable share."""

    points: tuple[TaxPoint, ...]

    def best(self, weight: float) -> TaxPoint | None:
        """The most `weight × production − (1 − weight) × emissions`, at the lowest tax on ties."""
        require_weight(weight)
        if not self.points:
            return None
        values = np.array([point.totals for point in self.points]) @ [weight, weight - 1]
        noise = 1e-9 * self.points[0].equilibrium.case.unit_mw
        return self.points[int(np.argmax(values >= values.max() - noise))]

    def best_weights(self) -> list[tuple[float, float] | None]:
        """For each point, the range of weights for which it is the best."""
        totals = np.array([point.totals for point in self.points])
        ranges: list[tuple[float, float] | None] = []
        for index, point in enumerate(self.points):
            lead = totals[index] - totals
            lead[np.abs(lead) < _SAME * point.equilibrium.case.unit_mw] = 0.0
            # Against each rival: weight × (production lead + emissions lead) >= emissions lead.
            slope, needed = lead.sum(axis=1), lead[:, 1]
            low = (needed[slope > 0] / slope[slope > 0]).max(initial=0.0)
            high = (needed[slope < 0] / slope[slope < 0]).min(initial=1.0)
            beaten = (needed[slope == 0] > 0).any() or not lead[:index].any(axis=1).all()
            ranges.append(None if beaten or high - low < 1e-9 else (float(low) + 0.0, float(high)))
        return ranges


def sweep_tax(case: CournotCase, rules: TaxRules | None = None, solver: str = "highs") -> TaxCurve:
    """Days are swept one by one. The totals are linear between the breakpoints of all days."""
    rules = rules or TaxRules()
    max_tax = highest_useful_tax(case, rules)
    days = [_Day(case, DayMarket(case, day, rules.market), rules, max_tax, solver) for day in case.days]

    def equilibrium(tax: float, on_piece_of: float) -> CournotEquilibrium | None:
        values = [v for day in days if (v := day.cleanest(tax, on_piece_of)) is not None]
        return equilibrium_of(case, tax, [day.market for day in days], values) if len(values) == len(days) else None

    ends = np.unique(np.concatenate([day.ends.ravel() for day in days]).clip(0.0, max_tax))
    taxes: list[float] = ends[np.diff(ends, prepend=-np.inf) > RESOLUTION].tolist()
    points: list[TaxPoint] = []
    for index, tax in enumerate(taxes):
        if (here := equilibrium(tax, tax)) is None:
            continue
        from_below = equilibrium(tax, (taxes[index - 1] + tax) / 2) if points else None
        if from_below is None:
            points.append(TaxPoint(here, "gap" if points else "start"))
        elif from_below.emissions_t_per_h - here.emissions_t_per_h > 100 * _SAME * case.unit_mw:
            points += [TaxPoint(from_below, "line"), TaxPoint(here, "jump")]
        else:
            points.append(TaxPoint(here, "line"))
    return TaxCurve(_corners(points, _SAME * case.unit_mw))


class _Day:
    def __init__(self, case: CournotCase, market: DayMarket, rules: TaxRules, max_tax: float, solver: str) -> None:
        share = rules.min_renewable_share
        surplus = case.renewable_surplus(share)[: None if share else 0] @ market.output
        self.market = market
        self._pieces = day_pieces(market, max_tax, surplus, solver)
        self.ends = np.array([(piece.low, piece.high) for piece in self._pieces]).reshape(-1, 2)

    def cleanest(self, tax: float, on_piece_of: float) -> Floats | None:
        """Production is the same in all equilibria at one tax, so the regulator prefers the one that emits least."""
        holds = (self.ends[:, 0] - RESOLUTION <= on_piece_of) & (on_piece_of <= self.ends[:, 1] + RESOLUTION)
        solutions = [self._pieces[index].at(tax) for index in np.flatnonzero(holds)]
        return min(solutions, key=lambda v: float(self.market.emissions.value(v)), default=None)


def _corners(points: Sequence[TaxPoint], noise: float) -> tuple[TaxPoint, ...]:
    """Without the points at which the totals keep their course, and without a flat end."""
    kept: list[TaxPoint] = []
    for point in points:
        if len(kept) > 1 and kept[-1].approach == point.approach == "line":
            first, middle, last = (corner.equilibrium.tax for corner in (*kept[-2:], point))
            straight = kept[-2].totals + (middle - first) / (last - first) * (point.totals - kept[-2].totals)
            if np.abs(kept[-1].totals - straight).max() < noise / 100:
                kept.pop()
        kept.append(point)
    while len(kept) > 1 and kept[-1].approach == "line" and np.abs(kept[-1].totals - kept[-2].totals).max() < noise:
        kept.pop()
    return tuple(kept)
