"""Offers are (1 + margin) × the cost at the prices that the unit could forecast from earlier days."""

from __future__ import annotations

import numpy as np

from .arrays import Array, by_day, previous
from .audit import Audit
from .evidence import Evidence
from .tolerances import ROUNDING

_LEAST_LEARNT_INDEX = 0.01


def check_offers(evidence: Evidence, audit: Audit) -> None:
    fleet, offers, unit = evidence.fleet, evidence.tables["offers"], evidence.fleet.block_unit
    gas, carbon = _gas_forecast(evidence), _carbon_forecast(evidence)
    expected = _offers_at(evidence, gas, carbon)
    settings = evidence.case.settings
    selects_blocks = evidence.case.looks_ahead_to and settings.anticipation.instrument == "blocks"
    for multiple in settings.bidding.gas_price_multiples if selects_blocks else ():  # it may have accepted any of them
        dearer = _offers_at(evidence, multiple * gas, carbon)
        expected = np.where(np.abs(offers["offer_per_mwh"] - dearer) <= ROUNDING, dearer, expected)
    audit.about("offers.energy", fleet.blocks).equal("offer_per_mwh", offers["offer_per_mwh"], expected, ROUNDING)
    no_load = (fleet.no_load_cost + fleet.no_load_gas * gas)[unit]
    check = audit.about("offers.no_load", fleet.blocks)
    check.equal("no_load_offer_per_h", offers["no_load_offer_per_h"], no_load, ROUNDING)


def _offers_at(evidence: Evidence, gas: Array, carbon: Array) -> Array:
    fleet, unit = evidence.fleet, evidence.fleet.block_unit
    cost = fleet.block_cost + fleet.block_heat_rate * gas[unit] + fleet.intensity[unit] * carbon
    offers: Array = (1 + fleet.margin[unit]) * cost
    for block in np.flatnonzero(unit[1:] == unit[:-1]) + 1:
        offers[block] = np.maximum(offers[block], offers[block - 1])
    return offers


def _gas_forecast(evidence: Evidence) -> Array:
    index, memory_days = evidence.case.gas_index, evidence.case.settings.bidding.memory_days
    learnt = np.flatnonzero(index >= _LEAST_LEARNT_INDEX)
    premiums = by_day(evidence.unit_gas_price).mean(axis=-1)[:, learnt] / index[learnt]
    forecast = np.tile(index, (len(premiums), 1))
    for day, known in enumerate(np.searchsorted(learnt, np.arange(len(index)))):
        if known:
            forecast[:, day] *= np.median(premiums[:, max(known - memory_days, 0) : known], axis=1)
    return forecast


def _carbon_forecast(evidence: Evidence) -> Array:
    case = evidence.case
    return previous(evidence.carbon_price[None], case.carbon_ceiling if case.settings.carbon.enabled else 0.0)
