"""Generators whose fuel cost is known when they bid."""

from __future__ import annotations

from dataclasses import asdict, replace

import mesa
import numpy as np

from cosim.exchange import Day, Process
from cosim.markets import SupplyBid, UnitStatus
from cosim.optim import Bools, Floats

from .assets import Generator
from .base import ISO, OUTSIDE, Context, Memory, unit_address
from .emitter import Emitter
from .messages import Award, CostClaim, GeneratorBid


class GeneratorAgent(Emitter):
    def __init__(self, model: mesa.Model, context: Context, asset: Generator) -> None:
        address = unit_address(asset.unit.name)
        super().__init__(model, address, context, asset.owner, asset.intensity_t_per_mwh, asset.allocation_t_per_h)
        self.asset = asset

    def live(self, day: Day, memory: Memory) -> Process[Memory]:
        # A joint clearing counts allowances itself.
        expected_per_t = 0.0 if self.context.is_joint else self.expected_carbon_per_t(memory)
        carbon_per_mwh = self.asset.intensity_t_per_mwh * expected_per_t
        bid = self.bid(day, memory, np.array(self.asset.cost_per_mwh) + carbon_per_mwh, self.asset.no_load_cost_per_h)
        day.send(ISO, GeneratorBid(bid))
        self.offer_allowances(day)
        award = yield from day.receive(self.address, Award)
        carbon_per_t = yield from self.account_for(day, float(award.output_mw.sum()))
        self.close_books(day, bid, award, carbon_per_t)
        return remember(bid.status, award.on, award.output_mw, carbon_per_t)

    def bid(self, day: Day, memory: Memory, cost_per_mwh: Floats, no_load_cost_per_h: float) -> SupplyBid:
        """The margin is on energy. No-load and start costs are offered as forecast."""
        asset, context = self.asset, self.context
        status = UnitStatus(**memory["status"]) if memory else asset.initial
        available_mw = asset.unit.capacity_mw * context.forecasts.profile(asset.profile, day.date, context.horizon_h)
        return SupplyBid(asset.unit, status, self.offer_per_mwh(cost_per_mwh), no_load_cost_per_h, available_mw)

    def offer_per_mwh(self, cost_per_mwh: Floats) -> Floats:
        # Rising heat rates make a falling cost only at a negative gas price.
        return np.maximum.accumulate((1 + (0.0 if self.context.is_joint else self.asset.margin)) * cost_per_mwh)

    def close_books(
        self, day: Day, bid: SupplyBid, award: Award, carbon_per_t: float, gas_cost: Floats | float = 0.0
    ) -> None:
        asset, output_mw = self.asset, award.output_mw
        variable_cost = np.array(asset.cost_per_mwh) @ bid.unit.block_output_mw(output_mw)
        cost = pay_running_costs(day, self.address, asset, bid, award.on, variable_cost)
        day.send(ISO, CostClaim(bid.unit.name, cost + gas_cost + asset.intensity_t_per_mwh * output_mw * carbon_per_t))
        if asset.profile is not None:
            day.journal.add("curtailment", mwh=np.maximum(bid.available_mw[: output_mw.size] - output_mw, 0.0).sum())


def pay_running_costs(
    day: Day, payer: str, asset: Generator, bid: SupplyBid, on: Bools, variable_cost: Floats
) -> Floats:
    """Pays for all but gas and allowances, and returns the hourly sum."""
    costs = {
        "variable_cost": variable_cost,
        "no_load_cost": asset.no_load_cost_per_h * on,
        "start_cost": bid.start_costs(on),
    }
    for item, hourly in costs.items():
        day.ledger.pay(payer, OUTSIDE, item, hourly.sum())
    return np.asarray(np.sum(list(costs.values()), axis=0))


def remember(status: UnitStatus, on: Bools, output_mw: Floats, carbon_per_t: float) -> Memory:
    at_midnight = replace(status.through(on)[-1], output_mw=float(output_mw[-1]))
    return {"status": asdict(at_midnight), "carbon_per_t": carbon_per_t}
