"""The regulator, the system operator and the producers as a weak trilevel problem, as in the paper's appendix C.

The top level holds the tax and the wheeling fees, and clears the market. The operator and the producers take the
fees as given. This shares no model with the sweep, so that each checks the other.
"""

from __future__ import annotations

from dataclasses import dataclass
from time import monotonic

import numpy as np
from scipy.linalg import block_diag

from cosim.mimlsf import WeakTrilevel, solve_trilevel
from cosim.optim import Columns, Expr, Floats, Status, stack

from .case import CournotCase, CournotDay, TaxRules, require_weight
from .equilibrium import CournotEquilibrium, highest_useful_tax


@dataclass(frozen=True, eq=False)
class ReformulatedTax:
    status: Status
    bound: float
    """No tax gives the regulator more."""
    equilibrium: CournotEquilibrium | None
    may_be_lower: bool = False
    """The tax is optimal, but the search for a lower one that ties was cut short."""


@dataclass(frozen=True, eq=False)
class _Producers:
    """One day's game among the producers: `hessian @ z + cost` is each one's marginal loss on its own variables."""

    output: Expr
    consumption: Expr
    hessian: Floats
    cost: Expr
    not_negative: Expr


def reformulated_tax(
    case: CournotCase,
    weight: float,
    rules: TaxRules | None = None,
    method: str = "complementarity",
    *,
    solver: str = "scip",
    time_limit_s: float = np.inf,
    as_printed: bool = False,
) -> ReformulatedTax:
    """A second solve looks for the lowest tax that is as good as the first one found."""
    require_weight(weight)
    rules, deadline = rules or TaxRules(), monotonic() + time_limit_s
    columns, shape = Columns(), (len(case.days), len(case.nodes) - 1)
    tax, fees = Expr.of_columns(columns.take(1)), Expr.of_columns(columns.take(shape))
    x_count = columns.count
    inward, outward = Expr.of_columns(columns.take(shape)), Expr.of_columns(columns.take(shape))
    y_end = columns.count
    imports, hub_last = inward - outward, np.eye(len(case.nodes))[:, :-1]
    days = [
        _producers(case, day, rules.market, tax[0], hub_last @ fees[index], columns)
        for index, day in enumerate(case.days)
    ]

    def split(parts: list[Expr]) -> list[Floats]:
        """The weights on x, y and z, and the constants."""
        rows = stack([part.reshape(part.size) for part in parts])
        return [*np.split(rows.matrix(columns.count).toarray(), [x_count, y_end], axis=1), rows.constant]

    value = weight - (1 - weight) * case.emissions_t_per_mwh
    loss = -(case.day_weights @ stack([value[None] @ day.output for day in days]))
    uncleared = [(day.consumption - case.at_node @ day.output)[:-1] - imports[at] for at, day in enumerate(days)]
    top = [tax, highest_useful_tax(case, rules) - tax, *uncleared, *(-row for row in uncleared)]
    by_import, least = case.line_limits()
    middle = [by_import[:, :-1] @ imports[index] - least for index in range(len(days))]
    if rules.min_renewable_share:
        middle += [case.renewable_surplus(rules.min_renewable_share) @ day.output for day in days]
    a2, b2, c2, middle_constant = split(middle)
    cost_by_x, _, _, cost = split([day.cost for day in days])
    _, _, c3, bottom_constant = split([day.not_negative for day in days])
    lower_levels = {
        **{"D2": split([-fees, fees])[0], "A2": a2, "B2": b2, "C2": c2, "a2": -middle_constant},
        **{"F": block_diag(*(day.hessian for day in days)), "e3": cost, "E3": cost_by_x},
        **{"C3": c3, "a3": -bottom_constant},
    }

    def solve(objective: Expr, rows: list[Expr], seconds: float) -> tuple[Status, float, Floats]:
        (c1,), (d1,), (e1,), _ = split([objective])
        a1, b1, c1_rows, constant = split(rows)
        problem = WeakTrilevel(c1=c1, d1=d1, e1=e1, A1=a1, B1=b1, C1=c1_rows, a1=-constant, **lower_levels)
        result = solve_trilevel(problem, method, solver=solver, time_limit_s=seconds, as_printed=as_printed)
        return result.status, result.bound, np.concatenate([result.x, result.y, result.z])

    status, bound, v = solve(loss, top, time_limit_s)
    tied = Status.OPTIMAL
    if status is Status.OPTIMAL and v[0] > 0:
        for slack in (0.0, 1e-6):  # the first solution may owe some of its value to the solver's tolerances
            tied, _, lowest = solve(tax, [*top, loss.value(v) + slack - loss], max(deadline - monotonic(), 0.0))
            if tied is not Status.INFEASIBLE:
                break
        # Slack also buys a slightly lower tax that is slightly worse, which is no tie.
        if lowest.size and lowest[0] < (0.999 if slack else 1.0) * v[0] - 1e-4:
            v = lowest
    if not v.size:
        return ReformulatedTax(status, -bound * case.unit_mw, None)
    output = np.array([day.output.value(v) for day in days]).clip(min=0.0) * case.unit_mw
    consumption = np.array([day.consumption.value(v) for day in days]) * case.unit_mw
    equilibrium = CournotEquilibrium(case, max(0.0, float(v[0])), output, consumption)
    return ReformulatedTax(status, -bound * case.unit_mw, equilibrium, tied is not Status.OPTIMAL)


def _producers(case: CournotCase, day: CournotDay, market: str, tax: Expr, fee: Expr, columns: Columns) -> _Producers:
    slope, firms = day.slope_per_mwh_per_mw * case.unit_mw, case.of_firm
    output = Expr.of_columns(columns.take(len(case.plants)))
    cost = case.cost_per_mwh + case.emissions_t_per_mwh * tax - case.at_node.T @ fee
    spare = day.available_mw / case.unit_mw - output
    net_intercept = day.intercept_per_mwh - fee
    if market == "bilateral":  # (14)
        sales = Expr.of_columns(columns.take((len(firms), len(case.nodes))))
        unsold = firms @ output - sales.sum(axis=1)
        hessian = block_diag(np.zeros((output.size, output.size)), np.kron(1 + np.eye(len(firms)), np.diag(slope)))
        cost = stack([cost, *[-net_intercept] * len(firms)])
        return _Producers(output, sales.sum(axis=0), hessian, cost, stack([spare, unsold, -unsold]))
    # (C10) to (C12): arbitrage leaves one hub price, which falls by `pooled_slope` for each unit produced.
    pooled_slope = 1 / (1 / slope).sum()
    hub_intercept = (pooled_slope / slope) @ net_intercept
    consumption = (net_intercept - hub_intercept + pooled_slope * output.sum()) / slope
    hessian = pooled_slope * (1 + (market == "pool") * firms.T @ firms)
    return _Producers(output, consumption, hessian, cost - hub_intercept, spare)
