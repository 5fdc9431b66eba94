"""A run's inputs and stored tables, with the figures that several checks derive from them."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .arrays import Array, each_hour, positions, sum_into
from .case import Case
from .fleet import Fleet
from .loads import Loads
from .operation import Operation
from .tables import Columns
from .tolerances import ROOM_MW


class Evidence:
    def __init__(self, case: Case, tables: dict[str, Columns]) -> None:
        self.case, self.fleet, self.tables = case, case.fleet, tables
        units, heat, look_ahead_h = tables["units"], tables["heat_units"], case.settings.power.look_ahead_h
        self.heat = Operation(case.heat_fleet, heat["on"], heat["heat_mw"], look_ahead_h)
        range_mw = case.links.power_range_mw(case.fleet, heat["on"], heat["heat_mw"])
        self.operation = Operation(case.fleet, units["on"], units["output_mw"], look_ahead_h, range_mw)
        self.bus_price = tables["buses"]["price_per_mwh"]
        self.block_offer = each_hour(tables["offers"]["offer_per_mwh"])
        self.carbon_price = tables["carbon"]["price_per_t"].sum(axis=0)
        """For each day, and zero without the market."""
        self.served_gas = tables["gas_loads"]["demand_mmbtu"] - tables["gas_loads"]["shed_mmbtu"]

    @cached_property
    def line_is_full(self) -> Array:
        return np.asarray(np.abs(self.tables["lines"]["flow_mw"]) > self.case.line_limit_mw - ROOM_MW)

    @cached_property
    def island_is_congested(self) -> Array:
        case = self.case
        return sum_into(case.island[case.line_from], self.line_is_full, case.island_count) > 0

    @cached_property
    def zone_price(self) -> Array:
        prices, zones = self.tables["gas_junctions"]["price_per_mmbtu"], np.array(self.case.junction_zones)
        means = [prices[zones == zone].mean(axis=0) for zone in self.case.zones]
        return np.reshape(means, (len(means), self.case.hours))

    def buyer_price(self, junctions: Array) -> Array:
        """Their zone's gas price, or outside a zone their own."""
        prices = self.tables["gas_junctions"]["price_per_mmbtu"][junctions]
        zones = [self.case.junction_zones[junction] for junction in junctions]
        zoned = [buyer for buyer, zone in enumerate(zones) if zone is not None]
        prices[zoned] = self.zone_price[positions((zones[buyer] for buyer in zoned), self.case.zones)]
        return np.asarray(prices)

    def gas_price(self, fleet: Fleet) -> Array:
        """For every unit: the index, unless it draws from the network."""
        prices = np.tile(each_hour(self.case.gas_index), (len(fleet.names), 1))
        prices[fleet.piped] = self.buyer_price(self.case.junctions_of(fleet))
        return prices

    @cached_property
    def loads(self) -> Loads:
        """The power loads, heat pumps among them."""
        links, loads = self.case.links, self.case.loads
        pumps = np.flatnonzero(links.is_pump)
        accounts = [*loads.accounts, *(self.heat.fleet.accounts[row] for row in pumps)]
        draw_mw = -(links.power_per_heat * self.heat.output_mw)[pumps]
        return Loads(accounts, np.concatenate([loads.node, links.bus[pumps]]), np.vstack([loads.demand_mw, draw_mw]))

    @cached_property
    def heat_offered_cost(self) -> Array:
        """Blocks, no-load and starts, for each heat unit and hour."""
        return self.cost_of_heat(self.tables["heat_offers"]["offer_per_mwh"])

    def cost_of_heat(self, block_per_mwh: Array) -> Array:
        """With no-load and starts as offered."""
        links, heat = self.case.links, self.heat
        blocks = links.by_unit(links.fill_blocks(heat.output_mw) * block_per_mwh)
        return np.asarray(blocks + self.tables["heat_units"]["no_load_offer_per_h"] * heat.on + heat.start_costs())

    @cached_property
    def offered_cost(self) -> Array:
        """Blocks, no-load and starts, for each unit and hour."""
        fleet, operation = self.fleet, self.operation
        no_load = each_hour(self.tables["offers"]["no_load_offer_per_h"][fleet.first_block]) * operation.on
        return np.asarray(fleet.over_blocks(operation.output_mw, self.block_offer) + no_load + operation.start_costs())
