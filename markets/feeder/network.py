"""A radial distribution feeder with all that is connected to it, and its conditions on one day."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from cosim.optim import Floats, Ints

from ..graph import column, positions

AllowanceTrade = Literal["free", "own-use", "none"]


@dataclass(frozen=True)
class FeederNode:
    """A node and the line that feeds it, which starts at `tap` times the parent's voltage."""

    name: str
    parent: str | None = None
    resistance_pu: float = 0.0
    reactance_pu: float = 0.0
    tap: float = 1.0
    limit_mva: float = np.inf
    """The current limit, as the power that it carries at 1 pu."""
    demand_mw: float = 0.0
    demand_mvar: float = 0.0
    profile: str | None = None
    shift_share: float = 0.0
    capacitor_mvar: float = 0.0
    min_voltage_pu: float = 0.95
    max_voltage_pu: float = 1.05


@dataclass(frozen=True)
class FeederGenerator:
    name: str
    node: str
    capacity_mw: float
    rating_mva: float
    cost_per_mwh: tuple[float, ...] = (0.0,)
    """For each of its equal blocks, never falling."""
    reactive_mvar: float = np.inf
    intensity_t_per_mwh: float = 0.0
    profile: str | None = None


@dataclass(frozen=True)
class FeederStore:
    name: str
    node: str
    size_mwh: float
    power_mw: float
    initial_mwh: float
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0


@dataclass(frozen=True)
class FeederNetwork:
    """The first node is the substation. Line `i` feeds node `i + 1`."""

    name: str
    nodes: tuple[FeederNode, ...]
    substation_mw: float
    generators: tuple[FeederGenerator, ...] = ()
    stores: tuple[FeederStore, ...] = ()
    base_mva: float = 1.0
    voltage_pu: float = 1.0

    def of_nodes(self, figure: str) -> Floats:
        return column(getattr(node, figure) for node in self.nodes)

    def of_generators(self, figure: str) -> Floats:
        return column(getattr(generator, figure) for generator in self.generators)

    def of_stores(self, figure: str) -> Floats:
        return column(getattr(store, figure) for store in self.stores)

    @cached_property
    def node_names(self) -> list[str]:
        return [node.name for node in self.nodes]

    @cached_property
    def parents(self) -> Ints:
        """For each line."""
        return positions((node.parent or "" for node in self.nodes[1:]), self.node_names)

    @cached_property
    def generator_nodes(self) -> Ints:
        return positions((generator.node for generator in self.generators), self.node_names)

    @cached_property
    def store_nodes(self) -> Ints:
        return positions((store.node for store in self.stores), self.node_names)

    @cached_property
    def shifting_nodes(self) -> Ints:
        return np.flatnonzero(self.of_nodes("shift_share") * self.of_nodes("demand_mw"))

    @cached_property
    def mvar_per_mw(self) -> Floats:
        """Load keeps its power factor when it is shifted or shed."""
        demand_mw = self.of_nodes("demand_mw")
        return np.asarray(self.of_nodes("demand_mvar") / np.where(demand_mw > 0, demand_mw, np.inf))

    @cached_property
    def impedance_per_mva(self) -> tuple[Floats, Floats]:
        """Each line's resistance and reactance on a base of 1 MVA, so that flows stay in MW."""
        return self.of_nodes("resistance_pu")[1:] / self.base_mva, self.of_nodes("reactance_pu")[1:] / self.base_mva

    @cached_property
    def feeds(self) -> Floats:
        """Lines by nodes: 1 where the node's power passes through the line."""
        feeds = np.zeros((len(self.nodes) - 1, len(self.nodes)))
        for node in range(1, len(self.nodes)):
            above = node
            while above:
                feeds[above - 1, node], above = 1.0, int(self.parents[above - 1])
        return feeds

    @cached_property
    def typical_mva(self) -> Floats:
        """The order of each line's flow, by which its cone is scaled."""
        size = sum(np.abs(self.of_nodes(figure)) for figure in ("demand_mw", "demand_mvar", "capacitor_mvar"))
        size = np.asarray(size, dtype=float)
        np.add.at(size, self.generator_nodes, self.of_generators("rating_mva"))
        np.add.at(size, self.store_nodes, self.of_stores("power_mw"))
        return np.asarray(np.maximum(self.feeds @ size / 2, 1e-3 * (size.sum() or 1.0)))


@dataclass(frozen=True, eq=False)
class HourlyAllowances:
    """The feeder's part in an hourly emission cap."""

    held_t: Floats
    market_t: Floats
    """The market's own cap. Buying more than that and the feeder's own need moves no price."""
    fine_per_t: float
    trade: AllowanceTrade = "free"


@dataclass(frozen=True, eq=False)
class FeederDay:
    """Arrays end in the hour."""

    network: FeederNetwork
    load_share: Floats
    """By node."""
    available_share: Floats
    """By generator."""
    lost_load_per_mwh: float
    carbon_per_t: float = 0.0
    """What a tonne is expected to cost besides the hourly cap."""
    allowances: HourlyAllowances | None = None
    loss_penalty_per_mwh: float = 0.0
    """Keeps the cone model from inventing losses where power is worthless. Nobody pays it."""
    caps_lossless_voltage: bool = False
    """Keeps it from inventing losses to hold a voltage down."""

    @property
    def hours(self) -> int:
        return int(self.load_share.shape[1])

    @cached_property
    def demand_mw(self) -> Floats:
        return self.network.of_nodes("demand_mw") * self.load_share

    @cached_property
    def available_mw(self) -> Floats:
        return self.network.of_generators("capacity_mw") * self.available_share

    @cached_property
    def flexible_mw(self) -> Floats:
        """How far each quantity that links the hours may move either way: the stores, then the shifted loads."""
        network = self.network
        shift_mw = (network.of_nodes("shift_share") * self.demand_mw)[network.shifting_nodes]
        return np.vstack([network.of_stores("power_mw") * np.ones(self.hours), shift_mw])

    @cached_property
    def exchange_range(self) -> tuple[Floats, Floats]:
        """The least and most of import (MW) and allowances bought (t), by hour. Zero lies between them."""
        network, allowances = self.network, self.allowances
        least, most = np.zeros((2, 2, self.hours))
        supply_mw = self.available_mw.sum(axis=0) + network.of_stores("power_mw").sum()
        least[0], most[0] = -np.minimum(network.substation_mw, supply_mw), network.substation_mw
        if allowances and allowances.trade != "none":
            own_t = (network.of_generators("intensity_t_per_mwh") * self.available_mw).sum(axis=0)
            least[1] = -allowances.held_t
            most[1] = own_t if allowances.trade == "own-use" else np.maximum(own_t, allowances.market_t)
        return least, most

    def without_caution(self) -> FeederDay:
        return replace(self, loss_penalty_per_mwh=0.0, caps_lossless_voltage=False)

    def during(self, hours: slice) -> FeederDay:
        part = self.allowances
        allowances = part and replace(part, held_t=part.held_t[hours], market_t=part.market_t[hours])
        shares = self.load_share[:, hours], self.available_share[:, hours]
        return replace(self, load_share=shares[0], available_share=shares[1], allowances=allowances)
