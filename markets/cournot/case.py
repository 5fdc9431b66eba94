"""The producers, the grid and the representative days; and the rules under which the regulator chooses."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cosim.errors import InputError
from cosim.optim import Floats

from ..graph import positions
from ..power.network import Line

MARKETS = ("pool", "bilateral", "competitive")


@dataclass(frozen=True)
class CournotPlant:
    firm: str
    node: str
    source: str
    cost_per_mwh: float
    emissions_t_per_mwh: float
    renewable: bool


@dataclass(frozen=True, eq=False)
class CournotDay:
    """One time step. The price at each node is `intercept − slope × consumption`."""

    name: str
    weight: float
    intercept_per_mwh: Floats
    slope_per_mwh_per_mw: Floats
    available_mw: Floats
    """For each plant."""


@dataclass(frozen=True, eq=False)
class CournotCase:
    """The lines must join all nodes. The last node is the hub, whose wheeling fee is zero."""

    nodes: tuple[str, ...]
    lines: tuple[Line, ...]
    plants: tuple[CournotPlant, ...]
    days: tuple[CournotDay, ...]

    @cached_property
    def cost_per_mwh(self) -> Floats:
        return np.array([plant.cost_per_mwh for plant in self.plants], dtype=float)

    @cached_property
    def emissions_t_per_mwh(self) -> Floats:
        return np.array([plant.emissions_t_per_mwh for plant in self.plants], dtype=float)

    @cached_property
    def renewable(self) -> Floats:
        return np.array([plant.renewable for plant in self.plants], dtype=float)

    @cached_property
    def day_weights(self) -> Floats:
        return np.array([day.weight for day in self.days], dtype=float)

    @cached_property
    def at_node(self) -> Floats:
        """Node by plant: 1 where the plant stands."""
        return np.eye(len(self.nodes))[:, positions((plant.node for plant in self.plants), self.nodes)]

    @cached_property
    def of_firm(self) -> Floats:
        """Firm by plant: 1 where the firm owns it."""
        firms = sorted({plant.firm for plant in self.plants})
        return np.eye(len(firms))[:, positions((plant.firm for plant in self.plants), firms)]

    @cached_property
    def flow_by_import(self) -> Floats:
        """Line by node: the flow that one MW taken at the node, and fed in at the hub, causes (the PTDF)."""
        node = np.eye(len(self.nodes))
        tails = node[positions((line.from_bus for line in self.lines), self.nodes)]
        ends = (tails - node[positions((line.to_bus for line in self.lines), self.nodes)])[:, :-1]
        by_angle = np.array([line.susceptance_mw_per_rad for line in self.lines]).reshape(-1, 1) * ends
        factors = -by_angle @ np.linalg.inv(ends.T @ by_angle)
        return np.pad(np.where(np.abs(factors) > 1e-12, factors, 0.0), ((0, 0), (0, 1)))

    @cached_property
    def unit_mw(self) -> float:
        """The unit of quantities inside the models, GW for a country, so that they are about as large as prices."""
        demand_at_no_price_mw = np.mean([day.intercept_per_mwh / day.slope_per_mwh_per_mw for day in self.days])
        return float(10.0 ** np.round(np.log10(demand_at_no_price_mw) - 1))

    def line_limits(self) -> tuple[Floats, Floats]:
        """`matrix @ imports >= least`, in units of `unit_mw`: both directions of each line that has a limit."""
        limits = np.array([line.limit_mw for line in self.lines], dtype=float) / self.unit_mw
        factors = self.flow_by_import[np.isfinite(limits)]
        return np.vstack([factors, -factors]), -np.tile(limits[np.isfinite(limits)], 2)

    def renewable_surplus(self, share: float) -> Floats:
        """Node by plant: times output, it is not negative where a node's production has that renewable share."""
        return self.at_node * (self.renewable - share)


@dataclass(frozen=True)
class TaxRules:
    market: str = "pool"
    min_renewable_share: float = 0.0
    """Of the production at each node on each day. It rules out equilibria, and does not change any."""
    max_tax: float = np.inf

    def __post_init__(self) -> None:
        if self.market not in MARKETS:
            raise InputError(f"unknown market {self.market!r}: choose from {', '.join(MARKETS)}")
        if not 0 <= self.min_renewable_share <= 1:
            raise InputError(f"the minimum renewable share must be from 0 to 1, not {self.min_renewable_share:g}")
        if not self.max_tax >= 0:
            raise InputError(f"the highest tax must be at least 0, not {self.max_tax:g}")


def require_weight(weight: float) -> None:
    if not 0 <= weight <= 1:
        raise InputError(f"the weight of production must be from 0 to 1, not {weight:g}")
