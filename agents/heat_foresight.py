"""What the later markets would make of a heat plan."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from cosim.markets import HeatCost, add_carbon_market, add_gas_market, position_t
from cosim.optim import Clearing, Expr, Floats, Model

from .forecast import HOURS_A_DAY
from .heat_messages import HeatUse
from .outlook import Outlook
from .rules import RunRules
from .schedule import Horizon, Schedule


@dataclass(frozen=True, eq=False)
class PowerDisclosure:
    """The ISO's bids and the later books, and its own procedure for planning a day."""

    outlook: Outlook
    procedure: Callable[[Sequence[HeatUse]], tuple[Outlook, Schedule]]


@dataclass(frozen=True, eq=False)
class Consequences:
    power: Horizon
    costs: list[HeatCost]
    """For each heat unit, at the gas and carbon prices foreseen, or else at those that it expects."""


def foresee(iso: PowerDisclosure, uses: Sequence[HeatUse], markets: Sequence[str], rules: RunRules) -> Consequences:
    outlook, schedule = iso.procedure(uses)
    power, served_mmbtu = schedule.horizon, outlook.gas_load_mmbtu()
    gas_per_mmbtu = [np.full(outlook.hours, use.terms.expected_gas_per_mmbtu) for use in uses]
    if outlook.gas is not None and "gas" in markets:
        gas, model = outlook.gas, Model("the gas market")
        firm = outlook.firm_gas(outlook.plant_burn_mmbtu(Expr.of(power.on), Expr.of(power.block_output_mw)))
        market = add_gas_market(model, gas.network, gas.offers, gas.loads, *firm, rules.gas)
        cleared = Clearing(model, rules.solver, outlook.hours).clear()
        served_mmbtu -= market.shed_mmbtu.value(cleared.values)
        for number, use in enumerate(uses):
            if use.terms.junction is not None:
                weights = gas.network.buyer_weights([use.terms.junction])[0]
                gas_per_mmbtu[number] = weights @ cleared.duals[market.balance.rows]

    carbon_per_t = [use.terms.expected_carbon_per_t for use in uses]
    if "carbon" in markets and (price := _carbon_per_t(outlook, power.output_mw, served_mmbtu, rules)) is not None:
        carbon_per_t = [price] * len(uses)
    prices = zip(uses, gas_per_mmbtu, carbon_per_t, strict=True)
    return Consequences(power, [use.terms.cost(gas_price, carbon_price) for use, gas_price, carbon_price in prices])


def _carbon_per_t(outlook: Outlook, output_mw: Floats, served_mmbtu: Expr, rules: RunRules) -> float | None:
    book, model = outlook.carbon, Model("the carbon market")
    if book is None:
        return None
    emitted_t = outlook.emissions_t(Expr.of(output_mw), served_mmbtu).constant[:, :HOURS_A_DAY].sum(axis=1)
    position = Expr.of(position_t(book.allocated_t - emitted_t, book.bank_t, rules.carbon.bank_share))
    market = add_carbon_market(model, book.offers, position, rules.carbon)
    return float(Clearing(model, rules.solver).clear().duals[market.balance.rows])
