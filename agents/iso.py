"""The ISO commits and dispatches units, prices power and settles it."""

from __future__ import annotations

from dataclasses import replace

import mesa
import numpy as np

from cosim.exchange import Day, Process
from cosim.markets import PowerNetwork, positions
from cosim.optim import Floats, relative_gap

from .base import GAS_OPERATOR, HEAT_OPERATOR, ISO, Context, MarketAgent, Memory, unit_address
from .heat_foresight import PowerDisclosure
from .heat_problem import HeatOutlook
from .iso_desk import Desk
from .joint import plan_jointly
from .messages import Award, CostClaim, Indication, PowerPrice
from .outlook import Outlook
from .schedule import Schedule, plan_day
from .settlement import Settlement


class Iso(MarketAgent):
    def __init__(self, model: mesa.Model, context: Context, network: PowerNetwork) -> None:
        super().__init__(model, ISO, context)
        self.network = network

    def live(self, day: Day, memory: Memory) -> Process[Memory]:
        context, timetable = self.context, self.context.design.timetable
        desk = Desk(day, context, self.network)
        yield day.until(timetable.indication)
        provisional = desk.heat_uses()
        if provisional or context.is_gas_first:
            self._indicate(day, replace(desk.outlook(), foresees=()).with_heat(provisional))

        yield day.until(timetable.relay)
        if context.heat_foresees:
            day.send(HEAT_OPERATOR, PowerDisclosure(desk.outlook(), desk.plan))

        yield day.until(timetable.power)
        outlook, schedule = (
            self._clear_jointly(day, desk.outlook()) if context.is_joint else desk.plan(desk.heat_uses())
        )
        for bid, on, output_mw in zip(outlook.bids, schedule.on, schedule.output_mw, strict=True):
            day.send(unit_address(bid.unit.name), Award(on, output_mw, bid.offer_per_mwh))
        self._tell_heat_units(day, outlook, schedule.price_per_mwh)

        yield day.until(context.settlement_hour)
        self._record(day, outlook, schedule, offered_cost=self._settle(day, outlook, schedule))
        return {}

    def _indicate(self, day: Day, outlook: Outlook) -> None:
        likely = plan_day(outlook, self.context.rules)
        self._tell_heat_units(day, outlook, likely.horizon.price_per_mwh)
        for unit in outlook.plants if self.context.is_gas_first else ():
            day.send(unit_address(outlook.bids[unit].unit.name), Indication(likely.on[unit], likely.output_mw[unit]))
        day.journal.add_hourly("indications", "bus", self.network.buses, price_per_mwh=likely.price_per_mwh)

    def _tell_heat_units(self, day: Day, outlook: Outlook, price_per_mwh: Floats) -> None:
        for terms in (use.terms for use in outlook.heat):
            if terms.bus is not None:
                day.send(terms.address, PowerPrice(price_per_mwh[self.network.buses.index(terms.bus)]))

    def _clear_jointly(self, day: Day, outlook: Outlook) -> tuple[Outlook, Schedule]:
        joint = plan_jointly(outlook, next(iter(day.collect(self.address, HeatOutlook)), None), self.context.rules)
        if joint.gas is not None:
            day.send(GAS_OPERATOR, joint.gas)
        if joint.heat is not None:
            day.send(HEAT_OPERATOR, joint.heat)
        return outlook.with_heat(joint.heat.uses() if joint.heat else ()), joint.power

    def _settle(self, day: Day, outlook: Outlook, schedule: Schedule) -> float:
        """Returns the offered cost."""
        books, offered_cost = Settlement(day.ledger, self.address, "transmission", "energy", ""), 0.0
        claims = {claim.unit: claim.cost for claim in day.collect(self.address, CostClaim)}
        chps = {use.terms.chp for use in outlook.heat}
        price = schedule.price_per_mwh[positions((bid.unit.bus for bid in outlook.bids), self.network.buses)]
        for unit, bid in enumerate(outlook.bids):
            name, output_mw = bid.unit.name, schedule.output_mw[unit]
            offered = bid.offered_cost(schedule.on[unit], output_mw)
            guaranteed = None if name in chps else claims[name] if self.context.is_joint else offered
            overridden = schedule.override[unit] != ""
            books.pay_unit(unit_address(name), price[unit] * output_mw, guaranteed, claims[name], overridden)
            offered_cost += offered.sum()
        books.close(outlook.demands, self.network.buses, schedule.shed_mw, schedule.price_per_mwh)
        return offered_cost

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
        transfers = [transfer.name for transfer in self.network.transfers]
        journal.add_hourly("transfers", "transfer", transfers, flow_mw=schedule.transfer_mw)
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
