"""The paper's own method, on SCIP: the market's KKT conditions with big-M, and the payment by strong duality.

The feeder is written afresh, with flows at the sending end. It takes lossless stores only.
"""

import numpy as np
import pytest

BIG = 2000.0


def oracle_profit(day, markets):
    scip = pytest.importorskip("pyscipopt")
    model = scip.Model()
    model.hideOutput()
    model.setParam("numerics/feastol", 1e-7)
    model.setParam("limits/gap", 1e-7)
    network, hours = day.network, range(day.hours)

    def variables(low, high):
        return [model.addVar(lb=a, ub=b) for a, b in zip(*np.broadcast_arrays(low, high, hours)[:2], strict=True)]

    shift, stored = {}, {}
    for node, shares in zip(network.nodes, day.load_share, strict=True):
        shift[node.name] = variables(*np.outer([-1, 1], node.shift_share * node.demand_mw * shares))
        model.addCons(sum(shift[node.name]) == 0)
    for store in network.stores:
        stored[store] = variables(-store.power_mw, store.power_mw)
        for hour in hours:
            model.addCons(store.initial_mwh + sum(stored[store][: hour + 1]) == model.addVar(ub=store.size_mwh))
        model.addCons(sum(stored[store]) == 0)

    cost = 0
    for hour, market in zip(hours, markets, strict=False):
        exchange, running_cost = _feeder_hour(model, day, hour, shift, stored)
        cost += running_cost + _payment(model, market, exchange)
    model.setObjective(cost)
    model.optimize()
    assert model.getStatus() in ("optimal", "gaplimit")
    return -model.getObjVal()


def _feeder_hour(model, day, hour, shift, stored):
    network, cost, emitted = day.network, 0, 0
    volt2 = {node.name: model.addVar(lb=node.min_voltage_pu**2, ub=node.max_voltage_pu**2) for node in network.nodes}
    model.addCons(volt2[network.nodes[0].name] == network.voltage_pu**2)
    mw, mvar = {}, {}
    for node, share in zip(network.nodes, day.load_share[:, hour], strict=True):
        served = node.demand_mw * share + shift[node.name][hour] - (shed := model.addVar())
        model.addCons(served >= 0)
        cost += day.lost_load_per_mwh * shed
        mw[node.name] = 1 * served
        mvar[node.name] = served * (node.demand_mvar / (node.demand_mw or 1)) - node.capacitor_mvar * volt2[node.name]
    for store, drawn in stored.items():
        mw[store.node] += drawn[hour]
    for plant, share in zip(network.generators, day.available_share[:, hour], strict=True):
        blocks = [model.addVar(ub=plant.capacity_mw / len(plant.cost_per_mwh)) for _ in plant.cost_per_mwh]
        active, reactive = model.addVar(ub=plant.capacity_mw * share), model.addVar(lb=-plant.rating_mva)
        model.addCons(active == sum(blocks))
        model.addCons(active**2 + reactive**2 <= plant.rating_mva**2)
        cost += sum(price * block for price, block in zip(plant.cost_per_mwh, blocks, strict=True))
        emitted += plant.intensity_t_per_mwh * active
        mw[plant.node] -= active
        mvar[plant.node] -= reactive

    lines = [(node, model.addVar(lb=None), model.addVar(lb=None)) for node in network.nodes[1:]]
    for node, sent_mw, sent_mvar in lines:
        r, x = node.resistance_pu / network.base_mva, node.reactance_pu / network.base_mva
        current2, sending2 = model.addVar(ub=min(node.limit_mva, 1e3) ** 2), node.tap**2 * volt2[node.parent]
        model.addCons(sent_mw**2 + sent_mvar**2 <= current2 * sending2)
        model.addCons(volt2[node.name] == sending2 - 2 * (r * sent_mw + x * sent_mvar) + (r**2 + x**2) * current2)
        mw[node.parent] += sent_mw
        mvar[node.parent] += sent_mvar
        mw[node.name] -= sent_mw - r * current2
        mvar[node.name] -= sent_mvar - x * current2
    for node, *_ in lines:
        model.addCons(mw[node.name] == 0)
        model.addCons(mvar[node.name] == 0)

    imported, allowances = model.addVar(lb=-network.substation_mw, ub=network.substation_mw), day.allowances
    model.addCons(imported == mw[network.nodes[0].name])
    bought, fined = model.addVar(lb=-allowances.held_t[hour], ub=BIG), model.addVar()
    model.addCons(emitted <= allowances.held_t[hour] + bought + fined)
    if allowances.trade != "free":
        model.addCons(bought == 0 if allowances.trade == "none" else bought <= emitted)
    return (imported, bought), cost + allowances.fine_per_t * fined


def _payment(model, market, exchange):
    """The market's cost less the part of its dual objective that the exchange does not touch."""
    program = market.program
    x = [model.addVar(lb=None) for _ in program.cost]
    matrix = np.vstack([program.matrix.toarray(), np.eye(len(x))])
    lower, upper = np.append(program.row_lower, program.lower), np.append(program.row_upper, program.upper)
    moved = dict(zip(market.rows.tolist(), exchange, strict=True))
    payment, gradient = sum(c * each for c, each in zip(program.cost.tolist(), x, strict=True)), [0] * len(x)
    for row, (weights, low, high) in enumerate(zip(matrix.tolist(), lower.tolist(), upper.tolist(), strict=True)):
        body = sum(w * each for w, each in zip(weights, x, strict=True) if w) - moved.get(row, 0)
        for sign, side in [(1, low)] if low == high else [(1, low), (-1, high)]:
            if np.isinf(side):
                continue
            dual, slack = model.addVar(lb=None if low == high else 0), sign * (body - side)
            model.addCons(slack == 0 if low == high else slack >= 0)
            if low != high:
                binds = model.addVar(vtype="B")
                model.addCons(dual <= BIG * binds)
                model.addCons(slack <= BIG * (1 - binds))
            payment -= sign * side * dual
            gradient = [total + sign * w * dual if w else total for total, w in zip(gradient, weights, strict=True)]
    for total, cost in zip(gradient, program.cost.tolist(), strict=True):
        model.addCons(total == cost)
    return payment
