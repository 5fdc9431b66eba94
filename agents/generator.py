"""Generators whose fuel cost is known when they bid."""

from __future__ import annotations

from dataclasses import asdict, replace

import mesa
import numpy as np

from cosim.exchange import Day, Process
from cosim.markets import SupplyBid, UnitStatus
from cosim.optim import Floats

from .assets import Generator
from .base import ISO, OUTSIDE, Context, Memory, unit_address
from .emitter import Emitter
from .messages import Award, GeneratorBid

STRATEGIES = {"cost-based": "Offers its forecast cost plus its margin. Every generator bids this way."}


class GeneratorAgent(Emitter):
    def __init__(self, model: mesa.Model, context: Context, asset: Generator) -> None:
        address = unit_address(asset.unit.name)
        super().__init__(model, address, context, asset.owner, asset.intensity_t_per_mwh, asset.allocation_t_per_h)
        self.asset = asset

    def live(self, day: Day, memory: Memory) -> Process[Memory]:
        carbon_per_mwh = self.asset.intensity_t_per_mwh * self.expected_carbon_per_t(memory)
        bid = self.bid(day, memory, np.array(self.asset.cost_per_mwh) + carbon_per_mwh, self.asset.no_load_cost_per_h)
        day.send(ISO, GeneratorBid(bid))
        self.offer_allowances(day)
        award = yield from day.receive(self.address, Award)
        self.pay_running_costs(day, bid, award)
        carbon_per_t = yield from self.account_for(day, float(award.output_mw.sum()))
        return self.remember(bid, award, carbon_per_t)

    def bid(self, day: Day, memory: Memory, cost_per_mwh: Floats, no_load_cost_per_h: float) -> SupplyBid:
        """The margin is on energy. No-load and start costs are offered as forecast."""
        asset, context = self.asset, self.context
        status = UnitStatus(**memory["status"]) if memory else asset.initial
        available_mw = asset.unit.capacity_mw * context.forecasts.profile(asset.profile, day.date, context.horizon_h)
        return SupplyBid(asset.unit, status, self.offer_per_mwh(cost_per_mwh), no_load_cost_per_h, available_mw)

    def offer_per_mwh(self, cost_per_mwh: Floats) -> Floats:
        # Rising heat rates make a falling cost only at a negative gas price.
        return np.maximum.accumulate((1 + self.asset.margin) * cost_per_mwh)

    def pay_running_costs(self, day: Day, bid: SupplyBid, award: Award) -> Floats:
        """Pays for all but gas and allowances, and returns the hourly sum."""
        costs = {
            "variable_cost": np.array(self.asset.cost_per_mwh) @ bid.unit.block_output_mw(award.output_mw),
            "no_load_cost": self.asset.no_load_cost_per_h * award.on,
            "start_cost": bid.start_costs(award.on),
        }
        for item, hourly in costs.items():
            day.ledger.pay(self.address, OUTSIDE, item, hourly.sum())
        return np.asarray(np.sum(list(costs.values()), axis=0))

    @staticmethod
    def remember(bid: SupplyBid, award: Award, carbon_per_t: float) -> Memory:
        status = replace(bid.status.through(award.on)[-1], output_mw=float(award.output_mw[-1]))
        return {"status": asdict(status), "carbon_per_t": carbon_per_t}
