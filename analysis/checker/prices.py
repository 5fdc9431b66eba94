"""Power prices support the dispatch, wherever no ramp or limit can explain a difference."""

from __future__ import annotations

import numpy as np

from .arrays import sum_into
from .audit import Audit, Check
from .evidence import Evidence
from .tables import Columns
from .tolerances import ROOM_MW, TIE


def check_power_prices(evidence: Evidence, audit: Audit) -> None:
    case, tables = evidence.case, evidence.tables
    if not case.is_joint:
        _check_merit_order(evidence, audit)
    lost_load = case.settings.power.lost_load_price_per_mwh
    check_shortage_prices(tables["buses"], lost_load, audit.about("prices.shortage", case.buses))
    _check_network_prices(evidence, audit)
    across = audit.about("prices.transfers", case.transfers.names)
    case.transfers.check_prices(tables["transfers"]["flow_mw"], evidence.bus_price, across)


def _check_merit_order(evidence: Evidence, audit: Audit) -> None:
    fleet, operation, check = evidence.fleet, evidence.operation, audit.about("prices.dispatch", evidence.fleet.names)
    price, output_mw = evidence.bus_price[fleet.bus], operation.output_mw
    room_up_mw = np.fmin(operation.room_up_mw(), evidence.tables["units"]["limit_mw"] - output_mw)
    unused = fleet.at_level(output_mw + ROOM_MW, evidence.block_offer)
    check.at_most("it could make more, and its bus's price", price, unused, TIE, room_up_mw > ROOM_MW)
    used = fleet.at_level(output_mw - ROOM_MW, evidence.block_offer)
    check.at_least("it could make less, and its bus's price", price, used, TIE, operation.room_down_mw() > ROOM_MW)


def check_shortage_prices(nodes: Columns, shed_price: float, check: Check) -> None:
    price, served_mw = nodes["price_per_mwh"], nodes["demand_mw"] - nodes["shed_mw"]
    check.at_least("load is shed, and the price", price, shed_price, TIE, nodes["shed_mw"] > ROOM_MW)
    check.at_most("load is served, and the price", price, shed_price, TIE, served_mw > ROOM_MW)
    check.at_most("there is a surplus, and the price", price, -shed_price, TIE, nodes["surplus_mw"] > ROOM_MW)


def _check_network_prices(evidence: Evidence, audit: Audit) -> None:
    case, price, count = evidence.case, evidence.bus_price, len(evidence.case.buses)
    check = audit.about("prices.network", case.buses)
    uniform = ~evidence.island_is_congested[case.island]
    check.equal("no line is full, and the price", price, price[case.first_of_island[case.island]], TIE, uniform)

    # Under congestion, a bus that touches no full line has its neighbours' mean price, weighted by susceptance.
    ends, far_ends = np.concatenate([case.line_from, case.line_to]), np.concatenate([case.line_to, case.line_from])
    weight = np.vstack([case.susceptance] * 2)
    pull = sum_into(ends, weight * (price[far_ends] - price[ends]), count)
    implied = price + pull / sum_into(ends, np.abs(weight), count).clip(min=np.finfo(float).tiny)
    untouched = sum_into(ends, np.vstack([evidence.line_is_full] * 2), count) == 0
    check.equal("none of its lines is full, and the price", price, implied, TIE, untouched & ~uniform)
