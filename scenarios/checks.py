"""Checks across rows and tables: names that must exist, the grid, and the values of profiles."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, pairwise

import networkx as nx
import numpy as np

from cosim.agents import ACTUAL, GAS_INDEX, RunRules

from .feeder_checks import feeder_problems
from .gas_checks import gas_problems
from .heat_checks import heat_problems
from .power_checks import extras_problems
from .problems import unknown
from .series import SeriesTable
from .tables import REQUIRED, Tables
from .unit_checks import unit_problems

_SMALLEST_REACTANCE_PU = 1e-7
_KINDS = {
    "buses": "bus",
    "units": "unit",
    "reserves": "reserve",
    "gas_junctions": "junction",
    "heat_zones": "heat zone",
    "heat_units": "heat unit",
}
_REFERENCES = (
    ("lines", "from_bus", "buses"),
    ("lines", "to_bus", "buses"),
    ("transfers", "from_bus", "buses"),
    ("transfers", "to_bus", "buses"),
    ("units", "bus", "buses"),
    ("units", "gas_junction", "gas_junctions"),
    ("blocks", "unit", "units"),
    ("start_costs", "unit", "units"),
    ("loads", "bus", "buses"),
    ("demand_bids", "bus", "buses"),
    ("storage", "bus", "buses"),
    ("reserve_offers", "reserve", "reserves"),
    ("reserve_offers", "unit", "units"),
    ("gas_pipes", "from_junction", "gas_junctions"),
    ("gas_pipes", "to_junction", "gas_junctions"),
    ("gas_stations", "from_junction", "gas_junctions"),
    ("gas_stations", "to_junction", "gas_junctions"),
    ("gas_supplies", "junction", "gas_junctions"),
    ("gas_loads", "junction", "gas_junctions"),
    ("heat_pipes", "from_zone", "heat_zones"),
    ("heat_pipes", "to_zone", "heat_zones"),
    ("heat_units", "zone", "heat_zones"),
    ("heat_units", "bus", "buses"),
    ("heat_units", "unit", "units"),
    ("heat_units", "gas_junction", "gas_junctions"),
    ("heat_start_costs", "unit", "heat_units"),
    ("heat_tanks", "zone", "heat_zones"),
    ("heat_loads", "zone", "heat_zones"),
)
_LARGEST_SCALED = (
    ("loads", "demand_mw", "profile", 1e7),
    ("demand_bids", "demand_mw", "profile", 1e7),
    ("storage", "inflow_mw", "profile", 1e7),
    ("reserves", "requirement_mw", "profile", 1e7),
    ("gas_loads", "demand_mmbtu_per_h", "profile", 1e9),
    ("heat_loads", "demand_mw", "profile", 1e7),
    ("transfers", "forward_mw", "forward_profile", 1e7),
    ("transfers", "backward_mw", "backward_profile", 1e7),
)


def table_problems(tables: Tables, hourly: SeriesTable, rules: RunRules) -> Iterator[str]:
    """Only the first thousand: each suggestion of a name takes a search through all."""
    found = _all_problems(tables, hourly, rules)
    yield from islice(found, 1000)
    if next(found, None):
        yield "the tables have more problems; these are the first 1,000"


def _all_problems(tables: Tables, hourly: SeriesTable, rules: RunRules) -> Iterator[str]:
    for name in ("buses", "units", "loads"):
        table = tables.by_name()[name]
        if table.is_whole and not table.cells and not (name == "loads" and tables.demand_bids.cells):
            yield f"{table.source}: has no {name}; a scenario needs at least one"
    yield from _unknown_names(tables)
    yield from _line_problems(tables)
    yield from _loop_flow_problems(tables)
    yield from unit_problems(tables)
    yield from extras_problems(tables)
    yield from _cap_problems(rules, hourly)
    yield from gas_problems(tables)
    yield from heat_problems(tables)
    yield from feeder_problems(tables, hourly)
    yield from _missing_series(tables, hourly)
    yield from _profile_problems(tables, hourly)


def _unknown_names(tables: Tables) -> Iterator[str]:
    by_name = tables.by_name()
    for name, column, target in _REFERENCES:
        table, known = by_name[name], by_name[target].values("name")
        if not by_name[target].is_whole:
            continue
        if not known:
            # Deleting the gas tables is a way to run without the network, so plants may keep their junctions.
            if target not in REQUIRED and column != "gas_junction" and table.cells:
                yield f"{table.source}: needs {_KINDS[target]}s, but {by_name[target].source} is missing or has none"
            continue
        for row, cells in table.cells.items():
            if column in cells and cells[column] not in known:
                yield f"{table.at(row, column)}: {unknown(_KINDS[target], cells[column], known)}"


def _line_problems(tables: Tables) -> Iterator[str]:
    for row, transfer in tables.transfers.rows.items():
        if transfer.from_bus == transfer.to_bus:
            yield f"{tables.transfers.at(row, 'to_bus')}: the transfer begins and ends at {transfer.to_bus!r}"
    for row, line in tables.lines.rows.items():
        if line.from_bus == line.to_bus:
            yield f"{tables.lines.at(row, 'to_bus')}: the line begins and ends at {line.to_bus!r}"
        if abs(line.reactance_pu * line.tap) < _SMALLEST_REACTANCE_PU:
            yield (
                f"{tables.lines.at(row, 'reactance_pu')}: must not be 0 or, times the tap, "
                f"within {_SMALLEST_REACTANCE_PU:g} of it; merge the two buses instead"
            )


def _loop_flow_problems(tables: Tables) -> Iterator[str]:
    """Each rating bounds a difference of angles. Around a loop those bounds must leave room for the phase shifts."""
    if not any(line.shift_deg for line in tables.lines):
        return
    widest: nx.DiGraph[str] = nx.DiGraph()
    for row, line in tables.lines.rows.items():
        if line.limit_mw and line.from_bus != line.to_bus:
            room_deg = np.degrees(line.limit_mw * abs(line.reactance_pu) * line.tap / line.base_mva)
            for tail, head, sign in ((line.from_bus, line.to_bus, 1), (line.to_bus, line.from_bus, -1)):
                bound_deg = room_deg + sign * line.shift_deg
                if not widest.has_edge(tail, head) or bound_deg < widest[tail][head]["weight"]:
                    widest.add_edge(tail, head, weight=bound_deg, row=row)
    for island in map(widest.subgraph, nx.weakly_connected_components(widest)):
        if nx.negative_edge_cycle(island.copy()):
            loop = nx.find_negative_cycle(island, min(island))
            rows = sorted({island[tail][head]["row"] for tail, head in pairwise(loop)})
            shifter = next(row for row in rows if tables.lines.rows[row].shift_deg)
            yield (
                f"{tables.lines.at(shifter, 'shift_deg')}: drives more flow around the loop of rows "
                f"{', '.join(map(str, rows))} than their limits allow"
            )


def _missing_series(tables: Tables, hourly: SeriesTable) -> Iterator[str]:
    if hourly.names is None:
        return
    for place, profile in tables.profiles():
        if profile not in hourly.names:
            yield f"{place}: {unknown('profile', profile, hourly.names)}"
    has_plants = any(table.values("heat_rate_mmbtu_per_mwh") for table in (tables.units, tables.blocks))
    needs = {
        "gas plants bid on it": has_plants,
        "heat units that burn gas bid on it": bool(tables.heat_units.values("gas_mmbtu_per_mwh")),
        "gas supplies have an index_share": any(supply.index_share for supply in tables.gas_supplies),
    }
    if GAS_INDEX not in hourly.names and (users := [why for why, applies in needs.items() if applies]):
        yield f"{hourly.header}: column {GAS_INDEX!r} is missing, and {users[0]}"


def _cap_problems(rules: RunRules, hourly: SeriesTable) -> Iterator[str]:
    profile = rules.power.emission_cap_profile
    if profile is not None and hourly.names is not None and profile not in hourly.names:
        yield f"setting power.emission_cap_profile: {unknown('profile', profile, hourly.names)}"


def _profile_problems(tables: Tables, hourly: SeriesTable) -> Iterator[str]:
    columns = hourly.series.columns if hourly.series else {}

    def outside(profile: str | None, lowest: float, highest: float, rule: str) -> Iterator[str]:
        for name in sorted(columns.keys() & {profile, f"{profile}{ACTUAL}"}):
            values = columns[name]
            hours = np.flatnonzero((values < lowest) | (values > highest))
            if hours.size:
                more = f" (and in {hours.size - 1} more hours)" if hours.size > 1 else ""
                yield f"{hourly.at(int(hours[0]), name)}: {rule}, not {values[hours[0]]:.10g}{more}"

    yield from outside(GAS_INDEX, -1e4, 1e4, "a gas index must be within ±10000")
    for profile in sorted(tables.units.values("profile") | tables.units.values("min_profile")):
        yield from outside(profile, 0, 1, "a unit's availability must be between 0 and 1")
    for name, what in (("demand_bids", "a demand bid"), ("storage", "an inflow"), ("reserves", "a reserve")):
        for profile in sorted(tables.by_name()[name].values("profile")):
            yield from outside(profile, 0, np.inf, f"{what} must not be negative")
    for profile in sorted(tables.gas_loads.values("profile")):
        yield from outside(profile, 0, np.inf, "gas demand must not be negative")
    for profile in sorted(tables.heat_loads.values("profile")):
        yield from outside(profile, 0, np.inf, "heat demand must not be negative")
    for profile in sorted(tables.transfers.values("forward_profile") | tables.transfers.values("backward_profile")):
        yield from outside(profile, 0, np.inf, "a transfer limit must not be negative, in either direction")
    for name, column, profile_column, largest in _LARGEST_SCALED:
        table = tables.by_name()[name]
        for row, scaled in table.rows.items():
            profile, figure = getattr(scaled, profile_column), getattr(scaled, column)
            figure = scaled.forward_mw if figure is None else figure
            if profile in columns and (np.abs(columns[profile] * figure) > largest).any():
                yield (
                    f"{table.at(row, column)}: times its profile {profile!r} it passes {largest:g}; "
                    f"if the profile holds the {'limit' if name == 'transfers' else 'demand'} itself, put 1 here"
                )
