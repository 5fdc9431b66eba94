"""Heat dispatch, given a commitment: problem (7) of Mitridati et al., with shedding and tanks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from cosim.optim import Constraint, Expr, Floats, Ints, Model

from ..graph import column, net_inflow, positions
from ..power.bids import TRACE_MW, DemandBid, SupplyBid
from ..power.commitment import Commitment
from ..power.dispatch import demand_by_node
from ..power.fleet import Fleet
from ..power.output import add_blocks
from ..ties import TIE_RANGE, tie_costs
from .network import HeatNetwork, Tank


@dataclass(frozen=True)
class TankBid:
    tank: Tank
    content_mwh: float


@dataclass(frozen=True, eq=False)
class HeatDispatch:
    """The last axis of every array is the hour. A bid's `bus` is its heat zone."""

    block_unit: Ints
    block_heat_mw: Expr
    above_minimum_mw: Expr
    heat_mw: Expr
    demand_mw: Floats
    shed_mw: Expr
    surplus_mw: Expr
    flow_mw: Expr
    charge_mw: Expr
    discharge_mw: Expr
    content_mwh: Expr
    balance: Constraint


def add_heat_dispatch(
    model: Model,
    network: HeatNetwork,
    bids: Sequence[SupplyBid],
    tanks: Sequence[TankBid],
    demands: Sequence[DemandBid],
    commitment: Commitment,
    shed_price_per_mwh: float,
    *,
    commitment_model: Model,
) -> HeatDispatch:
    zones, hours = network.zones, commitment.on.shape[1]

    def at(names: Sequence[str], amounts: Expr) -> Expr:
        return amounts.summed_by(positions(names, zones), len(zones))

    fleet = Fleet(bids)
    block_unit, (above_minimum, block_heat) = fleet.block_unit, add_blocks(model, fleet, commitment, commitment_model)
    heat = block_heat.summed_by(block_unit, len(bids))
    flow, inflow = _add_pipes(model, network, hours)
    charge, discharge, content = _add_tanks(model, tanks, hours, shed_price_per_mwh)

    demand, sheddable = demand_by_node(zones, demands, hours)
    rank = tie_costs(zones)[:, None]
    shed = model.variables("shed_mw", demand.shape, upper=sheddable + 2 * TRACE_MW, tie_cost=rank)
    surplus = model.variables("surplus_mw", demand.shape, tie_cost=rank)
    supply = at([bid.unit.bus for bid in bids], heat) + at([bid.tank.zone for bid in tanks], discharge - charge)
    balance = model.constrain("balance", supply + inflow + shed - surplus == demand, trace=TRACE_MW)
    model.minimise((shed + surplus) * shed_price_per_mwh)
    return HeatDispatch(
        block_unit, block_heat, above_minimum, heat, demand, shed, surplus, flow, charge, discharge, content, balance
    )


def _add_pipes(model: Model, network: HeatNetwork, hours: int) -> tuple[Expr, Expr]:
    """Each direction has a variable with a tie cost, so that no heat circles in a loop."""
    pipes, zones = network.pipes, network.zones
    limit, rank = column(pipe.limit_mw for pipe in pipes), tie_costs([pipe.name for pipe in pipes])[:, None] / 10
    ways = model.variables("pipe_flow_mw", (2, len(pipes), hours), upper=limit, tie_cost=rank)
    tails, heads = positions((p.from_zone for p in pipes), zones), positions((p.to_zone for p in pipes), zones)
    return ways[0] - ways[1], net_inflow(ways[0] - ways[1], tails, heads, len(zones))


def _add_tanks(model: Model, bids: Sequence[TankBid], hours: int, shed_price_per_mwh: float) -> tuple[Expr, Expr, Expr]:
    tanks, shape = [bid.tank for bid in bids], (len(bids), hours)
    charge = model.variables("charge_mw", shape, upper=column(t.charge_mw for t in tanks), tie_cost=TIE_RANGE)
    discharge = model.variables("discharge_mw", shape, upper=column(t.discharge_mw for t in tanks))
    content = model.variables("content_mwh", shape, upper=column(t.size_mwh for t in tanks))
    gain = charge * column(t.charge_efficiency for t in tanks) - discharge / column(
        t.discharge_efficiency for t in tanks
    )
    model.constrain("storing", content - content.shifted([bid.content_mwh for bid in bids]) == gain)

    short = model.variables("short_mwh", len(bids), tie_cost=2 * TIE_RANGE)
    model.constrain("refilling", content[:, -1] + short >= [tank.initial_mwh for tank in tanks])
    model.minimise(short * shed_price_per_mwh)
    return charge, discharge, content
