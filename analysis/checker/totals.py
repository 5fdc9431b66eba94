"""The daily totals, the summary and the commitment's figures follow from the other tables."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from .arrays import Array, daily_sum
from .audit import Audit
from .evidence import Evidence
from .files import as_number, read_object
from .ledger import received
from .payments import Payment
from .tables import NO_OVERRIDE
from .tolerances import MONEY, RELATIVE, ROUNDING

_SHORTAGE = 1e-3
_SOLVER_SHARE = 1e-6


def check_totals(evidence: Evidence, payments: list[Payment], audit: Audit) -> None:
    for key, expected in _daily_totals(evidence, payments).items():
        within = MONEY if key.endswith("_cost") or key in ("uplift", "fines") else ROUNDING
        audit.about("totals.days", [key]).equal("the day's total", evidence.tables["totals"][key], expected, within)


def _daily_totals(evidence: Evidence, payments: list[Payment]) -> dict[str, Array]:
    tables, settings, days = evidence.tables, evidence.case.settings, len(evidence.case.dates)

    def total(hourly: Array) -> Array:
        return np.asarray(daily_sum(hourly).sum(axis=0))

    def paid_to(payee: str, *items: str) -> Array:
        return received((payment for payment in payments if not items or payment.item in items), days)[payee]

    short = {
        "power_shed_mwh": total(tables["buses"]["shed_mw"]),
        "power_surplus_mwh": total(tables["buses"]["surplus_mw"]),
        "gas_shed_mmbtu": total(tables["gas_loads"]["shed_mmbtu"]),
        "last_resort_gas_mmbtu": total(tables["gas_junctions"]["last_resort_mmbtu"]),
    }
    unserved = short["power_shed_mwh"] * settings.power.lost_load_price_per_mwh
    unserved += short["gas_shed_mmbtu"] * settings.gas.shed_price_per_mmbtu
    loss = total(tables["gas_plants"]["invalid_bid_loss"])
    later_markets = paid_to("outside", "wellhead_gas", "last_resort_gas", "outside_allowances")
    return short | {
        "resource_cost": paid_to("outside") + unserved,
        "papers_total_cost": total(evidence.offered_cost) + later_markets + unserved + loss,
        "invalid_bid_loss": loss,
        "invalid_bid_hours": total(tables["gas_plants"]["invalid"]),
        "override_hours": total(tables["units"]["override"] != NO_OVERRIDE),
        "emissions_t": tables["emissions"]["emitted_t"].sum(axis=0),
        "fined_t": tables["allowances"]["fined_t"].sum(axis=0),
        "fines": paid_to("state", "fine"),
        "shortage_days": (np.max(list(short.values()), axis=0) > _SHORTAGE).astype(float),
        "uplift": -paid_to("iso", "uplift", "override_uplift"),
        "anticipated_days": tables["commitment"]["anticipated"].astype(float),
        "mean_gap": tables["commitment"]["gap"],
    }


def check_summary(folder: Path, evidence: Evidence, audit: Audit) -> None:
    path, finished = folder / "summary.json", len(audit.dates)
    summary = read_object(path)
    days = finished
    # A run that is under way, or was killed, may not have brought its summary up to date.
    if finished != evidence.case.settings.days:
        if not path.exists() or summary.get("days") not in range(1, finished + 1):
            audit.note("summary.json does not cover the finished days, so it is not checked")
            return
        days = int(summary["days"])
    sums = {key: float(values[0, :days].sum()) for key, values in evidence.tables["totals"].items()}
    for key, expected in (sums | {"days": days, "mean_gap": sums["mean_gap"] / days}).items():
        holds = abs(as_number(summary.get(key)) - expected) <= ROUNDING + RELATIVE * abs(expected)
        audit.confirm("totals.summary", holds, key, f"is {summary.get(key)} in summary.json, but should be {expected}")


def check_commitment(evidence: Evidence, audit: Audit) -> None:
    plan, case, check = evidence.tables["commitment"], evidence.case, audit.about("totals.commitment", ["plan"])
    objective, myopic, bound = plan["objective"], plan["myopic_objective"], plan["proven_bound"]
    within = MONEY + _SOLVER_SHARE * np.abs(objective)
    check.equal("offered_cost", plan["offered_cost"], daily_sum(evidence.offered_cost).sum(axis=0), MONEY)
    is_myopic_bound = case.settings.anticipation.instrument == "limits"  # the exact methods can prove more
    check.at_most("proven_bound", bound, np.minimum(objective, myopic) if is_myopic_bound else objective, within)
    check.equal("gap × objective", plan["gap"] * np.abs(objective), objective - bound, within)
    check.at_most("the myopic plan's gap in $", myopic - bound, case.settings.power.gap * np.abs(myopic), within)
    check.equal("the plan was not changed, and objective", objective, myopic, within, ~plan["anticipated"])
    if not case.looks_ahead_to:
        check.require(~plan["anticipated"], "is anticipated, but the ISO does not look ahead")
