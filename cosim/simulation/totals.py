"""A day's totals, and the summary of many."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from cosim.agents import OUTSIDE, RunRules
from cosim.exchange import Table

_SHORTAGE = 1e-3


def add_totals(tables: Mapping[str, Table], rules: RunRules) -> dict[str, Table]:
    def total(table: str, column: str) -> float:
        return float(tables[table][column].sum()) if table in tables else 0.0

    def paid_to(payee: str, *items: str) -> float:
        ledger = tables["ledger"]
        signed = ledger["amount"] * ((ledger["payee"] == payee) * 1.0 - (ledger["payer"] == payee))
        return float(signed[np.isin(ledger["item"], items)].sum() if items else signed.sum())

    short = {
        "power_shed_mwh": total("buses", "shed_mw"),
        "power_surplus_mwh": total("buses", "surplus_mw"),
        "gas_shed_mmbtu": total("gas_loads", "shed_mmbtu"),
        "last_resort_gas_mmbtu": total("gas_junctions", "last_resort_mmbtu"),
    }
    unserved = short["power_shed_mwh"] * rules.power.lost_load_price_per_mwh
    unserved += short["gas_shed_mmbtu"] * rules.gas.shed_price_per_mmbtu
    loss = total("gas_plants", "invalid_bid_loss")
    later_markets = paid_to(OUTSIDE, "wellhead_gas", "last_resort_gas", "outside_allowances")
    totals = {
        "resource_cost": paid_to(OUTSIDE) + unserved,
        "papers_total_cost": total("commitment", "offered_cost") + later_markets + unserved + loss,
        "invalid_bid_loss": loss,
        "invalid_bid_hours": int(total("gas_plants", "invalid")),
        "override_hours": int((tables["units"]["override"] != "").sum()),
        **short,
        "emissions_t": total("emissions", "emitted_t"),
        "fined_t": total("allowances", "fined_t"),
        "fines": paid_to("state", "fine"),
        "shortage_days": int(max(short.values()) > _SHORTAGE),
        "uplift": paid_to("iso", "uplift_charge"),
        "anticipated_days": int(total("commitment", "anticipated")),
        "mean_gap": total("commitment", "gap"),
    }
    return {**tables, "totals": {name: np.array([value]) for name, value in totals.items()}}


def summarise(totals: pd.DataFrame) -> dict[str, float]:
    """Adds up rows of the `totals` table, and averages the gap."""
    summary = {str(name): values.sum().item() for name, values in totals.items() if name != "date"}
    return {"days": len(totals), **summary, "mean_gap": summary.get("mean_gap", 0.0) / max(len(totals), 1)}
