"""A feeder's plan for a day, and its check by an AC power flow."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cosim.optim import Bools, Floats

from .network import FeederDay
from .power_flow import FEEDER_TOLERANCE_MW, AcFlow, ac_power_flow

_WORTHLESS_PER_T = 1e-6
_LOSS_PENALTY_PER_MWH = 1.0


@dataclass(frozen=True, eq=False)
class FeederPlan:
    """Arrays end in the hour. `exchange` and `prices` have a row for power and one for allowances."""

    day: FeederDay
    exchange: Floats
    prices: Floats
    output_mw: Floats
    output_mvar: Floats
    store_mw: Floats
    content_mwh: Floats
    shift_mw: Floats
    shed_mw: Floats
    drawn_mw: Floats
    drawn_mvar: Floats
    profit_bound: float = np.nan
    """No plan earns more, where the plan is one that maximises profit."""
    rounds: int = 0

    @cached_property
    def flow(self) -> AcFlow:
        return ac_power_flow(self.day.network, self.drawn_mw, self.drawn_mvar)

    @property
    def is_exact(self) -> Bools:
        """The hours in which the AC power flow keeps all limits and needs the planned import."""
        invented_mw = np.abs(self.flow.import_mw - self.exchange[0])
        return np.asarray(self.flow.within_limits & (invented_mw <= FEEDER_TOLERANCE_MW))

    @property
    def emitted_t(self) -> Floats:
        return np.asarray(self.day.network.of_generators("intensity_t_per_mwh")[:, 0] @ self.output_mw)

    @property
    def needed_t(self) -> Floats:
        """Emissions less the feeder's own allowances. Zero without an hourly cap."""
        return self.emitted_t - self.day.allowances.held_t if self.day.allowances else np.zeros(self.day.hours)

    @cached_property
    def traded(self) -> Floats:
        """What to bid for: the import of the AC power flow, and no spare allowances where they are worthless."""
        needed_t = np.maximum(self.needed_t, self.day.exchange_range[0][1])
        worthless = self.prices[1] < _WORTHLESS_PER_T
        bought_t = np.where(worthless, np.minimum(self.exchange[1], needed_t), self.exchange[1])
        return np.array([self.flow.import_mw, np.clip(bought_t, *(side[1] for side in self.day.exchange_range))])

    @property
    def generation_cost(self) -> float:
        total = 0.0
        for generator, output_mw in zip(self.day.network.generators, self.output_mw, strict=True):
            blocks = len(generator.cost_per_mwh)
            ends_mw = np.linspace(0.0, generator.capacity_mw, blocks + 1)
            total += np.interp(output_mw, ends_mw, np.cumsum([0.0, *generator.cost_per_mwh]) * ends_mw[1]).sum()
        return float(total)

    @property
    def profit(self) -> float:
        """At the plan's prices. What the feeder's customers pay is fixed, and left out."""
        day = self.day
        fines = np.maximum(self.needed_t - self.traded[1], 0.0) * (day.allowances.fine_per_t if day.allowances else 0.0)
        hourly = self.emitted_t * day.carbon_per_t + self.shed_mw.sum(axis=0) * day.lost_load_per_mwh + fines
        return -float(self.generation_cost + hourly.sum() + (self.prices * self.traded).sum())

    def or_better(self, other: FeederPlan) -> FeederPlan:
        """Caution can leave a plan below one that needed none."""
        if other.is_exact.all() and (other.profit > self.profit or not self.is_exact.all()):
            return replace(other, profit_bound=self.profit_bound, rounds=self.rounds)
        return self


def checked_plan(day: FeederDay, planner: Callable[[FeederDay], FeederPlan]) -> FeederPlan:
    """Plans again, more cautiously, while the AC power flow shows that the cone model has invented losses.

    Caution costs profit, so it is never the first resort. The bound stays that of the first plan.
    """
    plan = first = planner(day)
    if not plan.is_exact.all():
        day = replace(day, loss_penalty_per_mwh=_LOSS_PENALTY_PER_MWH - 2 * min(float(plan.prices[0].min()), 0.0))
        if plan.flow.within_limits.all():
            plan = planner(day)
    if not plan.is_exact.all():
        plan = planner(replace(day, caps_lossless_voltage=True))
    # Profit is counted on the AC import, which may pass the cone model's by the tolerance.
    most = first.profit_bound + FEEDER_TOLERANCE_MW * np.abs(plan.prices[0]).sum()
    bound = float(np.clip(plan.profit, first.profit_bound, most))
    return plan if bound == plan.profit_bound else replace(plan, profit_bound=bound)
