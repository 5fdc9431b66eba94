"""Each owner's profit and weight in one stored run."""

from __future__ import annotations

from datetime import date

import numpy as np
import pandas as pd

from cosim.agents import HOURS_A_DAY, Forecasts, System
from cosim.scenarios import Scenario
from cosim.simulation import Run

Day = str | date | None
COST_BASED = "cost-based"
_TOLERANCE_MW = 1e-6


def account_profits(run: Run, start: Day = None, end: Day = None) -> pd.Series[float]:
    """All that each account received, less all that it paid."""
    ledger = run.table("ledger", start, end)
    received, paid = (ledger.groupby(side)["amount"].sum() for side in ("payee", "payer"))
    return received.sub(paid, fill_value=0.0)


def account_owners(system: System) -> dict[str, str]:
    return (
        {f"unit:{each.unit.name}": each.owner for each in system.generators}
        | {f"heat_unit:{each.plant.unit.name}": each.plant.owner for each in system.heat_units}
        | {f"storage:{each.name}": each.owner for each in system.stores}
    )


def measure_run(run: Run, case: Scenario, start: Day, end: Day) -> tuple[pd.DataFrame, dict[str, float]]:
    """A row for each owner, and the figures of the whole power market."""
    owner_of, units = account_owners(case.system), run.table("units", start, end)
    units["owner"] = ("unit:" + units["unit"]).map(owner_of)
    capacity_mw, firm_mw = _capacity_and_firm_load_mw(case, units)
    rivals_mw = capacity_mw.rsub(capacity_mw.sum(axis=1), axis=0)
    is_pivotal = rivals_mw.lt(firm_mw - _TOLERANCE_MW, axis=0) & (capacity_mw > 0)

    profits = account_profits(run, start, end).reindex(list(owner_of), fill_value=0.0)
    owners = profits.groupby(profits.index.map(owner_of)).sum().rename_axis("owner").to_frame("profit")
    chosen = case.settings.strategies if run.manifest["design_rules"].get("clearing") != "joint" else {}
    owners.insert(0, "strategy", [chosen[name].kind if name in chosen else COST_BASED for name in owners.index])
    owners["power_mwh"] = units.groupby("owner")["output_mw"].sum().reindex(owners.index, fill_value=0.0)
    owners["output_share"] = owners["power_mwh"] / owners["power_mwh"].sum()
    available_mwh = capacity_mw.sum().reindex(owners.index, fill_value=0.0)
    owners["capacity_share"] = available_mwh / available_mwh.sum()
    owners["pivotal_hours"] = is_pivotal.sum().reindex(owners.index, fill_value=0)
    owners["lowest_residual_supply"] = rivals_mw.div(firm_mw.where(firm_mw > 0), axis=0).min()
    market = {
        "mean_price_per_mwh": _mean_price_per_mwh(run.table("buses", start, end)),
        "hhi_capacity": float(((100 * owners["capacity_share"]) ** 2).sum(min_count=1)),
        "hhi_output": float(((100 * owners["output_share"]) ** 2).sum(min_count=1)),
        "pivotal_hours": int(is_pivotal.any(axis=1).sum()),
    }
    return owners, market


def _capacity_and_firm_load_mw(case: Scenario, units: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series[float]]:
    """By hour: what each owner could have offered, whatever it withheld, and the load that takes any price."""
    system, forecasts = case.system, Forecasts(case.series, case.settings.seed)
    is_out = units.assign(out=units.get("out", False)).pivot(index=["date", "hour"], columns="unit", values="out")
    first_day, hours = units["date"].min().date(), units["date"].nunique() * HOURS_A_DAY
    by_unit = {
        each.unit.name: each.unit.capacity_mw * forecasts.profile(each.profile, first_day, hours)
        for each in system.generators
    }
    working_mw = pd.DataFrame(by_unit, index=is_out.index).mask(is_out.astype(bool), 0.0)
    capacity_mw = working_mw.T.groupby({each.unit.name: each.owner for each in system.generators}).sum().T
    loads_mw = (load.demand_mw * forecasts.profile(load.profile, first_day, hours) for load in system.loads)
    return capacity_mw, pd.Series(sum(loads_mw, np.zeros(hours)), index=is_out.index)


def _mean_price_per_mwh(buses: pd.DataFrame) -> float:
    weights = buses["demand_mw"].clip(lower=0.0)
    return float(np.average(buses["price_per_mwh"], weights=weights if weights.any() else None))
