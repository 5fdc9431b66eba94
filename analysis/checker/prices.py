"""Power prices support the dispatch, wherever no ramp or limit can explain a difference."""

from __future__ import annotations

import numpy as np

from .arrays import sum_into
from .audit import Audit
from .evidence import Evidence
from .tolerances import ROOM_MW, TIE


def check_power_prices(evidence: Evidence, audit: Audit) -> None:
    _check_merit_order(evidence, audit)
    _check_shortage_prices(evidence, audit)
    _check_network_prices(evidence, audit)


def _check_merit_order(evidence: Evidence, audit: Audit) -> None:
    fleet, operation, check = evidence.fleet, evidence.operation, audit.about("prices.dispatch", evidence.fleet.names)
    price, output_mw = evidence.bus_price[fleet.bus], operation.output_mw
    room_up_mw = np.fmin(operation.room_up_mw(), evidence.tables["units"]["limit_mw"] - output_mw)
    unused = fleet.at_level(output_mw + ROOM_MW, evidence.block_offer)
    check.at_most("it could make more, and its bus's price", price, unused, TIE, room_up_mw > ROOM_MW)
    used = fleet.at_level(output_mw - ROOM_MW, evidence.block_offer)
    check.at_least("it could make less, and its bus's price", price, used, TIE, operation.room_down_mw() > ROOM_MW)


def _check_shortage_prices(evidence: Evidence, audit: Audit) -> None:
    buses, price = evidence.tables["buses"], evidence.bus_price
    lost_load = evidence.case.settings.power.lost_load_price_per_mwh
    check = audit.about("prices.shortage", evidence.case.buses)
    check.at_least("load is shed, and the price", price, lost_load, TIE, buses["shed_mw"] > ROOM_MW)
    check.at_most(
        "load is served, and the price", price, lost_load, TIE, buses["demand_mw"] - buses["shed_mw"] > ROOM_MW
    )
    check.at_most("there is a surplus, and the price", price, -lost_load, TIE, buses["surplus_mw"] > ROOM_MW)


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
