"""Gas dispatch: problem (2) of Byeon and Van Hentenryck (2020), with the Weymouth cone replaced by tangents."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from cosim.optim import Constraint, Expr, Floats, Ints, Model

from ..graph import column, net_inflow, positions
from ..rules import GasRules
from ..ties import TIE_RANGE, tie_costs
from .bids import GasDemand, GasOffer
from .network import GasNetwork, Pipe, Station

TRACE_MMBTU = 1e-3
"""Added to every junction's demand when prices are read."""


@dataclass(frozen=True, eq=False)
class GasMarket:
    """The last axis of every array is the hour. Hours are independent."""

    supplied_mmbtu: Expr
    shed_mmbtu: Expr
    last_resort_mmbtu: Expr
    squared_pressure_bar2: Expr
    pipe_flow_mmbtu: Expr
    station_flow_mmbtu: Expr
    backup_mmbtu: Expr
    balance: Constraint


def add_gas_market(
    model: Model,
    network: GasNetwork,
    offers: Sequence[GasOffer],
    loads: Sequence[GasDemand],
    plant_junctions: Sequence[str],
    plant_demand_mmbtu: Expr,
    rules: GasRules,
    backup_per_mmbtu: Mapping[int, float] | None = None,
) -> GasMarket:
    """`loads` can be shed. Plants' demand is firm: what the network cannot bring comes from the last resort.

    The plants in `backup_per_mmbtu`, by position, burn another fuel at that price rather than dearer gas.
    """
    hours, names = plant_demand_mmbtu.shape[1], network.junction_names
    load_mmbtu = np.array([load.demand_mmbtu for load in loads]).reshape(-1, hours)

    def at(junctions: Sequence[str], amounts: Expr) -> Expr:
        return amounts.summed_by(positions(junctions, names), len(names))

    def supply(name: str, ranked: Sequence[str], upper: Floats | float, cost: Floats | float) -> Expr:
        amounts = model.variables(name, (len(ranked), hours), upper=upper, tie_cost=tie_costs(ranked)[:, None])
        model.minimise(amounts * cost)
        return amounts

    capacity, offer = column(o.capacity_mmbtu_per_h for o in offers), column(o.offer_per_mmbtu for o in offers)
    supplied = supply("supplied_mmbtu", [offer.name for offer in offers], capacity, offer)
    shed = supply("shed_mmbtu", [load.name for load in loads], load_mmbtu, rules.shed_price_per_mmbtu)
    last_resort = supply("last_resort_mmbtu", names, np.inf, rules.last_resort_price_per_mmbtu)

    dual_fuel = backup_per_mmbtu or {}
    switching = [plant_junctions[plant] for plant in dual_fuel]
    backup = supply("backup_mmbtu", switching, np.inf, column(dual_fuel.values()))
    model.constrain("own_burn", backup <= plant_demand_mmbtu[np.array(list(dual_fuel), dtype=np.int64)])

    pressure, unit_bar2 = _add_pressures(model, network, hours)
    pipe_flow = _add_pipes(model, network, pressure, unit_bar2, rules.tangents)
    station_flow = _add_stations(model, network, pressure)

    inflow = net_inflow(pipe_flow, *_ends(network, network.pipes), len(names))
    inflow += net_inflow(station_flow, *_ends(network, network.stations), len(names))
    injected = at([offer.junction for offer in offers], supplied) + last_resort + at(switching, backup)
    withdrawn = at([load.junction for load in loads], load_mmbtu - shed) + at(plant_junctions, plant_demand_mmbtu)
    balance = model.constrain("balance", injected + inflow == withdrawn, trace=TRACE_MMBTU)
    return GasMarket(supplied, shed, last_resort, pressure * unit_bar2, pipe_flow, station_flow, backup, balance)


def weymouth_residual_bar2(network: GasNetwork, squared_pressure_bar2: Floats, pipe_flow_mmbtu: Floats) -> Floats:
    """The drop in squared pressure beyond what each pipe's flow needs. Tangents let it be slightly negative."""
    tails, heads = _ends(network, network.pipes)
    needed = (pipe_flow_mmbtu / column(pipe.conductance_mmbtu_per_h_bar for pipe in network.pipes)) ** 2
    return np.asarray(squared_pressure_bar2[tails] - squared_pressure_bar2[heads] - needed)


def _add_pressures(model: Model, network: GasNetwork, hours: int) -> tuple[Expr, float]:
    """Squared pressures, in a unit that makes them about as large as flows and the coefficients near 1."""
    lowest = column(junction.min_pressure_bar**2 for junction in network.junctions)
    highest = column(junction.max_pressure_bar**2 for junction in network.junctions)
    conductance = float(np.median([pipe.conductance_mmbtu_per_h_bar for pipe in network.pipes] or [1.0]))
    unit_bar2 = float(np.sqrt(highest.max())) / conductance
    shape = (len(network.junctions), hours)
    return model.variables("squared_pressure", shape, lower=lowest / unit_bar2, upper=highest / unit_bar2), unit_bar2


def _add_pipes(model: Model, network: GasNetwork, pressure: Expr, unit_bar2: float, tangents: int) -> Expr:
    """`drop ≥ (flow / conductance)²`, under tangents. A piece of flow for each tangent needs one row a pipe."""
    tails, heads = _ends(network, network.pipes)
    widest_drop_bar2 = column(
        max(network.junctions[tail].max_pressure_bar ** 2 - network.junctions[head].min_pressure_bar ** 2, 0.0)
        for tail, head in zip(tails, heads, strict=True)
    )
    conductance = column(pipe.conductance_mmbtu_per_h_bar for pipe in network.pipes)
    # Pipes in a chain share the widest drop, so most run far below their own limit: the tangents are denser there.
    touch = np.linspace(0.0, 1.0, tangents + 1) ** 1.5
    width = np.diff([0.0, *(touch[1:] + touch[:-1]) / 2, 1.0])
    piece_mmbtu = (conductance * np.sqrt(widest_drop_bar2) * width)[..., None]
    slope = (2 * touch * np.sqrt(widest_drop_bar2) / conductance / unit_bar2)[..., None]

    shape = (len(network.pipes), tangents + 1, pressure.shape[1])
    spread = (touch * TIE_RANGE / 100)[:, None]  # where pressure is no limit, flow still takes the easiest paths
    pieces = model.variables("flow_piece_mmbtu", shape, upper=piece_mmbtu, tie_cost=spread)
    model.constrain("weymouth", pressure[tails] - pressure[heads] >= (pieces * slope).sum(axis=1))
    return pieces.sum(axis=1)


def _add_stations(model: Model, network: GasNetwork, pressure: Expr) -> Expr:
    stations, (tails, heads) = network.stations, _ends(network, network.stations)
    lowest, highest = column(s.min_ratio**2 for s in stations), column(s.max_ratio**2 for s in stations)
    model.constrain("min_ratio", (pressure[heads] - pressure[tails] * lowest)[lowest[:, 0] > 0] >= 0)
    model.constrain("max_ratio", pressure[heads] <= pressure[tails] * highest)
    capacity = column(station.capacity_mmbtu_per_h for station in stations)
    shape = (len(stations), pressure.shape[1])
    return model.variables("station_flow_mmbtu", shape, upper=capacity, tie_cost=TIE_RANGE / 1000)


def _ends(network: GasNetwork, arcs: Sequence[Pipe | Station]) -> tuple[Ints, Ints]:
    names = network.junction_names
    return positions((arc.from_junction for arc in arcs), names), positions((arc.to_junction for arc in arcs), names)
