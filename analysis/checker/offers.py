"""Offers are (1 + margin) × the cost at the prices that the unit could forecast from earlier days."""

from __future__ import annotations

import numpy as np

from .arrays import HOURS, Array, daily_sum, share
from .audit import Audit
from .conduct import closest
from .evidence import Evidence
from .forecasts import carbon_forecast, gas_forecast
from .tolerances import ROUNDING


def check_offers(evidence: Evidence, audit: Audit) -> None:
    fleet, offers, unit = evidence.fleet, evidence.tables["offers"], evidence.fleet.block_unit
    gas, carbon = _gas_price_bid_at(evidence), carbon_forecast(evidence)
    if evidence.case.is_joint:  # the one operator buys gas and allowances itself
        gas, carbon = np.zeros_like(gas), np.zeros_like(carbon)
    settings, stored = evidence.case.settings, offers["offer_per_mwh"]
    selects_blocks = evidence.case.looks_ahead_to and settings.anticipation.instrument == "blocks"
    multiples = (1.0, *(settings.bidding.gas_price_multiples if selects_blocks else ()))
    at_cost = (_offers_at(evidence, np.minimum(each * gas, fleet.backup_price), carbon) for each in multiples)
    options = (evidence.conduct.nearest_offers(stored, each, unit) for each in at_cost)
    expected = closest(stored, options, np.arange(len(unit)))
    audit.about("offers.energy", fleet.blocks).equal("offer_per_mwh", stored, expected, ROUNDING)
    no_load = (fleet.no_load_cost + fleet.no_load_gas * gas)[unit]
    check = audit.about("offers.no_load", fleet.blocks)
    check.equal("no_load_offer_per_h", offers["no_load_offer_per_h"], no_load, ROUNDING)


def _offers_at(evidence: Evidence, gas: Array, carbon: Array) -> Array:
    fleet, unit = evidence.fleet, evidence.fleet.block_unit
    cost = fleet.block_cost + fleet.block_heat_rate * gas[unit] + fleet.intensity[unit] * carbon
    if evidence.case.is_joint:
        return np.asarray(cost)
    offers: Array = (1 + fleet.margin[unit]) * cost
    for block in np.flatnonzero(unit[1:] == unit[:-1]) + 1:
        offers[block] = np.maximum(offers[block], offers[block - 1])
    return offers


def _gas_price_bid_at(evidence: Evidence) -> Array:
    """After an early gas round, a piped plant bids at what it paid there."""
    case, gas = evidence.case, gas_forecast(evidence, evidence.fleet)
    if case.is_gas_first:
        early, piped = evidence.tables["gas_forward"], case.fleet.piped
        bought, price = early["bought_mmbtu"][: len(piped)], early["price_per_mmbtu"][: len(piped)]
        weighted = share(daily_sum(bought * price), daily_sum(bought))
        gas[piped] = np.where(daily_sum(bought) > 0, weighted, daily_sum(price) / HOURS)
    return np.asarray(np.minimum(gas, case.fleet.backup_price))
