"""The ISO commits and dispatches units, prices power and settles it."""

from __future__ import annotations

import mesa
import numpy as np

from cosim.exchange import Day, Process
from cosim.markets import DemandBid, PowerNetwork, positions
from cosim.optim import relative_gap

from .anticipation import Outlook
from .base import ISO, SETTLEMENT_HOUR, Context, MarketAgent, Memory, load_address, unit_address
from .block_schedule import plan_blocks
from .forecast import HOURS_A_DAY
from .messages import Award, CarbonDisclosure, CostClaim, GasDisclosure, GeneratorBid
from .schedule import Schedule, plan_day


class Iso(MarketAgent):
    def __init__(self, model: mesa.Model, context: Context, network: PowerNetwork) -> None:
        super().__init__(model, ISO, context)
        self.network = network

    def live(self, day: Day, memory: Memory) -> Process[Memory]:
        yield day.until(self.context.design.timetable.power)
        outlook = self.outlook(day)
        schedule = plan_day(outlook, self.context.rules)
        if self.context.rules.anticipation.instrument == "blocks":
            outlook, schedule = plan_blocks(outlook, self.context.rules, schedule)
        for bid, on, output_mw in zip(outlook.bids, schedule.on, schedule.output_mw, strict=True):
            day.send(unit_address(bid.unit.name), Award(on, output_mw, bid.offer_per_mwh))

        yield day.until(SETTLEMENT_HOUR)
        offered_cost, uplift = self._pay_units(day, outlook, schedule)
        self._charge_loads(day, outlook, schedule, uplift)
        day.ledger.pay(self.address, "transmission", "congestion_rent", day.ledger.balances[self.address])
        self._record(day, outlook, schedule, offered_cost)
        return {}

    def outlook(self, day: Day) -> Outlook:
        context = self.context
        outlook = Outlook(
            self.network,
            generators=sorted(day.collect(self.address, GeneratorBid), key=lambda sent: sent.bid.unit.name),
            demands=sorted(day.collect(self.address, DemandBid), key=lambda bid: bid.name),
            foresees=context.iso_foresees,
            gas=next(iter(day.collect(self.address, GasDisclosure)), None),
            carbon=next(iter(day.collect(self.address, CarbonDisclosure)), None),
        )
        deviation = context.rules.anticipation.forecast_error
        return outlook.with_gas_loads_scaled(context.forecasts.error_factor(self.address, day.date, deviation))

    def _pay_units(self, day: Day, outlook: Outlook, schedule: Schedule) -> tuple[float, float]:
        """Returns the offered cost and the uplift."""
        claims = {claim.unit: claim.cost for claim in day.collect(self.address, CostClaim)}
        price = schedule.price_per_mwh[positions((bid.unit.bus for bid in outlook.bids), self.network.buses)]
        offered_cost = uplift = 0.0
        for unit, bid in enumerate(outlook.bids):
            revenue, overridden = price[unit] * schedule.output_mw[unit], schedule.override[unit] != ""
            offered = bid.offered_cost(schedule.on[unit], schedule.output_mw[unit])
            ordinary = max((offered - revenue)[~overridden].sum(), 0.0)
            realised = max((claims[bid.unit.name] - revenue)[overridden].sum(), 0.0) if overridden.any() else 0.0
            for item, amount in {"energy": revenue.sum(), "uplift": ordinary, "override_uplift": realised}.items():
                day.ledger.pay(self.address, unit_address(bid.unit.name), item, amount)
            offered_cost, uplift = offered_cost + offered.sum(), uplift + ordinary + realised
        return offered_cost, uplift

    def _charge_loads(self, day: Day, outlook: Outlook, schedule: Schedule, uplift: float) -> None:
        buses = positions((bid.bus for bid in outlook.demands), self.network.buses)
        demand_mw = np.array([bid.demand_mw[:HOURS_A_DAY] for bid in outlook.demands]).reshape(-1, HOURS_A_DAY)
        drawn_mw, drawn_at_bus = np.maximum(demand_mw, 0.0), np.zeros_like(schedule.shed_mw)
        np.add.at(drawn_at_bus, buses, drawn_mw)
        shed_mw = drawn_mw * np.minimum(schedule.shed_mw / np.maximum(drawn_at_bus, 1e-12), 1.0)[buses]
        bills = ((demand_mw - shed_mw) * schedule.price_per_mwh[buses]).sum(axis=1)
        served_mwh = (drawn_mw - shed_mw).sum(axis=1)
        for bid, bill, mwh in zip(outlook.demands, bills, served_mwh, strict=True):
            day.ledger.pay(load_address(bid.name), self.address, "energy", bill)
            if mwh > 0:
                day.ledger.pay(load_address(bid.name), self.address, "uplift_charge", uplift * mwh / served_mwh.sum())
        if not served_mwh.any():
            day.ledger.pay("transmission", self.address, "uplift_charge", uplift)

    def _record(self, day: Day, outlook: Outlook, schedule: Schedule, offered_cost: float) -> None:
        journal, plan, units = day.journal, schedule.plan, [bid.unit.name for bid in outlook.bids]
        journal.add_hourly(
            "units",
            "unit",
            units,
            on=schedule.on,
            output_mw=schedule.output_mw,
            limit_mw=schedule.limit_mw,
            override=schedule.override,
        )
        journal.add_hourly(
            "buses",
            "bus",
            self.network.buses,
            demand_mw=schedule.demand_mw,
            shed_mw=schedule.shed_mw,
            surplus_mw=schedule.surplus_mw,
            price_per_mwh=schedule.price_per_mwh,
        )
        journal.add_hourly("lines", "line", [line.name for line in self.network.lines], flow_mw=schedule.flow_mw)
        for bid in outlook.bids:
            journal.add(
                "offers",
                unit=bid.unit.name,
                block=np.arange(1, bid.offer_per_mwh.size + 1),
                offer_per_mwh=bid.offer_per_mwh,
                no_load_offer_per_h=float(bid.no_load_offer_per_h),
            )
        journal.add(
            "commitment",
            offered_cost=offered_cost,
            objective=plan.objective,
            myopic_objective=plan.myopic_objective,
            proven_bound=plan.proven_bound,
            gap=relative_gap(plan.objective, plan.proven_bound),
            conditional_bound=plan.conditional_bound,
            anticipated=plan.caps is not None,
            instrument=schedule.instrument,
            rounds=plan.rounds,
            cuts=plan.cuts,
        )
