"""Economic dispatch on the DC network, given a commitment."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from cosim.optim import Constraint, Expr, Floats, Ints, Model

from ..graph import column, net_inflow, positions
from ..ties import tie_costs
from .bids import TRACE_MW, DemandBid, SupplyBid
from .commitment import Commitment
from .extras import NO_EXTRAS, Extras
from .fleet import Fleet
from .network import PowerNetwork
from .output import add_blocks, leave_room, limit_ramps
from .services import Cap, Reserves, Stores, add_cap, add_price_bids, add_reserves, add_shortage, add_stores, steps_of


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
    taken_mw: Expr
    """For each step of each price bid. It is part of `demand_mw`, which stores are not."""
    stores: Stores
    reserves: Reserves
    cap: Cap | None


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
    extras: Extras = NO_EXTRAS,
) -> Dispatch:
    """The cost of minimum output is fixed once units are on, so it goes to `commitment_model`."""
    buses, hours, fleet = network.buses, commitment.on.shape[1], Fleet(bids)

    def at(places: Iterable[str], amounts: Expr) -> Expr:
        return amounts.summed_by(positions(places, buses), len(buses))

    above_minimum, block_output = add_blocks(model, fleet, commitment, commitment_model)
    output = block_output.summed_by(fleet.block_unit, len(bids))
    reserves = add_reserves(model, fleet, extras.reserves)
    if extras.reserves:
        leave_room(model, fleet, commitment, output, reserves.up_mw, reserves.down_mw)
    limit_ramps(model, fleet, commitment, output, reserves.up_mw)
    cap = add_cap(model, extras.cap, fleet, output) if extras.cap else None
    stores = add_stores(model, extras.stores, commitment.charging, hours, lost_load_per_mwh)
    angle, flow, inflow = _add_flows(model, network, hours)
    transfer, imports = _add_transfers(model, network, hours)

    taken = add_price_bids(model, extras.price_bids, hours)
    least = [DemandBid(bid.name, bid.bus, mw) for bid in extras.price_bids for mw in steps_of(bid, hours)[0]]
    fixed, sheddable = demand_by_node(buses, demands, hours)[0], demand_by_node(buses, [*demands, *least], hours)[1]
    demand = at((step.bus for step in least), taken) + fixed
    if linked:
        demand, sheddable = demand + linked.demand_mw, sheddable + linked.most_mw

    lost_load, rank = np.full((len(buses), 1), lost_load_per_mwh), tie_costs(buses)[:, None]
    shed = add_shortage(model, "shed_mw", hours, lost_load, sheddable + 2 * TRACE_MW, rank)
    surplus = add_shortage(model, "surplus_mw", hours, lost_load, rank=rank)
    supply = at((unit.bus for unit in fleet.units), output)
    supply += at((bid.storage.bus for bid in extras.stores), stores.discharge_mw - stores.charge_mw)
    balance = model.constrain("balance", supply + inflow + imports + shed - surplus == demand, trace=TRACE_MW)
    model.determine(angle[~network.is_reference], balance.rows[~network.is_reference])
    return Dispatch(
        fleet.block_unit,
        block_output,
        above_minimum,
        output,
        demand,
        shed,
        surplus,
        flow,
        transfer,
        balance,
        taken,
        stores,
        reserves,
        cap,
    )


def _add_flows(model: Model, network: PowerNetwork, hours: int) -> tuple[Expr, Expr, Expr]:
    """The angles, each line's flow, and the net inflow at each bus."""
    lines = network.lines
    tails = positions((line.from_bus for line in lines), network.buses)
    heads = positions((line.to_bus for line in lines), network.buses)
    susceptance, limit = column(line.susceptance_mw_per_rad for line in lines), column(line.limit_mw for line in lines)
    # Angles are scaled by a typical susceptance, which keeps the coefficients near 1.
    scale = float(np.median(np.abs(susceptance))) if lines else 1.0
    reach = np.where(network.is_reference, 0.0, np.inf)[:, None]
    angle = model.variables("scaled_angle", (len(network.buses), hours), lower=-reach, upper=reach)
    flow = ((angle[tails] - angle[heads]) / scale - column(line.shift_rad for line in lines)) * susceptance
    rated = np.isfinite(limit[:, 0])
    model.constrain("line_limit", flow[rated].between(-limit[rated], limit[rated]))
    return angle, flow, net_inflow(flow, tails, heads, len(network.buses))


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
