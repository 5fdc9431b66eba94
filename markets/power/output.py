"""What a committed unit can produce: its blocks, its first and last hour, and its ramps.

The rows are the tight ones that Knueven, Ostrowski and Watson (2020) survey, which keeps the LP near the optimum.
"""

from __future__ import annotations

import numpy as np

from cosim.optim import Bools, Expr, Floats, Model

from ..graph import column
from ..ties import tie_costs
from .commitment import Commitment
from .fleet import Fleet


def add_blocks(model: Model, fleet: Fleet, commitment: Commitment, commitment_model: Model) -> tuple[Expr, Expr]:
    """The variable part of each block, and its output."""
    unit, on = fleet.block_unit, commitment.on[fleet.block_unit]
    ceiling, floor = fleet.in_blocks(fleet.ceiling_mw), fleet.in_blocks(fleet.floor_mw)
    offer, room = np.vstack([bid.hourly_offer_per_mwh for bid in fleet.bids]), ceiling - floor
    rank = tie_costs([fleet.units[owner].name for owner in unit.tolist()])[:, None]
    above_minimum = model.variables("above_minimum_mw", room.shape, upper=room, tie_cost=rank)

    at_start, at_stop = (ceiling - fleet.in_blocks(limit_mw) for limit_mw in _switching_limits_mw(fleet))
    usable = (
        on * room - commitment.start[unit] * at_start - _next(commitment.stop)[unit] * (at_stop * _stays(fleet)[unit])
    )
    switched = (room > 0) & fleet.committable[unit]
    model.constrain("only_when_on", above_minimum[switched] <= usable[switched])
    model.minimise(above_minimum * offer)
    commitment_model.minimise(on * (floor * offer))
    return above_minimum, on * floor + above_minimum


def leave_room(model: Model, fleet: Fleet, commitment: Commitment, output: Expr, up: Expr, down: Expr) -> None:
    """For the reserves that each unit holds."""
    on, rising, falling = commitment.on, _holds(up), _holds(down)
    at_start, at_stop = (fleet.ceiling_mw - limit_mw for limit_mw in _switching_limits_mw(fleet))
    headroom, stopping = on * fleet.ceiling_mw - output - up, _next(commitment.stop) * at_stop
    model.constrain("headroom", (headroom - commitment.start * at_start - stopping * _stays(fleet))[rising] >= 0)
    model.constrain("headroom_before_stop", (headroom - stopping)[rising & ~_stays(fleet) & (at_stop > 0)] >= 0)
    model.constrain("footroom", (output - down - on * fleet.floor_mw)[falling] >= 0)


def limit_ramps(model: Model, fleet: Fleet, commitment: Commitment, output: Expr, reserve_up: Expr) -> None:
    """Upward reserve counts as a rise. A row is left out where the other limits imply it."""
    start, stop, stays_on = commitment.start, commitment.stop, commitment.on - commitment.start
    floor, ceiling, up, down = fleet.floor_mw, fleet.ceiling_mw, fleet.up_mw, fleet.down_mw
    last_floor, last_ceiling = (np.hstack([fleet.before_mw, mw[:, :-1]]) for mw in (floor, ceiling))
    into_start = np.minimum(fleet.startup_mw, fleet.min_mw + column(unit.ramp_up_mw_per_h for unit in fleet.units))
    before_stop = np.minimum(fleet.shutdown_mw, fleet.min_mw + down)

    rise, first = output - output.shifted(fleet.before_mw[:, 0]), np.arange(output.shape[1]) == 0
    known = ~first | ~fleet.was_on | (column(bid.status.output_mw is not None for bid in fleet.bids) > 0)
    limits_rise = (up < ceiling - last_floor) | (into_start < np.maximum(floor, np.minimum(fleet.startup_mw, ceiling)))
    stop_is_held = ~first & _stays(fleet) & (before_stop >= np.maximum(last_floor, fleet.shutdown_mw))
    limits_fall = (down < last_ceiling - floor) | ((before_stop < last_ceiling) & fleet.committable & ~stop_is_held)
    ramp_up = rise + reserve_up - stays_on * up - start * into_start + stop * last_floor
    ramp_down = -rise - stays_on * down - stop * before_stop + start * floor
    model.constrain("ramp_up", ramp_up[known & limits_rise] <= 0)
    model.constrain("ramp_down", ramp_down[known & limits_fall & ~fleet.out] <= 0)


def _switching_limits_mw(fleet: Fleet) -> tuple[Floats, Floats]:
    """The ceiling in an hour with a start, and in one before a stop."""
    before_stop_mw = np.hstack([fleet.shutdown_mw[:, 1:], fleet.capacity_mw])
    return (
        np.clip(fleet.startup_mw, fleet.floor_mw, fleet.ceiling_mw),
        np.clip(before_stop_mw, fleet.floor_mw, fleet.ceiling_mw),
    )


def _stays(fleet: Fleet) -> Bools:
    """Whether a start is never followed by a stop in the next hour, so that one row can hold both."""
    return column(unit.min_up_h for unit in fleet.units) > 1 + 1e-9


def _next(events: Expr) -> Expr:
    return events[:, ::-1].shifted()[:, ::-1]


def _holds(reserve: Expr) -> Bools:
    return np.asarray((reserve.weights != 0).any(axis=-1))
