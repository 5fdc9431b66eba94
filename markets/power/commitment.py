"""Which units are on: problem (1) of Byeon and Van Hentenryck (2020), with Rajan and Takriti's minimum times."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cosim.optim import Expr, Floats, Model

from ..graph import column
from .bids import SupplyBid
from .fleet import Fleet

_STOP_COST = 1e-3  # keeps a unit on where stopping saves nothing
_CHARGING_COST = 1e-3  # leaves an idle store free to discharge


@dataclass(frozen=True, eq=False)
class Commitment:
    """Each is an array of units by hours."""

    on: Expr
    start: Expr
    stop: Expr
    charging: Expr | None = None
    """Stores by hours: whether each may charge, or else discharge. None lets it do both."""


def add_commitment(
    model: Model, bids: Sequence[SupplyBid], hours: int, *, stores: int = 0, binary_starts: bool = False
) -> Commitment:
    """Starts and stops are whole whenever `on` is. `binary_starts` declares them so, for methods that ask for it."""
    held_on, held_off = Fleet(bids).held
    shape, free = (len(bids), hours), column(bid.unit.committable for bid in bids)
    on = model.variables("on", shape, lower=held_on, upper=~held_off, integer=True)
    start = model.variables("start", shape, upper=free, integer=binary_starts)
    stop = model.variables("stop", shape, upper=free, integer=binary_starts)
    charging = model.variables("charging", (stores, hours), upper=1, integer=True)
    commitment = Commitment(on, start, stop, charging)

    committable = np.flatnonzero(free)
    chosen = [bid for bid in bids if bid.unit.committable]
    _link_hours(model, chosen, Commitment(on[committable], start[committable], stop[committable]))
    _charge_starts(model, bids, commitment)
    model.minimise(on * np.array([bid.hourly_no_load_offer for bid in bids]).reshape(shape))
    model.minimise(stop * column(bid.unit.stop_cost + _STOP_COST for bid in bids))
    model.minimise(charging * _CHARGING_COST)
    return commitment


def _link_hours(model: Model, bids: Sequence[SupplyBid], commitment: Commitment) -> None:
    on, start, stop = commitment.on, commitment.start, commitment.stop
    was_on = np.array([bid.status.on for bid in bids], dtype=float)
    model.constrain("switching", on - on.shifted(was_on) == start - stop)
    model.constrain("min_up", _recent(start, column(max(bid.unit.min_up_h, 1) for bid in bids)) <= on)
    model.constrain("min_down", _recent(stop, column(max(bid.unit.min_down_h, 1) for bid in bids)) <= 1 - on)


def _charge_starts(model: Model, bids: Sequence[SupplyBid], commitment: Commitment) -> None:
    """A start costs the coldest price, less one step for each tier that the time offline has not reached."""
    model.minimise(commitment.start * column(bid.unit.start_cost(np.inf) for bid in bids))
    steps = [
        (unit, colder.hours_offline, colder.cost - warmer.cost)
        for unit, bid in enumerate(bids)
        for warmer, colder in zip(bid.unit.start_costs, bid.unit.start_costs[1:], strict=False)
        if bid.unit.committable
    ]
    units = np.array([unit for unit, _, _ in steps], dtype=np.int64)
    tier_h, hours = column(hours for _, hours, _ in steps), commitment.on.shape[1]
    offline_h = column(np.inf if bids[unit].status.on else bids[unit].status.hours for unit, _, _ in steps)
    stopped_lately_before_today = offline_h + np.arange(hours) < tier_h

    warm = model.variables("warm_start", (len(steps), hours), upper=1)
    model.constrain("warm_needs_start", warm <= commitment.start[units])
    model.constrain("warm_needs_stop", warm <= _recent(commitment.stop[units], tier_h) + stopped_lately_before_today)
    model.minimise(-warm * column(saving for _, _, saving in steps))


def _recent(events: Expr, window_h: Floats) -> Expr:
    """For each hour, the sum of today's events that lie less than `window_h` back."""
    hours = events.shape[1]
    lag = np.arange(min(hours, int(np.ceil(window_h.max(initial=1)))))
    then = np.arange(hours)[:, None] - lag
    return (events[:, np.maximum(then, 0)] * ((then >= 0) & (lag < window_h[..., None] - 1e-9))).sum(axis=2)


def forced_output_mw(bids: Sequence[SupplyBid], hours: int) -> Floats:
    """The least that each unit can produce, given where it stood at midnight."""
    fleet, ramp = Fleet(bids), column(min(bid.unit.ramp_down_mw_per_h, bid.unit.capacity_mw) for bid in bids)
    too_high_to_stop = fleet.before_mw - ramp * np.arange(hours) > column(b.unit.stops_from_mw for b in bids) + 1e-6
    least = np.maximum(np.maximum(fleet.min_mw, fleet.floor_mw), fleet.before_mw - ramp * np.arange(1, hours + 1))
    return np.where((fleet.held[0] | too_high_to_stop) & ~fleet.out, least, 0.0)
