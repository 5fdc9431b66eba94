"""The regulator's choice and its consequences, as plain values."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from cosim.errors import InputError
from cosim.markets import (
    CournotCase,
    CournotEquilibrium,
    TaxCurve,
    TaxRules,
    cournot_equilibrium,
    reformulated_tax,
    sweep_tax,
)
from cosim.mimlsf import REFORMULATIONS
from cosim.optim import Floats, Status

_FORMAT_VERSION = 1
_METHODS = ("sweep", *REFORMULATIONS)


def carbon_tax_study(
    case: CournotCase,
    weight: float = 0.4,
    rules: TaxRules | None = None,
    *,
    method: str | None = None,
    solver: str | None = None,
    time_limit_s: float = math.inf,
) -> dict[str, Any]:
    """What `cosim study carbon-tax --json` prints. The default method is the sweep, or complementarity on SCIP."""
    rules, method = rules or TaxRules(), method or ("complementarity" if solver == "scip" else "sweep")
    if method not in _METHODS:
        raise InputError(f"unknown method {method!r}: choose from {', '.join(_METHODS)}")
    if (method, solver) == ("sweep", "scip"):
        raise InputError(f"the sweep runs on highs or gurobi; scip is for the methods {' and '.join(REFORMULATIONS)}")
    solver = solver or ("highs" if method == "sweep" else "scip")
    curve, bound, warnings = None, None, []
    if method == "sweep":
        curve = sweep_tax(case, rules, solver)
        best = curve.best(weight)
        status, chosen = (Status.OPTIMAL, best.equilibrium) if best else (Status.INFEASIBLE, None)
    else:
        found = reformulated_tax(case, weight, rules, method, solver=solver, time_limit_s=time_limit_s)
        status, chosen, bound = found.status, found.equilibrium, found.bound
        if found.may_be_lower:
            warnings.append("the search for the lowest of equally good taxes did not finish, so a lower one may tie")

    answer: dict[str, Any] = {"study": "carbon-tax", "format_version": _FORMAT_VERSION, "status": str(status)}
    answer |= {"method": method, "solver": solver, "market": rules.market, "weight": weight}
    answer |= {"min_renewable_share": rules.min_renewable_share}
    answer |= {"tax": None, "production_mw": None, "emissions_t_per_h": None}
    if chosen:
        objective = weight * chosen.production_mw - (1 - weight) * chosen.emissions_t_per_h
        answer |= _totals(chosen) | {"objective": objective, "bound": objective if bound is None else bound}
        answer |= _details(chosen, cournot_equilibrium(case, 0.0, rules.market))
        warnings += _doubts(chosen, rules)
    if status is not Status.OPTIMAL:
        warnings.append(_why_not_optimal(status, rules))
    return answer | {"curve": None if curve is None else _curve_rows(curve), "warnings": warnings}


def _totals(at: CournotEquilibrium) -> dict[str, float]:
    return {"tax": float(at.tax), "production_mw": at.production_mw, "emissions_t_per_h": at.emissions_t_per_h}


def _details(chosen: CournotEquilibrium, untaxed: CournotEquilibrium) -> dict[str, Any]:
    case = chosen.case
    by_source: dict[str, float] = defaultdict(float)
    for plant, output_mw in zip(case.plants, (case.day_weights @ chosen.output_mw).tolist(), strict=True):
        by_source[plant.source] += output_mw

    def by_day(values: Floats, names: Sequence[str]) -> dict[str, dict[str, float]]:
        return {
            day.name: dict(zip(names, row, strict=True)) for day, row in zip(case.days, values.tolist(), strict=True)
        }

    has_changed = chosen.tax > 0 and untaxed.production_mw > 1e-6 * case.unit_mw
    return {
        "production_change_percent": 100 * (chosen.production_mw / untaxed.production_mw - 1) if has_changed else 0.0,
        "tax_revenue_per_h": chosen.tax * chosen.emissions_t_per_h,
        "lowest_renewable_share": chosen.lowest_renewable_share,
        "output_mw": dict(by_source),
        "price_per_mwh": by_day(chosen.price_per_mwh, case.nodes),
        "flow_mw": by_day(chosen.flow_mw, [line.name for line in case.lines]),
    }


def _curve_rows(curve: TaxCurve) -> list[dict[str, Any]]:
    return [
        _totals(point.equilibrium) | {"approach": point.approach, "best_for_weights": weights and list(weights)}
        for point, weights in zip(curve.points, curve.best_weights(), strict=True)
    ]


def _doubts(chosen: CournotEquilibrium, rules: TaxRules) -> Iterator[str]:
    case = chosen.case
    for day, node in np.argwhere(chosen.consumption_mw < -1e-6 * case.unit_mw):
        place = f"at {case.nodes[node]} on day {case.days[day].name}"
        yield (
            f"consumption {place} is {chosen.consumption_mw[day, node]:,.1f} MW: "
            "the price there is above the intercept of demand, and the model sets no floor"
        )
    # Emissions fall with the tax, so just below it they are the most that any equilibrium at it can have.
    step = 1e-4 * max(chosen.tax, 1.0)
    near, far = (cournot_equilibrium(case, chosen.tax - k * step, rules.market).emissions_t_per_h for k in (1, 2))
    if (dirtiest := 2 * near - far) > chosen.emissions_t_per_h + 1e-3 * case.unit_mw:
        yield (
            f"at this tax producers are indifferent between plants, and could emit up to {dirtiest:,.1f} t/h. "
            "The result takes the regulator's side; a slightly higher tax makes the cleaner plant their choice"
        )


def _why_not_optimal(status: Status, rules: TaxRules) -> str:
    if status is Status.INFEASIBLE and rules.min_renewable_share:
        limit = f" up to {rules.max_tax:g}" if math.isfinite(rules.max_tax) else ""
        return f"no tax{limit} gives a renewable share of {rules.min_renewable_share:g} at every node on every day"
    if status is Status.FEASIBLE:
        return "the time limit ended the search, so a better tax may exist: see the bound, or use the sweep"
    if status is Status.STOPPED:
        return "the time limit ended the search before it found a solution: raise it, or use the sweep"
    return f"the solver's status is '{status}': use the sweep"
