"""Economic dispatch on the DC network, given a commitment."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cosim.optim import Constraint, Expr, Floats, Ints, Model

from ..graph import column, net_inflow, positions
from ..ties import tie_costs
from .bids import DemandBid, SupplyBid
from .commitment import Commitment
from .network import PowerNetwork

TRACE_MW = 1e-5
"""Added to every bus's demand when prices are read."""


@dataclass(frozen=True, eq=False)
class Dispatch:
    """The last axis of every array is the hour. Blocks are those of all units, in the order of the bids."""

    block_unit: Ints
    block_output_mw: Expr
    above_minimum_mw: Expr
    """The variable part of `block_output_mw`. The rest lies below the unit's minimum and comes with being on."""
    output_mw: Expr
    demand_mw: Expr
    shed_mw: Expr
    surplus_mw: Expr
    flow_mw: Expr
    transfer_mw: Expr
    balance: Constraint


@dataclass(frozen=True, eq=False)
class LinkedDemand:
    """Demand at each bus that another market's variables set."""

    demand_mw: Expr
    most_mw: Floats


def add_dispatch(
    model: Model,
    network: PowerNetwork,
    bids: Sequence[SupplyBid],
    demands: Sequence[DemandBid],
    commitment: Commitment,
    lost_load_per_mwh: float,
    *,
    commitment_model: Model,
    linked: LinkedDemand | None = None,
) -> Dispatch:
    """The cost of minimum output is fixed once units are on, so it goes to `commitment_model`."""
    buses, hours = len(network.buses), commitment.on.shape[1]
    block_unit, above_minimum, block_output = add_blocks(model, bids, commitment, commitment_model)
    output = block_output.summed_by(block_unit, len(bids))
    _limit_ramps(model, bids, commitment, output)
    flow, inflow = _add_flows(model, network, hours)
    transfer, imports = _add_transfers(model, network, hours)

    fixed, sheddable = demand_by_node(network.buses, demands, hours)
    demand, sheddable = (
        (linked.demand_mw + fixed, linked.most_mw + sheddable) if linked else (Expr.of(fixed), sheddable)
    )
    bus_rank = tie_costs(network.buses)[:, None]
    shed = model.variables("shed_mw", (buses, hours), upper=sheddable + 2 * TRACE_MW, tie_cost=bus_rank)
    surplus = model.variables("surplus_mw", (buses, hours), tie_cost=bus_rank)
    supply = output.summed_by(positions((bid.unit.bus for bid in bids), network.buses), buses)
    balance = model.constrain("balance", supply + inflow + imports + shed - surplus == demand, trace=TRACE_MW)
    model.minimise((shed + surplus) * lost_load_per_mwh)
    return Dispatch(block_unit, block_output, above_minimum, output, demand, shed, surplus, flow, transfer, balance)


def add_blocks(
    model: Model, bids: Sequence[SupplyBid], commitment: Commitment, commitment_model: Model
) -> tuple[Ints, Expr, Expr]:
    """The unit of each block, its variable part, and its output."""
    owners = [bid.unit for bid in bids for _ in bid.unit.block_mw]
    block_unit = np.repeat(np.arange(len(bids)), [len(bid.unit.block_mw) for bid in bids])
    available = np.vstack([bid.unit.block_output_mw(bid.available_mw) for bid in bids])
    floor = np.vstack([bid.unit.block_output_mw(bid.floor_mw) for bid in bids])
    offer = np.vstack([bid.hourly_offer_per_mwh for bid in bids])
    rank = tie_costs([unit.name for unit in owners])[:, None]
    on, room = commitment.on[block_unit], available - floor

    above_minimum = model.variables("above_minimum_mw", room.shape, upper=room, tie_cost=rank)
    switched = (room > 0) & (column(unit.committable for unit in owners) > 0)
    model.constrain("only_when_on", above_minimum[switched] <= (on * room)[switched])
    model.minimise(above_minimum * offer)
    commitment_model.minimise(on * (floor * offer))
    return block_unit, above_minimum, on * floor + above_minimum


