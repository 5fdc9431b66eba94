"""One day's equilibrium of producers, arbitragers and the system operator, which is the optimum of a convex QP."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cosim.errors import SolverError
from cosim.optim import ConvexProgram, Expr, Floats, Model, stack

from .case import CournotCase, CournotDay, TaxRules

_TOLERANCE = 1e-10  # at 1e-12 rounding errors blur which rows are active


@dataclass(frozen=True, eq=False)
class CournotEquilibrium:
    """Arrays have a row for each day, and totals are means over the days. Plants that tie share output in any way."""

    case: CournotCase
    tax: float
    output_mw: Floats
    consumption_mw: Floats

    @property
    def production_mw(self) -> float:
        return float(self.case.day_weights @ self.output_mw.sum(axis=1))

    @property
    def emissions_t_per_h(self) -> float:
        return float(self.case.day_weights @ self.output_mw @ self.case.emissions_t_per_mwh)

    @property
    def price_per_mwh(self) -> Floats:
        days = zip(self.case.days, self.consumption_mw, strict=True)
        return np.array([day.intercept_per_mwh - day.slope_per_mwh_per_mw * used for day, used in days])

    @property
    def flow_mw(self) -> Floats:
        return (self.consumption_mw - self.output_mw @ self.case.at_node.T) @ self.case.flow_by_import.T

    @property
    def lowest_renewable_share(self) -> float:
        """Over the nodes and days that produce anything."""
        case = self.case
        total, renewable = self.output_mw @ case.at_node.T, (self.output_mw * case.renewable) @ case.at_node.T
        produces = total > 1e-6 * case.unit_mw
        return float((renewable[produces] / total[produces]).min(initial=1.0))


class DayMarket:
    """Minimise `v @ hessian @ v / 2 + (cost + tax × emissions) @ v`, in units of `case.unit_mw`.

    Variables are free and each row is `>=` or `==`, so that every condition has a dual of its own.
    """

    def __init__(self, case: CournotCase, day: CournotDay, market: str) -> None:
        self.name = f"the {market} market on day {day.name}"
        slope, model = day.slope_per_mwh_per_mw * case.unit_mw, Model()
        self.output = output = model.variables("output", len(case.plants), lower=-np.inf)
        self.consumption = consumption = model.variables("consumption", len(case.nodes), lower=-np.inf)
        model.constrain("floor", output.between(0.0, np.where(day.available_mw > 0, np.inf, 0.0)))
        usable = np.flatnonzero(day.available_mw > 0)
        model.constrain("capacity", -output[usable] >= -day.available_mw[usable] / case.unit_mw)
        by_import, least = case.line_limits()
        model.constrain("lines", by_import @ (consumption - case.at_node @ output) >= least)
        model.minimise(case.cost_per_mwh @ output - day.intercept_per_mwh @ consumption)

        # Half the sum of these squares completes the welfare loss, and adds what each firm gains by holding back.
        roots = [np.sqrt(slope) * consumption]
        if market == "bilateral":
            sales = model.variables("sales", (len(case.of_firm), len(case.nodes)), lower=-np.inf)
            model.constrain("sales", sales >= 0.0)
            model.constrain("firms", sales.sum(axis=1) == case.of_firm @ output)
            model.constrain("nodes", sales.sum(axis=0) == consumption)
            roots.append((np.sqrt(slope) * sales).reshape(sales.size))
        else:
            model.constrain("balance", consumption.sum() == output.sum())
        if market == "pool":
            roots.append(np.sqrt(1 / (1 / slope).sum()) * (case.of_firm @ output))

        self.program = model.program()
        root = stack(roots).matrix(self.program.cost.size)
        self.hessian = sparse.csr_array(root.T @ root)
        self.emissions: Expr = case.emissions_t_per_mwh @ output
        self.cost_by_tax: Floats = self.emissions.matrix(self.program.cost.size).toarray()[0]
        self._convex = ConvexProgram(self.program, hessian=self.hessian)

    def solve(self, tax: float) -> tuple[Floats, Floats]:
        """The variables and the duals."""
        self._convex.cost = self.program.cost + tax * self.cost_by_tax
        for tolerance in (_TOLERANCE, 1e-8):
            if (solution := self._convex.solve(tolerance=tolerance)).found:
                return solution.x, solution.duals
        raise SolverError(f"{self.name} has no solution at the tax {tax:g}: the solver's status is '{solution.status}'")


def cournot_equilibrium(case: CournotCase, tax: float, market: str = "pool") -> CournotEquilibrium:
    """At a given tax. Where plants tie, they share the output."""
    markets = [DayMarket(case, day, TaxRules(market).market) for day in case.days]
    return equilibrium_of(case, tax, markets, [day.solve(tax)[0] for day in markets])


def equilibrium_of(
    case: CournotCase, tax: float, markets: Sequence[DayMarket], values: Sequence[Floats]
) -> CournotEquilibrium:
    days = list(zip(markets, values, strict=True))
    output = np.array([day.output.value(v) for day, v in days]).clip(min=0.0)
    consumption = np.array([day.consumption.value(v) for day, v in days])
    return CournotEquilibrium(case, tax, output * case.unit_mw, consumption * case.unit_mw)


def highest_useful_tax(case: CournotCase, rules: TaxRules) -> float:
    """A tax that ends all emissions, so that no higher one changes anything; or `max_tax` if that is lower."""
    tax, factors = 1.0, case.emissions_t_per_mwh
    trace = 1e-8 * factors[factors > 0].min(initial=np.inf)
    for day in case.days:
        market = DayMarket(case, day, rules.market)
        while tax < rules.max_tax and market.emissions.value(market.solve(tax)[0]) > trace:
            tax *= 1.5
    return min(1.1 * tax, rules.max_tax)
