"""What is allowed in a scenario, but is more often a slip than a choice."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import networkx as nx

from .scenario import SCENARIO_FILE, Scenario, shipped_scenarios

_NAMES_SHOWN = 5
_SOURCE = ""  # no junction has this name


def notices(source: str | Path, scenario: Scenario) -> Iterator[str]:
    if isinstance(source, str) and source in shipped_scenarios() and Path(source, SCENARIO_FILE).is_file():
        yield f"this is the shipped scenario {source}. For the folder of that name, write ./{source}"
    system = scenario.system
    grid = system.power_network
    joins: nx.Graph[str] = nx.Graph()
    joins.add_nodes_from(grid.buses)
    joins.add_edges_from((line.from_bus, line.to_bus) for line in grid.lines)
    joins.add_edges_from((transfer.from_bus, transfer.to_bus) for transfer in grid.transfers)
    if (islands := nx.number_connected_components(joins)) > 1:
        yield f"the grid is {islands} islands that no line or transfer joins, each with its own balance and prices"
    if system.gas_network is None:
        if scenario.settings.gas.enabled and scenario.tables.units.values("gas_junction"):
            yield "there is no gas network, so gas_junction in units.csv is not used and plants pay the index"
        return
    flows: nx.DiGraph[str] = nx.DiGraph()
    flows.add_node(_SOURCE)
    flows.add_edges_from((_SOURCE, supply.junction) for supply in system.gas_supplies)
    flows.add_edges_from((pipe.from_junction, pipe.to_junction) for pipe in system.gas_network.pipes)
    flows.add_edges_from((station.from_junction, station.to_junction) for station in system.gas_network.stations)
    if cut_off := sorted(set(system.gas_network.junction_names) - nx.descendants(flows, _SOURCE)):
        names = ", ".join(cut_off[:_NAMES_SHOWN]) + (", ..." if len(cut_off) > _NAMES_SHOWN else "")
        yield f"no supply reaches {len(cut_off)} of the gas junctions ({names}). Gas flows only from from_junction"
