"""Allowance trading: holders of a surplus sell to those in deficit, and outside allowances cover the rest."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cosim.optim import Constraint, Expr, Floats, Model

from ..rules import CarbonRules
from ..ties import TIE_RANGE, tie_costs

TRACE_T = 1e-4
"""Added to demand when the price is read."""


@dataclass(frozen=True)
class AllowanceOffer:
    """The price at which an account sells whatever it has to spare."""

    account: str
    offer_per_t: float


@dataclass(frozen=True, eq=False)
class CarbonMarket:
    sold_t: Expr
    needed_t: Expr
    unmatched_t: Expr
    """What no holder supplies. It is bought outside or, where the rules forbid that, carried as a debt."""
    balance: Constraint


def position_t(surplus_t: Floats, bank_t: Floats, bank_share: float) -> Floats:
    """What each account offers, or if negative has to buy, given the day's allocation less its emissions.

    A deficit is met from the bank first. A surplus first pays off a debt; the rest is offered with a share of the bank.
    """
    held = bank_t + surplus_t
    fresh = np.clip(surplus_t, 0.0, np.maximum(held, 0.0))
    return np.where(held < 0, held, fresh + bank_share * (held - fresh))


def add_carbon_market(
    model: Model, offers: Sequence[AllowanceOffer], position: Expr, rules: CarbonRules
) -> CarbonMarket:
    offer_per_t = np.maximum([offer.offer_per_t for offer in offers], rules.price_floor_per_t)
    sold = model.variables("sold_t", len(offers), tie_cost=tie_costs([offer.account for offer in offers]))
    needed = model.variables("needed_t", len(offers))
    unmatched = model.variables("unmatched_t", tie_cost=2 * TIE_RANGE)
    model.constrain("position", sold - needed <= position)
    balance = model.constrain("balance", sold.sum() + unmatched == needed.sum(), trace=TRACE_T)
    model.minimise(offer_per_t @ sold + unmatched * rules.ceiling_per_t)
    return CarbonMarket(sold, needed, unmatched, balance)
