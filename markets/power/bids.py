"""What units and loads submit to the power market."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cosim.optim import Bools, Floats, Ints

OUTPUT_TOLERANCE_MW = 1e-5
LONG_AGO_H = 1e6


class StartCost(NamedTuple):
    hours_offline: float
    cost: float


@dataclass(frozen=True)
class Unit:
    """A generating unit's technical limits. Its blocks cover its whole range, from zero to its capacity."""

    name: str
    bus: str
    block_mw: tuple[float, ...]
    min_mw: float = 0.0
    committable: bool = False
    """A unit that is not committable is always on."""
    min_up_h: float = 0.0
    min_down_h: float = 0.0
    ramp_up_mw_per_h: float = np.inf
    ramp_down_mw_per_h: float = np.inf
    start_costs: tuple[StartCost, ...] = ()
    """Rising in both fields. Each holds from its `hours_offline` on, and the first also for shorter stops."""

    @property
    def capacity_mw(self) -> float:
        return sum(self.block_mw)

    def block_output_mw(self, output_mw: Floats) -> Floats:
        """Splits hourly output into the blocks, lowest first."""
        size_mw = np.array(self.block_mw)[:, None]
        return np.asarray(np.clip(output_mw - (size_mw.cumsum(axis=0) - size_mw), 0.0, size_mw))

    def marginal_block(self, output_mw: Floats) -> Ints:
        """The block in which each hour's output ends."""
        return np.searchsorted(np.cumsum(self.block_mw)[:-1], output_mw - OUTPUT_TOLERANCE_MW).astype(np.int64)

    def start_cost(self, hours_offline: float) -> float:
        reached = [tier.cost for tier in self.start_costs[1:] if tier.hours_offline <= hours_offline]
        return reached[-1] if reached else self.start_costs[0].cost if self.start_costs else 0.0


@dataclass(frozen=True)
class UnitStatus:
    """Where a unit stands at midnight."""

    on: bool = True
    hours: float = LONG_AGO_H
    """For how long it has been on, or off."""
    output_mw: float | None = None
    """None leaves the first hour free of ramp limits."""

    def through(self, on: Sequence[bool] | Bools) -> list[UnitStatus]:
        """The status before each hour and after the last, without output."""
        trail = [self]
        for is_on in on:
            trail.append(UnitStatus(bool(is_on), trail[-1].hours + 1 if is_on == trail[-1].on else 1))
        return trail


@dataclass(frozen=True, eq=False)
class SupplyBid:
    unit: Unit
    status: UnitStatus
    offer_per_mwh: Floats
    """For each block, never falling. It may also vary by hour, on a second axis."""
    no_load_offer_per_h: float | Floats
    available_mw: Floats
    """For each hour, look-ahead included."""
    least_mw: Floats | None = None
    """For each hour, a minimum besides the unit's own."""

    @property
    def hourly_offer_per_mwh(self) -> Floats:
        blocks = len(self.unit.block_mw)
        return np.broadcast_to(self.offer_per_mwh.reshape(blocks, -1), (blocks, self.available_mw.size))

    @property
    def hourly_no_load_offer(self) -> Floats:
        return np.broadcast_to(self.no_load_offer_per_h, self.available_mw.shape)

    @property
    def floor_mw(self) -> Floats:
        """The least output while on."""
        least_mw = self.unit.min_mw if self.least_mw is None else np.maximum(self.unit.min_mw, self.least_mw)
        return np.minimum(least_mw, self.available_mw)

    def start_costs(self, on: Bools) -> Floats:
        trail = self.status.through(on)
        starts = zip(trail, on, strict=False)
        return np.array([self.unit.start_cost(was.hours) if is_on and not was.on else 0.0 for was, is_on in starts])

    def offered_cost(self, on: Bools, output_mw: Floats) -> Floats:
        """For each hour: energy, no-load and start."""
        energy = (self.hourly_offer_per_mwh[:, : on.size] * self.unit.block_output_mw(output_mw)).sum(axis=0)
        return np.asarray(energy + self.hourly_no_load_offer[: on.size] * on + self.start_costs(on))


@dataclass(frozen=True, eq=False)
class DemandBid:
    """Firm demand for each hour, under the name of the account that pays. Negative demand is a fixed injection."""

    name: str
    bus: str
    demand_mw: Floats
