"""The gas operator clears the network hour by hour, once plants know their dispatch."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import mesa
import numpy as np

from cosim.exchange import Day, Process
from cosim.markets import GasDemand, GasMarket, GasNetwork, GasOffer, add_gas_market, positions, weymouth_residual_bar2
from cosim.optim import Cleared, Clearing, Expr, Floats, Model

from .base import (
    GAS_OPERATOR,
    ISO,
    OUTSIDE,
    Context,
    MarketAgent,
    Memory,
    gas_load_address,
    gas_supply_address,
    unit_address,
)
from .forecast import HOURS_A_DAY
from .messages import GasDelivery, GasDisclosure, GasSale, PlantNomination


class GasOperator(MarketAgent):
    def __init__(self, model: mesa.Model, context: Context, network: GasNetwork) -> None:
        super().__init__(model, GAS_OPERATOR, context)
        self.network = network

    def live(self, day: Day, memory: Memory) -> Process[Memory]:
        timetable, rules = self.context.design.timetable, self.context.rules
        yield day.until(timetable.disclosure)
        offers = tuple(sorted(day.collect(self.address, GasOffer), key=lambda offer: offer.name))
        planned = tuple(sorted(day.collect(self.address, GasDemand), key=lambda load: load.name))
        if self.context.iso_foresees:
            day.send(ISO, GasDisclosure(self.network, offers, planned))

        yield day.until(timetable.gas)
        loads = [replace(load, demand_mmbtu=load.demand_mmbtu[:HOURS_A_DAY]) for load in planned]
        plants = sorted((sent.demand for sent in day.collect(self.address, PlantNomination)), key=lambda p: p.name)
        model = Model("the gas market")
        junctions, burn_mmbtu = [plant.junction for plant in plants], Expr.of(_hourly(plants))
        market = add_gas_market(model, self.network, offers, loads, junctions, burn_mmbtu, rules.gas)
        cleared = Clearing(model, rules.solver, HOURS_A_DAY).clear()
        self._settle(day, market, cleared, offers, loads, plants)
        self._record(day, market, cleared, offers, loads)
        return {}

    def _settle(
        self,
        day: Day,
        market: GasMarket,
        cleared: Cleared,
        offers: Sequence[GasOffer],
        loads: Sequence[GasDemand],
        plants: Sequence[GasDemand],
    ) -> None:
        ledger, junction_price = day.ledger, cleared.duals[market.balance.rows]
        buyers = [*(gas_load_address(load.name) for load in loads), *(unit_address(plant.name) for plant in plants)]
        served = np.vstack([_hourly(loads) - market.shed_mmbtu.value(cleared.values), _hourly(plants)])
        prices = self.network.buyer_weights([demand.junction for demand in (*loads, *plants)]) @ junction_price
        for buyer, served_mmbtu, price_per_mmbtu in zip(buyers, served, prices, strict=True):
            day.send(buyer, GasDelivery(served_mmbtu, price_per_mmbtu))
            ledger.pay(buyer, self.address, "gas", served_mmbtu @ price_per_mmbtu)

        prices = junction_price[positions((offer.junction for offer in offers), self.network.junction_names)]
        for offer, sold, price in zip(offers, market.supplied_mmbtu.value(cleared.values), prices, strict=True):
            day.send(gas_supply_address(offer.name), GasSale(float(sold.sum())))
            ledger.pay(self.address, gas_supply_address(offer.name), "gas", sold @ price)

        last_resort_mmbtu = market.last_resort_mmbtu.value(cleared.values).sum()
        last_resort_cost = last_resort_mmbtu * self.context.rules.gas.last_resort_price_per_mmbtu
        ledger.pay(self.address, OUTSIDE, "last_resort_gas", last_resort_cost)
        ledger.pay(self.address, "pipelines", "congestion_rent", ledger.balances[self.address])

    def _record(
        self, day: Day, market: GasMarket, cleared: Cleared, offers: Sequence[GasOffer], loads: Sequence[GasDemand]
    ) -> None:
        network, add, values = self.network, day.journal.add_hourly, cleared.values
        price, flow = cleared.duals[market.balance.rows], market.pipe_flow_mmbtu.value(values)
        squared_pressure = market.squared_pressure_bar2.value(values)
        add(
            "gas_junctions",
            "junction",
            network.junction_names,
            price_per_mmbtu=price,
            pressure_bar=np.sqrt(np.maximum(squared_pressure, 0.0)),
            last_resort_mmbtu=market.last_resort_mmbtu.value(values),
        )
        add("gas_zones", "zone", network.zones, price_per_mmbtu=network.zone_weights @ price)
        residual = weymouth_residual_bar2(network, squared_pressure, flow)
        add("gas_pipes", "pipe", [pipe.name for pipe in network.pipes], flow_mmbtu=flow, residual_bar2=residual)
        stations = [station.name for station in network.stations]
        add("gas_stations", "station", stations, flow_mmbtu=market.station_flow_mmbtu.value(values))
        add(
            "gas_supplies",
            "supply",
            [offer.name for offer in offers],
            supplied_mmbtu=market.supplied_mmbtu.value(values),
            offer_per_mmbtu=np.array([offer.offer_per_mmbtu for offer in offers])[:, None],
        )
        shed = market.shed_mmbtu.value(values)
        add("gas_loads", "load", [load.name for load in loads], demand_mmbtu=_hourly(loads), shed_mmbtu=shed)


def _hourly(demands: Sequence[GasDemand]) -> Floats:
    return np.array([demand.demand_mmbtu for demand in demands]).reshape(-1, HOURS_A_DAY)
