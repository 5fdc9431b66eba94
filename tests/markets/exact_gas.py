"""The gas market with its exact Weymouth cone, written afresh for Clarabel."""

import clarabel
import numpy as np
from scipy import sparse

FLOW_UNIT, PRESSURE_UNIT = 1e4, 50.0


def exact_cost_and_prices(network, offers, loads, firm, rules):
    """One hour. `firm` is the plants' demand by junction."""
    at = {junction.name: index for index, junction in enumerate(network.junctions)}
    nodes, arcs = len(at), [*network.pipes, *network.stations]
    sources = [(o.junction, o.capacity_mmbtu_per_h, o.offer_per_mmbtu) for o in offers]
    sources += [(load.junction, load.demand_mmbtu[0], rules.shed_price_per_mmbtu) for load in loads]
    sources += [(name, np.inf, rules.last_resort_price_per_mmbtu) for name in at]
    unit = np.eye(nodes + len(arcs) + len(sources))
    pressure, flow, source = np.split(unit, [nodes, nodes + len(arcs)])

    balance, demand = np.zeros((nodes, len(unit))), np.array([firm.get(name, 0.0) for name in at])
    for load in loads:
        demand[at[load.junction]] += load.demand_mmbtu[0]
    at_most, cones = [], []
    for row, (junction, capacity, _) in zip(source, sources, strict=True):
        balance[at[junction]] += row
        at_most += [(-row, 0.0), (row, capacity / FLOW_UNIT)]
    for row, junction in zip(pressure, network.junctions, strict=True):
        at_most += [(-row, -((junction.min_pressure_bar / PRESSURE_UNIT) ** 2))]
        at_most += [(row, (junction.max_pressure_bar / PRESSURE_UNIT) ** 2)]
    for row, arc in zip(flow, arcs, strict=True):
        tail, head = at[arc.from_junction], at[arc.to_junction]
        balance[tail] -= row
        balance[head] += row
        at_most.append((-row, 0.0))
        if hasattr(arc, "max_ratio"):
            at_most.append((pressure[head] - arc.max_ratio**2 * pressure[tail], 0.0))
            at_most.append((arc.min_ratio**2 * pressure[tail] - pressure[head], 0.0))
            at_most.append((row, arc.capacity_mmbtu_per_h / FLOW_UNIT))
        else:  # drop + 1 >= norm(drop - 1, 2 flow / conductance)
            drop, conductance = pressure[tail] - pressure[head], arc.conductance_mmbtu_per_h_bar * PRESSURE_UNIT
            cones += [(-drop, 1.0), (-drop, -1.0), (-2 * row * FLOW_UNIT / conductance, 0.0)]

    at_most = [(row, bound) for row, bound in at_most if np.isfinite(bound)]
    rows = [*zip(balance, demand / FLOW_UNIT, strict=True), *at_most, *cones]
    kinds = [clarabel.ZeroConeT(nodes), clarabel.NonnegativeConeT(len(at_most))]
    kinds += [clarabel.SecondOrderConeT(3)] * len(network.pipes)
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix(unit.shape),
        np.array([cost for *_, cost in sources]) @ source,
        sparse.csc_matrix(np.array([row for row, _ in rows])),
        np.array([bound for _, bound in rows]),
        kinds,
        settings,
    ).solve()
    assert str(solution.status) in ("Solved", "AlmostSolved")
    return solution.obj_val * FLOW_UNIT, -np.array(solution.z[:nodes])
