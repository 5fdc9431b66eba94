"""A run's inputs, as arrays over its finished days. Only plain fields of the input types are read."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from cosim.agents import GAS_INDEX, Generator
from cosim.scenarios import Scenario

from .arrays import HOURS, Array, by_day, column, positions


class Case:
    def __init__(self, scenario: Scenario, design: str, dates: Sequence[date]) -> None:
        self.settings, self.system, self.dates = scenario.settings, scenario.system, dates
        self.hours = len(dates) * HOURS
        self._series = scenario.series
        self.looks_ahead_to = set(scenario.designs[design].looks_ahead.get("power", ()))
        has_index = GAS_INDEX in scenario.series.columns
        self.gas_index = by_day(self.profiles([GAS_INDEX if has_index else None])[0]).mean(axis=1) * has_index
        self._read_grid()
        self._read_gas()
        generators = self.system.generators
        self.fleet = Fleet(generators, self.buses, self.profiles([generator.profile for generator in generators]))
        self._read_accounts()

    def profiles(self, names: Sequence[str | None]) -> Array:
        first = (self.dates[0] - self._series.first_day).days * HOURS
        values = np.ones((len(names), self.hours))
        for row, name in enumerate(names):
            if name is not None:
                values[row] = self._series.columns[name][first : first + self.hours]
        return values

    def _read_grid(self) -> None:
        network, loads = self.system.power_network, self.system.loads
        self.buses, self.lines = list(network.buses), [line.name for line in network.lines]
        self.line_from = positions((line.from_bus for line in network.lines), self.buses)
        self.line_to = positions((line.to_bus for line in network.lines), self.buses)
        self.line_limit_mw = column(line.limit_mw for line in network.lines)
        self.susceptance = column(line.susceptance_mw_per_rad for line in network.lines)
        links = coo_array((np.ones(len(self.lines)), (self.line_from, self.line_to)), shape=(len(self.buses),) * 2)
        self.island_count, self.island = connected_components(links.tocsr(), directed=False)
        self.first_of_island = np.unique(self.island, return_index=True)[1]
        self.load_bus = positions((load.bus for load in loads), self.buses)
        self.load_mw = column(load.demand_mw for load in loads) * self.profiles([load.profile for load in loads])

    def _read_gas(self) -> None:
        network = self.system.gas_network
        junctions = network.junctions if network else ()
        self.gas_loads = self.system.gas_loads if network else ()
        self.gas_supplies = self.system.gas_supplies if network else ()
        self.junctions = [junction.name for junction in junctions]
        self.junction_zones = [junction.zone for junction in junctions]
        self.zones = sorted({zone for zone in self.junction_zones if zone is not None})
        self.gas_load_junction = positions((load.junction for load in self.gas_loads), self.junctions)
        self.supply_junction = positions((supply.junction for supply in self.gas_supplies), self.junctions)
        index_share = column(supply.index_share for supply in self.gas_supplies)
        self.supply_cost = column(supply.cost_per_mmbtu for supply in self.gas_supplies) + index_share * self.gas_index
        # The plants that draw from the network, as rows of the plants, and where they draw.
        firing = [generator.gas for generator in self.system.generators if generator.gas]
        self.piped = np.flatnonzero([bool(network) and gas.junction is not None for gas in firing])
        self.plant_junction = positions((firing[plant].junction for plant in self.piped), self.junctions)

    def _read_accounts(self) -> None:
        generators, loads = self.system.generators, self.gas_loads
        self.emitters = [f"unit:{name}" for name in self.fleet.names] + [f"gas_load:{load.name}" for load in loads]
        self.intensity = column([*self.fleet.intensity[:, 0], *(load.intensity_t_per_mmbtu for load in loads)])
        hourly_t = [*(unit.allocation_t_per_h for unit in generators), *(load.allocation_t_per_h for load in loads)]
        self.allocation_t = HOURS * column(hourly_t)
        carbon = self.settings.carbon
        self.has_account = ((self.intensity > 0) | (self.allocation_t > 0))[:, 0] & carbon.enabled
        self.accounts = [self.emitters[row] for row in np.flatnonzero(self.has_account)]
        unsupplied = carbon.outside_price_per_t if carbon.outside_allowances else carbon.fine_per_t
        self.carbon_ceiling = max(unsupplied, carbon.price_floor_per_t)


class Fleet:
    """The generating units. Block arrays have a row for each block of each unit."""

    def __init__(self, generators: Sequence[Generator], buses: Sequence[str], available_share: Array) -> None:
        units = [generator.unit for generator in generators]
        self.names = [unit.name for unit in units]
        self.bus = positions((unit.bus for unit in units), buses)
        self.capacity_mw = column(sum(unit.block_mw) for unit in units)
        self.available_mw = self.capacity_mw * available_share
        self.min_mw = column(unit.min_mw for unit in units)
        self.lowest_mw = np.minimum(self.min_mw, self.available_mw)
        self.committable = column((unit.committable for unit in units), bool)
        self.min_up_h = np.ceil(column(unit.min_up_h for unit in units))
        self.min_down_h = np.ceil(column(unit.min_down_h for unit in units))
        self.ramp_up_mw = column(unit.ramp_up_mw_per_h for unit in units)
        self.ramp_down_mw = column(unit.ramp_down_mw_per_h for unit in units)
        self.start_tiers = [unit.start_costs for unit in units]
        self.margin = column(generator.margin for generator in generators)
        self.intensity = column(generator.intensity_t_per_mwh for generator in generators)
        self.no_load_cost = column(generator.no_load_cost_per_h for generator in generators)
        self.no_load_gas = column(each.gas.no_load_mmbtu_per_h if each.gas else 0.0 for each in generators)
        self.is_plant = np.array([generator.gas is not None for generator in generators], dtype=bool)
        self.plants = [generator.unit.name for generator in generators if generator.gas]
        self.risk_factor = column(generator.gas.risk_factor for generator in generators if generator.gas)
        initial = [generator.initial for generator in generators]
        self.initial_on = column((status.on for status in initial), bool)
        self.initial_h = column(status.hours for status in initial)
        self.initial_mw = column(np.nan if status.output_mw is None else status.output_mw for status in initial)
        self._read_blocks(generators)

    def _read_blocks(self, generators: Sequence[Generator]) -> None:
        sizes = [generator.unit.block_mw for generator in generators]
        self.block_unit = np.array([unit for unit, blocks in enumerate(sizes) for _ in blocks], dtype=int)
        self.first_block = np.searchsorted(self.block_unit, np.arange(len(sizes)))
        self.blocks = [
            f"{name} block {index + 1}"
            for name, blocks in zip(self.names, sizes, strict=True)
            for index in range(len(blocks))
        ]
        self.block_mw = column(size for blocks in sizes for size in blocks)
        self.block_start_mw = column(sum(blocks[:index]) for blocks in sizes for index in range(len(blocks)))
        self.block_cost = column(cost for generator in generators for cost in generator.cost_per_mwh)
        rates = [
            each.gas.heat_rate_mmbtu_per_mwh if each.gas else [0.0] * len(each.cost_per_mwh) for each in generators
        ]
        self.block_heat_rate = column(rate for blocks in rates for rate in blocks)

    def over_blocks(self, output_mw: Array, per_mwh: Array) -> Array:
        """Each unit's sum of block output × `per_mwh`, with the blocks filled from the lowest."""
        block_output_mw = np.clip(output_mw[self.block_unit] - self.block_start_mw, 0.0, self.block_mw)
        return np.asarray(np.add.reduceat(block_output_mw * per_mwh, self.first_block))

    def at_level(self, level_mw: Array, per_block: Array) -> Array:
        """For each unit and hour, the value of the block in which `level_mw` lies."""
        entered = (level_mw[self.block_unit] > self.block_start_mw).astype(int)
        block = self.first_block[:, None] + np.maximum(np.add.reduceat(entered, self.first_block) - 1, 0)
        return np.take_along_axis(np.broadcast_to(per_block, entered.shape), block, axis=0)
