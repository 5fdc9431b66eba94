"""Settlement of a market with commitment: the same rules for power and for heat."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cosim.exchange import Ledger
from cosim.markets import DemandBid, positions
from cosim.optim import Bools, Floats

from .forecast import HOURS_A_DAY


@dataclass
class Settlement:
    ledger: Ledger
    operator: str
    network_account: str
    energy_item: str
    prefix: str
    """Of the uplift items."""
    uplift: float = 0.0

    def pay_unit(
        self, payee: str, revenue: Floats, offered: Floats | None, realised: Floats, overridden: Bools
    ) -> None:
        """Makes it whole on `offered` outside its overrides, unless that is None, and on `realised` within them."""
        self.ledger.pay(self.operator, payee, self.energy_item, revenue.sum())
        ordinary = 0.0 if offered is None else (offered - revenue)[~overridden].sum()
        for item, shortfall in {"uplift": ordinary, "override_uplift": (realised - revenue)[overridden].sum()}.items():
            self.ledger.pay(self.operator, payee, self.prefix + item, max(shortfall, 0.0))
            self.uplift += max(shortfall, 0.0)

    def close(self, demands: Sequence[DemandBid], nodes: Sequence[str], shed_mw: Floats, price_per_mwh: Floats) -> None:
        """Charges the loads for energy and uplift, and pays what is left to the network."""
        at = positions((bid.bus for bid in demands), nodes)
        demand_mw = np.array([bid.demand_mw[:HOURS_A_DAY] for bid in demands]).reshape(-1, HOURS_A_DAY)
        drawn_mw, drawn_at_node = np.maximum(demand_mw, 0.0), np.zeros_like(shed_mw)
        np.add.at(drawn_at_node, at, drawn_mw)
        own_shed_mw = drawn_mw * np.minimum(shed_mw / np.maximum(drawn_at_node, 1e-12), 1.0)[at]
        bills = ((demand_mw - own_shed_mw) * price_per_mwh[at]).sum(axis=1)
        served_mwh, charge = (drawn_mw - own_shed_mw).sum(axis=1), self.prefix + "uplift_charge"
        for bid, bill, mwh in zip(demands, bills, served_mwh, strict=True):
            self.ledger.pay(bid.name, self.operator, self.energy_item, bill)
            if mwh > 0:
                self.ledger.pay(bid.name, self.operator, charge, self.uplift * mwh / served_mwh.sum())
        if not served_mwh.any():
            self.ledger.pay(self.network_account, self.operator, charge, self.uplift)
        self.ledger.pay(self.operator, self.network_account, "congestion_rent", self.ledger.balances[self.operator])
