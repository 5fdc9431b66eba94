"""A run's inputs and stored tables, with the figures that several checks derive from them."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .arrays import Array, each_hour, positions, sum_into
from .case import Case
from .operation import Operation
from .tables import Columns
from .tolerances import ROOM_MW


class Evidence:
    def __init__(self, case: Case, tables: dict[str, Columns]) -> None:
        self.case, self.fleet, self.tables = case, case.fleet, tables
        units = tables["units"]
        self.operation = Operation(case.fleet, units["on"], units["output_mw"], case.settings.power.look_ahead_h)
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

    @cached_property
    def unit_gas_price(self) -> Array:
        """For every unit: the index, unless it draws from the network."""
        prices = np.tile(each_hour(self.case.gas_index), (len(self.fleet.names), 1))
        prices[np.flatnonzero(self.fleet.is_plant)[self.case.piped]] = self.buyer_price(self.case.plant_junction)
        return prices

    @cached_property
    def burn_mmbtu(self) -> Array:
        """For every unit."""
        fleet, operation = self.fleet, self.operation
        burn = fleet.over_blocks(operation.output_mw, fleet.block_heat_rate) + fleet.no_load_gas * operation.on
        return np.asarray(burn)

    @cached_property
    def offered_cost(self) -> Array:
        """Blocks, no-load and starts, for each unit and hour."""
        fleet, operation = self.fleet, self.operation
        no_load = each_hour(self.tables["offers"]["no_load_offer_per_h"][fleet.first_block]) * operation.on
        return np.asarray(fleet.over_blocks(operation.output_mw, self.block_offer) + no_load + operation.start_costs())