def _limit_ramps(model: Model, bids: Sequence[SupplyBid], commitment: Commitment, output: Expr) -> None:
    """A unit starts into, and stops from, the larger of its minimum and its ramp."""
    capacity, minimum = column(bid.unit.capacity_mw for bid in bids), column(bid.unit.min_mw for bid in bids)
    available = np.vstack([bid.available_mw for bid in bids])
    up = np.minimum(column(bid.unit.ramp_up_mw_per_h for bid in bids), capacity)
    down = np.minimum(column(bid.unit.ramp_down_mw_per_h for bid in bids), capacity)
    down = np.maximum(down, capacity - available)  # a derating overrules the ramp
    before = np.array([bid.status.output_mw or 0.0 for bid in bids])
    known = (np.arange(output.shape[1]) > 0) | (column(_starts_known(bid) for bid in bids) > 0)
    # A unit that a derating held below its minimum may return to it at once.
    last_floor = np.column_stack([before, available[:, :-1]])
    last_floor[:, 0] = np.where([bid.status.on for bid in bids], before, minimum[:, 0])
    up = np.maximum(up, minimum - last_floor)

    rise, stays_on = output - output.shifted(before), commitment.on - commitment.start
    ramp_up = rise - stays_on * up - commitment.start * np.maximum(minimum, up)
    ramp_down = -rise - stays_on * down - commitment.stop * np.maximum(minimum, down)
    model.constrain("ramp_up", ramp_up[known & (up < capacity)] <= 0)
    model.constrain("ramp_down", ramp_down[known & (down < capacity)] <= 0)


def _starts_known(bid: SupplyBid) -> bool:
    return bid.status.output_mw is not None or not bid.status.on


def _add_flows(model: Model, network: PowerNetwork, hours: int) -> tuple[Expr, Expr]:
    """Each line's flow, and the net inflow at each bus."""
    lines = network.lines
    tails = positions((line.from_bus for line in lines), network.buses)
    heads = positions((line.to_bus for line in lines), network.buses)
    susceptance, limit = column(line.susceptance_mw_per_rad for line in lines), column(line.limit_mw for line in lines)
    # Angles are scaled by a typical susceptance, which keeps the coefficients near 1.
    scale = float(np.median(np.abs(susceptance))) if lines else 1.0
    reach = np.where(network.is_reference, 0.0, np.inf)[:, None]
    angle = model.variables("scaled_angle", (len(network.buses), hours), lower=-reach, upper=reach) / scale
    flow = (angle[tails] - angle[heads] - column(line.shift_rad for line in lines)) * susceptance
    rated = np.isfinite(limit[:, 0])
    model.constrain("line_limit", flow[rated].between(-limit[rated], limit[rated]))
    return flow, net_inflow(flow, tails, heads, len(network.buses))


def _add_transfers(model: Model, network: PowerNetwork, hours: int) -> tuple[Expr, Expr]:
    """Each transfer's flow, and the net imports of each bus. Tie costs keep power from circling."""
    transfers, buses = network.transfers, network.buses
    limit = np.stack([column(each.forward_mw for each in transfers), column(each.backward_mw for each in transfers)])
    shares = 1.0 if network.transfer_shares is None else network.transfer_shares[..., :hours]
    rank = tie_costs([each.name for each in transfers])[:, None] / 10
    ways = model.variables("transfer_mw", (2, len(transfers), hours), upper=limit * shares, tie_cost=rank)
    tails, heads = positions((t.from_bus for t in transfers), buses), positions((t.to_bus for t in transfers), buses)
    return ways[0] - ways[1], net_inflow(ways[0] - ways[1], tails, heads, len(buses))


def demand_by_node(nodes: Sequence[str], demands: Sequence[DemandBid], hours: int) -> tuple[Floats, Floats]:
    """Net demand, and the part of it that can be shed."""
    net, positive = np.zeros((2, len(nodes), hours))
    for bus, bid in zip(positions((bid.bus for bid in demands), nodes), demands, strict=True):
        net[bus] += bid.demand_mw
        positive[bus] += np.maximum(bid.demand_mw, 0.0)
    return net, positive
