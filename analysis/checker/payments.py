"""What each account should have paid on each day, by the settlement rules of docs/results.md."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Array, daily_sum, each_hour, share, sum_into
from .evidence import Evidence
from .tables import NO_OVERRIDE


class Payment(NamedTuple):
    item: str
    payer: str
    payee: str
    daily: Array


def expected_payments(evidence: Evidence) -> list[Payment]:
    payments = [*_power(evidence), *_gas(evidence), *_carbon(evidence)]
    for operator, item, owner in (("iso", "energy", "transmission"), ("gas_operator", "gas", "pipelines")):
        left = np.zeros(len(evidence.case.dates))
        for payment in payments:
            if payment.item in (item, "last_resort_gas"):
                left += payment.daily * ((payment.payee == operator) - (payment.payer == operator))
        payments.append(Payment("congestion_rent", operator, owner, left))
    return payments


def _paid_by(payers: Sequence[str], item: str, payee: str, daily: Array) -> Iterator[Payment]:
    return (Payment(item, payer, payee, amounts) for payer, amounts in zip(payers, daily, strict=True))


def _paid_to(payees: Sequence[str], item: str, payer: str, daily: Array) -> Iterator[Payment]:
    return (Payment(item, payer, payee, amounts) for payee, amounts in zip(payees, daily, strict=True))


def _power(evidence: Evidence) -> Iterator[Payment]:
    fleet, operation = evidence.fleet, evidence.operation
    units = [f"unit:{name}" for name in fleet.names]
    revenue = operation.output_mw * evidence.bus_price[fleet.bus]
    yield from _paid_to(units, "energy", "iso", daily_sum(revenue))

    costs = {
        "variable_cost": fleet.over_blocks(operation.output_mw, fleet.block_cost),
        "no_load_cost": fleet.no_load_cost * operation.on,
        "start_cost": operation.start_costs(),
    }
    for item, cost in costs.items():
        yield from _paid_by(units, item, "outside", daily_sum(cost))

    allowances = fleet.intensity * operation.output_mw * each_hour(evidence.carbon_price)
    realised = sum(costs.values()) + evidence.burn_mmbtu * evidence.unit_gas_price + allowances
    overridden = evidence.tables["units"]["override"] != NO_OVERRIDE
    uplift = daily_sum((evidence.offered_cost - revenue) * ~overridden).clip(min=0)
    override_uplift = daily_sum((realised - revenue) * overridden).clip(min=0)
    yield from _paid_to(units, "uplift", "iso", uplift)
    yield from _paid_to(units, "override_uplift", "iso", override_uplift)
    yield from _loads(evidence, (uplift + override_uplift).sum(axis=0))


def _loads(evidence: Evidence, uplift: Array) -> Iterator[Payment]:
    case = evidence.case
    loads, bus, positive_mw = [f"load:{load.name}" for load in case.system.loads], case.load_bus, case.load_mw.clip(0)
    shed_share = share(evidence.tables["buses"]["shed_mw"], sum_into(bus, positive_mw, len(case.buses))).clip(max=1)
    served_mw = case.load_mw - positive_mw * shed_share[bus]
    yield from _paid_by(loads, "energy", "iso", daily_sum(served_mw * evidence.bus_price[bus]))
    served_mwh = daily_sum(served_mw.clip(min=0))
    yield from _paid_by(loads, "uplift_charge", "iso", uplift * share(served_mwh, served_mwh.sum(axis=0)))
    yield Payment("uplift_charge", "transmission", "iso", uplift * (served_mwh.sum(axis=0) <= 0))


def _gas(evidence: Evidence) -> Iterator[Payment]:
    case, fleet, junctions = evidence.case, evidence.fleet, evidence.tables["gas_junctions"]
    bills = daily_sum(evidence.burn_mmbtu * evidence.unit_gas_price)[fleet.is_plant]
    for plant, name in enumerate(fleet.plants):
        item, payee = ("gas", "gas_operator") if plant in case.piped else ("wellhead_gas", "outside")
        yield Payment(item, f"unit:{name}", payee, bills[plant])
    loads = [f"gas_load:{load.name}" for load in case.gas_loads]
    load_bills = daily_sum(evidence.served_gas * evidence.buyer_price(case.gas_load_junction))
    yield from _paid_by(loads, "gas", "gas_operator", load_bills)

    supplies = [f"gas_supply:{supply.name}" for supply in case.gas_supplies]
    supplied = evidence.tables["gas_supplies"]["supplied_mmbtu"]
    revenue = daily_sum(supplied * junctions["price_per_mmbtu"][case.supply_junction])
    yield from _paid_to(supplies, "gas", "gas_operator", revenue)
    yield from _paid_by(supplies, "wellhead_gas", "outside", daily_sum(supplied) * case.supply_cost)
    last_resort = daily_sum(junctions["last_resort_mmbtu"]).sum(axis=0) * case.settings.gas.last_resort_price_per_mmbtu
    yield Payment("last_resort_gas", "gas_operator", "outside", last_resort)


def _carbon(evidence: Evidence) -> Iterator[Payment]:
    case, stored, price = evidence.case, evidence.tables["allowances"], evidence.carbon_price
    yield from _paid_by(case.accounts, "allowances", "carbon_registry", (stored["bought_t"] - stored["sold_t"]) * price)
    yield from _paid_by(case.accounts, "fine", "state", stored["fined_t"] * case.settings.carbon.fine_per_t)
    outside_t = evidence.tables["carbon"]["outside_t"].sum(axis=0)
    yield Payment("outside_allowances", "carbon_registry", "outside", outside_t * price)
