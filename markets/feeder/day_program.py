"""A feeder's whole day as one cone program, and the plans that need no more than that."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cosim.errors import SolverError
from cosim.optim import ConvexProgram, Floats, Model, Solution, Status

from .network import FeederDay
from .operation import add_links, add_operation
from .pieces import Pieces
from .plan import FeederPlan

_DUST_MW = 1e-7
_BURNT_MW = 1e-5
_TOLERANCES = (1e-7, 1e-6, 1e-5)
_LOOSE_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Support:
    """In each hour, any operation has `cost + link_prices · flexible + slopes · exchange ≥ level`."""

    link_prices: Floats
    slopes: Floats
    level: Floats


def solve_cones(program: ConvexProgram) -> Solution:
    """Sales and costs may nearly cancel, which can put a tolerance that is relative to their sum out of reach."""
    for tolerance in _TOLERANCES:
        if (solution := program.solve(tolerance=tolerance)).status in (Status.OPTIMAL, Status.INFEASIBLE):
            break
    return solution


def proven(solution: Solution) -> float:
    """A lower bound, also where the solver met only its looser tolerance."""
    loose = solution.objective - _LOOSE_TOLERANCE * (1 + abs(solution.objective))
    return solution.bound if solution.status is Status.OPTIMAL else loose


class DayProgram:
    """The caller adds to `model` what the exchange costs, or what limits it, and then solves."""

    def __init__(self, day: FeederDay, *, elastic: bool = False) -> None:
        """An `elastic` program may break the links between hours, at the price of lost load."""
        self.day, self.model = day, Model(f"the plan of feeder {day.network.name}")
        self.operation, self.links = add_operation(self.model, day), add_links(self.model, day)
        self.exchange, apart = self.operation.exchange, self.operation.flexible_mw - self.links.flexible_mw
        if elastic:
            slack = self.model.variables("slack_mw", (2, *apart.shape))
            self.model.minimise(slack * day.lost_load_per_mwh)
            apart += slack[0] - slack[1]
        self._linked = self.model.constrain("linked", apart == 0)

    def solve(self) -> Solution:
        self._program = ConvexProgram(self.model, cones=self.operation.cones)
        return solve_cones(self._program)

    def optimum(self) -> Solution:
        return self._required(self.solve())

    def support(self, solution: Solution, slopes: Floats) -> Support:
        """`slopes` is the marginal cost of the exchange, with that of the caller's limits."""
        link_prices, x = -solution.duals[self._linked.rows], solution.x
        level = self.operation.cost.value(x) + (link_prices * self.operation.flexible_mw.value(x)).sum(axis=0)
        doubt = solution.objective - proven(solution)
        return Support(link_prices, slopes, level + (slopes * self.exchange.value(x)).sum(axis=0) - doubt)

    def without_burning(self, solution: Solution) -> Solution:
        """If a store wastes energy by charging and discharging at once, each keeps only its net direction."""
        network, links = self.day.network, self.links
        charge_mw, discharge_mw = links.charge_mw.value(solution.x), links.discharge_mw.value(solution.x)
        wasted = 1 - network.of_stores("charge_efficiency") * network.of_stores("discharge_efficiency")
        if (np.minimum(charge_mw, discharge_mw) * wasted <= _BURNT_MW).all():
            return solution
        self._program.upper[np.where(charge_mw > discharge_mw, links.discharge_mw.column, links.charge_mw.column)] = 0.0
        return solve_cones(self._program)

    def plan(self, solution: Solution, prices: Floats) -> FeederPlan:
        x, operation, network = self._required(solution).x, self.operation, self.day.network
        flexible_mw, shed_mw = operation.flexible_mw.value(x), operation.shed_mw.value(x)
        shift_mw = np.zeros_like(shed_mw)
        shift_mw[network.shifting_nodes] = flexible_mw[len(network.stores) :]
        return FeederPlan(
            self.day,
            exchange=self.exchange.value(x),
            prices=prices,
            output_mw=np.clip(operation.output_mw.value(x), 0.0, self.day.available_mw),
            output_mvar=operation.output_mvar.value(x),
            store_mw=flexible_mw[: len(network.stores)],
            content_mwh=self.links.content_mwh.value(x),
            shift_mw=shift_mw,
            shed_mw=np.where(shed_mw > _DUST_MW, shed_mw, 0.0),
            drawn_mw=operation.drawn_mw.value(x),
            drawn_mvar=operation.drawn_mvar.value(x),
        )

    def _required(self, solution: Solution) -> Solution:
        if solution.status is Status.INFEASIBLE:
            raise SolverError(
                f"feeder {self.day.network.name} cannot keep its voltage and current limits, even by shedding load. "
                "Check its taps, its capacitors and the substation's voltage"
            )
        if not solution.found:
            raise SolverError(f"{self.model.name} has no solution: the solver's status is '{solution.status}'")
        return solution


def price_taking_plan(day: FeederDay, prices: Floats) -> FeederPlan:
    """The best plan if the `prices` of power and allowances hold whatever the feeder does."""
    program = DayProgram(day)
    program.model.minimise(program.exchange * prices)
    solution = program.optimum()
    return replace(program.plan(program.without_burning(solution), prices), profit_bound=-proven(solution))


def following_plan(day: FeederDay, awarded: Floats, prices: Floats) -> FeederPlan:
    """The cheapest way to keep to what the market awarded. Missing the import costs more than shedding load."""
    program = DayProgram(day)
    missed = program.model.variables("missed_mw", (2, day.hours))
    program.model.constrain("award", program.exchange[0] - missed[0] + missed[1] == awarded[0])
    program.model.constrain("allowances_held", program.exchange[1] <= np.maximum(awarded[1], day.exchange_range[0][1]))
    program.model.minimise(missed * 2 * day.lost_load_per_mwh)
    return program.plan(program.without_burning(program.optimum()), prices)


@dataclass(frozen=True, eq=False)
class Competition:
    plan: FeederPlan
    support: Support
    weights: Floats
    """Pieces by hours: each one's share in the prices."""


def compete(day: FeederDay, market: Sequence[Pieces]) -> Competition:
    """The least cost of market and feeder together, at whose prices the feeder is a price-taker."""
    program, most = DayProgram(day), max(len(hour.level) for hour in market)
    level, prices = np.full((most, day.hours), -np.inf), np.zeros((most, 2, day.hours))
    for hour, pieces in enumerate(market):
        # Without the cost at no exchange, which is large and would blunt the solver's relative tolerance.
        level[: len(pieces.level), hour] = pieces.level - pieces.level.max()
        prices[: len(pieces.level), :, hour] = pieces.prices
    market_cost = program.model.variables("market_cost", day.hours, lower=-np.inf)
    above = market_cost - (program.exchange * prices).sum(axis=1)
    planes = program.model.constrain("planes", above.between(level, np.inf))
    program.model.minimise(market_cost)
    solution = program.optimum()
    weights = solution.duals[planes.rows]
    cleared = np.einsum("kh,kph->ph", weights / weights.sum(axis=0), prices)
    support = program.support(solution, cleared)
    return Competition(program.plan(program.without_burning(solution), cleared), support, weights)
