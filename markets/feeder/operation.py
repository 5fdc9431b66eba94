"""The operation of a feeder: equations (2) to (23) of Faria et al. (2024), with load shedding and a fine."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cosim.optim import Cones, Expr, Model, named_part, stack

from ..graph import column
from .network import FeederDay, FeederNetwork


@dataclass(frozen=True, eq=False)
class Operation:
    """Arrays end in the hour. Nothing here links two hours."""

    exchange: Expr
    """Import in MW, and allowances bought in t."""
    output_mw: Expr
    output_mvar: Expr
    flexible_mw: Expr
    """The stores' output, then the load that is added by shifting."""
    shed_mw: Expr
    drawn_mw: Expr
    """At each node, net of what is made there."""
    drawn_mvar: Expr
    cost: Expr
    cones: list[Cones]


@dataclass(frozen=True, eq=False)
class Links:
    flexible_mw: Expr
    charge_mw: Expr
    discharge_mw: Expr
    content_mwh: Expr


def add_operation(model: Model, day: FeederDay) -> Operation:
    network, nodes, stores = day.network, len(day.network.nodes), len(day.network.stores)
    exchange = model.variables("exchange", (2, day.hours), lower=day.exchange_range[0], upper=day.exchange_range[1])
    output_mw, output_mvar, generation_cost, circles = _add_generators(model, day)
    flexible = model.variables("flexible_mw", day.flexible_mw.shape, lower=-day.flexible_mw, upper=day.flexible_mw)
    shift = flexible[stores:].summed_by(network.shifting_nodes, nodes)
    loaded = np.flatnonzero(network.of_nodes("demand_mw"))
    shed = model.variables("shed_mw", (loaded.size, day.hours)).summed_by(loaded, nodes)
    model.constrain("shed_within_load", (shed - shift)[loaded] <= day.demand_mw[loaded])

    made_mw = output_mw.summed_by(network.generator_nodes, nodes)
    drawn_mw = shift - shed + day.demand_mw - made_mw - flexible[:stores].summed_by(network.store_nodes, nodes)
    demand_mvar = (shift - shed) * network.mvar_per_mw + network.of_nodes("demand_mvar") * day.load_share
    drawn_mvar = demand_mvar - output_mvar.summed_by(network.generator_nodes, nodes)
    loss_mw, currents = _add_branch_flows(model, day, exchange[0], drawn_mw, drawn_mvar)

    emitted_t = (output_mw * network.of_generators("intensity_t_per_mwh")).sum(axis=0)
    cost = generation_cost + emitted_t * day.carbon_per_t + _add_fines(model, day, emitted_t, exchange[1])
    cost += shed.sum(axis=0) * day.lost_load_per_mwh + loss_mw * day.loss_penalty_per_mwh
    model.minimise(cost)
    return Operation(exchange, output_mw, output_mvar, flexible, shed, drawn_mw, drawn_mvar, cost, [circles, currents])


def add_links(model: Model, day: FeederDay) -> Links:
    """Each store ends the day as it began, and each load's shifts add up to zero."""
    network, stores = day.network, len(day.network.stores)
    charge, discharge = (
        model.variables(name, (stores, day.hours), upper=network.of_stores("power_mw"))
        for name in ("charge_mw", "discharge_mw")
    )
    content = model.variables("content_mwh", (stores, day.hours), upper=network.of_stores("size_mwh"))
    initial_mwh = network.of_stores("initial_mwh")[:, 0]
    rise = charge * network.of_stores("charge_efficiency") - discharge / network.of_stores("discharge_efficiency")
    model.constrain("content", content - content.shifted(initial_mwh) == rise)
    model.constrain("refilled", content[:, -1] == initial_mwh)
    most_mw = day.flexible_mw[stores:]
    shift = model.variables("shift_mw", most_mw.shape, lower=-most_mw, upper=most_mw)
    model.constrain("made_up", shift.sum(axis=1) == 0)
    return Links(stack([discharge - charge, shift]), charge, discharge, content)


