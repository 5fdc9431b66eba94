"""What each account should have paid on each day, by the settlement rules of docs/results.md."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Array, daily_sum, each_hour, share
from .evidence import Evidence
from .loads import Loads
from .operation import Operation
from .tables import NO_OVERRIDE, Columns


class Payment(NamedTuple):
    item: str
    payer: str
    payee: str
    daily: Array


class Market(NamedTuple):
    """The names under which power, or heat, is settled."""

    item: str
    uplift_prefix: str
    operator: str
    owner: str
    """Of the network."""


_POWER = Market("energy", "", "iso", "transmission")
_HEAT = Market("heat", "heat_", "heat_operator", "heat_network")
_RENTS = (
    (_POWER.operator, _POWER.owner, {_POWER.item}),
    (_HEAT.operator, _HEAT.owner, {_HEAT.item}),
    ("gas_operator", "pipelines", {"gas", "forward_gas", "last_resort_gas"}),
)


def expected_payments(evidence: Evidence) -> list[Payment]:
    payments = [*_power(evidence), *_heat(evidence), *_gas(evidence), *_early_gas(evidence), *_carbon(evidence)]
    for operation in (evidence.operation, evidence.heat):
        payments += _running_costs(evidence, operation)
    for operator, owner, items in _RENTS:
        left = np.zeros(len(evidence.case.dates))
        for payment in payments:
            if payment.item in items:
                left += payment.daily * ((payment.payee == operator) - (payment.payer == operator))
        payments.append(Payment("congestion_rent", operator, owner, left))
    return payments


def _paid_by(payers: Sequence[str], item: str, payee: str, daily: Array) -> Iterator[Payment]:
    return (Payment(item, payer, payee, amounts) for payer, amounts in zip(payers, daily, strict=True))


def _paid_to(payees: Sequence[str], item: str, payer: str, daily: Array) -> Iterator[Payment]:
    return (Payment(item, payer, payee, amounts) for payee, amounts in zip(payees, daily, strict=True))


def _own_costs(operation: Operation) -> dict[str, Array]:
    fleet = operation.fleet
    return {
        "variable_cost": fleet.over_blocks(operation.output_mw, fleet.block_cost),
        "no_load_cost": fleet.no_load_cost * operation.on,
        "start_cost": operation.start_costs(),
    }


def _running_costs(evidence: Evidence, operation: Operation) -> Iterator[Payment]:
    fleet = operation.fleet
    for item, cost in _own_costs(operation).items():
        yield from _paid_by(fleet.accounts, item, "outside", daily_sum(cost))
    bills = daily_sum(operation.burn_mmbtu * evidence.gas_price(fleet))
    for row in np.flatnonzero(fleet.is_plant):
        item, payee = ("gas", "gas_operator") if row in fleet.piped else ("wellhead_gas", "outside")
        yield Payment(item, fleet.accounts[row], payee, bills[row])


def _power(evidence: Evidence) -> Iterator[Payment]:
    case, fleet, operation = evidence.case, evidence.fleet, evidence.operation
    revenue = operation.output_mw * evidence.bus_price[fleet.bus]
    allowances = fleet.intensity * operation.output_mw * each_hour(evidence.carbon_price)
    realised = sum(_own_costs(operation).values()) + operation.burn_mmbtu * evidence.gas_price(fleet) + allowances
    overridden = evidence.tables["units"]["override"] != NO_OVERRIDE
    covered = realised if case.is_joint else evidence.offered_cost
    shortfalls = (covered - revenue) * (~overridden & ~case.links.is_power_side), (realised - revenue) * overridden
    yield from _settle(_POWER, fleet.accounts, revenue, shortfalls, evidence.loads, evidence.tables["buses"])


def _heat(evidence: Evidence) -> Iterator[Payment]:
    case, tables, fleet = evidence.case, evidence.tables, evidence.heat.fleet
    price, overridden = tables["heat_zones"]["price_per_mwh"], tables["heat_units"]["override"] != NO_OVERRIDE
    revenue = evidence.heat.output_mw * price[fleet.bus]
    realised = evidence.cost_of_heat(tables["heat_offers"]["cost_per_mwh"])
    ordinary = ~overridden & (not case.is_joint)
    shortfalls = (evidence.heat_offered_cost - revenue) * ordinary, (realised - revenue) * overridden
    yield from _settle(_HEAT, fleet.accounts, revenue, shortfalls, case.heat_loads, tables["heat_zones"])
    tanks = [f"tank:{tank.name}" for tank in case.system.tanks]
    released_mw = tables["heat_tanks"]["discharge_mw"] - tables["heat_tanks"]["charge_mw"]
    yield from _paid_to(tanks, _HEAT.item, _HEAT.operator, daily_sum(released_mw * price[case.tank_zone]))


def _settle(
    market: Market, units: Sequence[str], revenue: Array, shortfalls: tuple[Array, Array], loads: Loads, nodes: Columns
) -> Iterator[Payment]:
    """`shortfalls` are what uplift and override uplift cover, for each unit and hour."""
    item, prefix, operator, owner = market
    uplift, override_uplift = (daily_sum(hourly).clip(min=0) for hourly in shortfalls)
    yield from _paid_to(units, item, operator, daily_sum(revenue))
    yield from _paid_to(units, f"{prefix}uplift", operator, uplift)
    yield from _paid_to(units, f"{prefix}override_uplift", operator, override_uplift)

    served_mw = loads.served_mw(nodes["shed_mw"])
    yield from _paid_by(loads.accounts, item, operator, daily_sum(served_mw * nodes["price_per_mwh"][loads.node]))
    served_mwh, charge = daily_sum(served_mw.clip(min=0)), (uplift + override_uplift).sum(axis=0)
    charges = charge * share(served_mwh, served_mwh.sum(axis=0))
    yield from _paid_by(loads.accounts, f"{prefix}uplift_charge", operator, charges)
    yield Payment(f"{prefix}uplift_charge", owner, operator, charge * (served_mwh.sum(axis=0) <= 0))


def _early_gas(evidence: Evidence) -> Iterator[Payment]:
    case, early = evidence.case, evidence.tables["gas_forward"]
    if case.early_traders:
        buyers = np.concatenate([case.junctions_of(case.fleet), case.gas_load_junction])
        at_supplies = evidence.tables["gas_junctions"]["price_per_mmbtu"][case.supply_junction]
        premium = early["price_per_mmbtu"] - np.vstack([evidence.buyer_price(buyers), at_supplies])
        yield from _paid_by(
            case.early_traders, "forward_gas", "gas_operator", daily_sum(early["bought_mmbtu"] * premium)
        )


def _gas(evidence: Evidence) -> Iterator[Payment]:
    case, junctions = evidence.case, evidence.tables["gas_junctions"]
    load_bills = daily_sum(evidence.served_gas * evidence.buyer_price(case.gas_load_junction))
    yield from _paid_by(case.gas_load_accounts, "gas", "gas_operator", load_bills)

    supplies, supplied = case.supply_accounts, evidence.tables["gas_supplies"]["supplied_mmbtu"]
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
