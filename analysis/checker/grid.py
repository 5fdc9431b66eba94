"""Power balances at every bus, and flows by the DC law within the lines' limits."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import splu

from .arrays import Array, column, sum_into
from .audit import Audit
from .case import Case
from .evidence import Evidence
from .loads import check_balance
from .tolerances import MW


def check_grid(evidence: Evidence, audit: Audit) -> None:
    case, buses, flow_mw = evidence.case, evidence.tables["buses"], evidence.tables["lines"]["flow_mw"]
    count, transfer_mw = len(case.buses), evidence.tables["transfers"]["flow_mw"]
    supply_mw = sum_into(case.fleet.bus, evidence.operation.output_mw, count) + case.transfers.inflow(
        transfer_mw, count
    )
    supply_mw += sum_into(case.line_to, flow_mw, count) - sum_into(case.line_from, flow_mw, count)
    check_balance("power", case.buses, buses, evidence.loads, supply_mw, audit)

    case.transfers.check_limits(transfer_mw, audit.about("power.transfer_limits", case.transfers.names))
    audit.about("power.line_limits", case.lines).at_most("flow in MW", np.abs(flow_mw), case.line_limit_mw, MW)
    if case.lines:
        audit.about("power.flow_law", case.lines).equal("flow_mw", flow_mw, _nearest_lawful_flow(case, flow_mw), MW)


def _nearest_lawful_flow(case: Case, flow_mw: Array) -> Array:
    """The flows of the angles that fit best. They are the given flows only if those close every loop."""
    lines = np.arange(len(case.lines))
    ends = (np.tile(lines, 2), np.concatenate([case.line_from, case.line_to]))
    incidence = coo_array((np.repeat([1.0, -1.0], len(lines)), ends), shape=(len(lines), len(case.buses))).tocsc()
    incidence = incidence[:, np.setdiff1d(np.arange(len(case.buses)), case.first_of_island)]
    shift_rad = column(line.shift_rad for line in case.system.power_network.lines)
    weighted = incidence.T @ diags_array(np.abs(case.susceptance[:, 0]))
    angles = splu((weighted @ incidence).tocsc()).solve(weighted @ (flow_mw / case.susceptance + shift_rad))
    return np.asarray(case.susceptance * (incidence @ angles - shift_rad))