def _add_generators(model: Model, day: FeederDay) -> tuple[Expr, Expr, Expr, Cones]:
    """P ≤ availability × capacity, and P² + Q² ≤ rating²."""
    network, generators = day.network, day.network.generators
    counts = [len(generator.cost_per_mwh) for generator in generators]
    owner = np.repeat(np.arange(len(generators)), counts)
    size_mw = (network.of_generators("capacity_mw") / column(counts))[owner]
    below_mw = size_mw * column(block for count in counts for block in range(count))
    room_mw = np.clip(day.available_mw[owner] - below_mw, 0.0, size_mw)
    blocks = model.variables("block_mw", room_mw.shape, upper=room_mw)
    output_mw, most_mvar = blocks.summed_by(owner, len(generators)), network.of_generators("reactive_mvar")
    output_mvar = model.variables("output_mvar", output_mw.shape, lower=-most_mvar, upper=most_mvar)
    cost = blocks * column(cost for generator in generators for cost in generator.cost_per_mwh)
    circles = Cones.norm([output_mw, output_mvar], at_most=network.of_generators("rating_mva"))
    return output_mw, output_mvar, cost.sum(axis=0), circles


def _add_fines(model: Model, day: FeederDay, emitted_t: Expr, bought_t: Expr) -> Expr:
    if day.allowances is None:
        return Expr.of(0.0)
    fined_t = model.variables("fined_t", day.hours)
    model.constrain("allowances", emitted_t <= bought_t + fined_t + day.allowances.held_t)
    if day.allowances.trade == "own-use":
        model.constrain("own_use", bought_t <= emitted_t)
    return fined_t * day.allowances.fine_per_t


def _add_branch_flows(
    model: Model, day: FeederDay, import_mw: Expr, drawn_mw: Expr, drawn_mvar: Expr
) -> tuple[Expr, Cones]:
    """The hourly losses, and the relaxation P² + Q² ≤ I² V² of each line, at its receiving end."""
    network, scale = day.network, day.network.typical_mva
    most = (network.of_nodes("limit_mva")[1:] / scale) ** 2
    scaled_current2 = model.variables("current2", (scale.size, day.hours), lower=-np.inf, upper=most)
    current2 = scaled_current2 * scale**2
    voltage2 = _add_voltages(model, day, network.of_nodes("min_voltage_pu") ** 2)
    drawn_mvar -= voltage2 * network.of_nodes("capacitor_mvar")
    flow_mw, flow_mvar, sent_mw = _add_flows(model, network, drawn_mw, drawn_mvar, voltage2, current2)
    model.constrain("import", import_mw == sent_mw)
    if day.caps_lossless_voltage:
        with named_part("lossless", model):
            lossless2 = _add_voltages(model, day, -np.inf)
            _add_flows(model, network, drawn_mw, drawn_mvar, lossless2, Expr.of(np.zeros(current2.shape)))
    cones = Cones.rotated([flow_mw / scale, flow_mvar / scale], scaled_current2, voltage2[1:])
    return (current2 * network.impedance_per_mva[0]).sum(axis=0), cones


def _add_voltages(model: Model, day: FeederDay, least2: ArrayLike) -> Expr:
    network = day.network
    held = np.arange(len(network.nodes))[:, None] == 0
    lower, upper = (np.where(held, network.voltage_pu**2, v) for v in (least2, network.of_nodes("max_voltage_pu") ** 2))
    return model.variables("voltage2", (held.size, day.hours), lower=lower, upper=upper)


def _add_flows(
    model: Model, network: FeederNetwork, drawn_mw: Expr, drawn_mvar: Expr, voltage2: Expr, current2: Expr
) -> tuple[Expr, Expr, Expr]:
    """The flows that arrive at each line's end, and the MW that the substation sends.

    With flows at the receiving end, tap² V²(parent) − V² = 2 (R P + X Q) + (R² + X²) I².
    """
    (resistance, reactance), nodes = network.impedance_per_mva, len(network.nodes)
    flow_mw, flow_mvar = (
        model.variables(name, current2.shape, lower=-np.inf) * network.typical_mva for name in ("flow_mw", "flow_mvar")
    )
    needed_mw = drawn_mw + (flow_mw + current2 * resistance).summed_by(network.parents, nodes)
    needed_mvar = drawn_mvar + (flow_mvar + current2 * reactance).summed_by(network.parents, nodes)
    model.constrain("active_balance", flow_mw == needed_mw[1:])
    model.constrain("reactive_balance", flow_mvar == needed_mvar[1:])
    drop = 2 * (flow_mw * resistance + flow_mvar * reactance) + current2 * (resistance**2 + reactance**2)
    model.constrain("voltage_drop", voltage2[network.parents] * network.of_nodes("tap")[1:] ** 2 - voltage2[1:] == drop)
    return flow_mw, flow_mvar, needed_mw[0]
