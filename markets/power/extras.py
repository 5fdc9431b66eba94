"""What the power market can hold besides generators and firm loads. Arrays end in the hour."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cosim.optim import Floats


@dataclass(frozen=True, eq=False)
class PriceBid:
    """Steps by hours. A step takes `most_mw` at a price below its value, and `least_mw` above. Negative MW are sold."""

    name: str
    """The account that pays."""
    bus: str
    least_mw: Floats
    most_mw: Floats
    value_per_mwh: Floats


@dataclass(frozen=True)
class Storage:
    """A battery, a pumped store, or a reservoir that an inflow fills."""

    name: str
    bus: str
    owner: str
    size_mwh: float
    charge_mw: float
    discharge_mw: float
    initial_mwh: float
    final_mwh: float
    """The least content with which every day's plan has to end."""
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
    loss_per_h: float = 0.0
    cost_per_mwh: float = 0.0
    inflow_mw: float = 0.0
    profile: str | None = None


@dataclass(frozen=True, eq=False)
class StorageBid:
    storage: Storage
    content_mwh: float
    inflow_mw: Floats


@dataclass(frozen=True)
class ReserveOffer:
    unit: str
    offer_per_mw_h: float = 0.0
    most_mw: float = np.inf


@dataclass(frozen=True)
class Reserve:
    """A unit that is on holds at most what it can ramp in `response_min`."""

    name: str
    direction: Literal["up", "down"]
    requirement_mw: float
    offers: tuple[ReserveOffer, ...]
    shortage_price_per_mw_h: float = 1000.0
    """Infinite makes the requirement hard."""
    response_min: float = np.inf
    profile: str | None = None


@dataclass(frozen=True, eq=False)
class ReserveBid:
    reserve: Reserve
    requirement_mw: Floats


@dataclass(frozen=True, eq=False)
class CapBid:
    """For allowances under the hourly cap: `most_t` at a price below its value, and `least_t` above."""

    name: str
    least_t: Floats
    most_t: Floats
    value_per_t: Floats


@dataclass(frozen=True, eq=False)
class EmissionCap:
    """Each hour, the generators' emissions and the allowances that bids take stay within the cap, or pay the fine."""

    cap_t: Floats
    fine_per_t: float
    intensity_t_per_mwh: Mapping[str, float]
    """By unit."""
    bids: Sequence[CapBid] = ()


@dataclass(frozen=True, eq=False)
class Extras:
    price_bids: Sequence[PriceBid] = ()
    stores: Sequence[StorageBid] = ()
    reserves: Sequence[ReserveBid] = ()
    cap: EmissionCap | None = None


NO_EXTRAS = Extras()
