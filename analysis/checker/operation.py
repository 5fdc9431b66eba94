"""How the units ran, and what their limits allowed in each hour."""

from __future__ import annotations

import numpy as np

from .arrays import HOURS, Array, following, previous
from .fleet import Fleet

RUNS_ABOVE_MW = 1e-5


class Operation:
    def __init__(
        self, fleet: Fleet, on: Array, output_mw: Array, look_ahead_h: int, range_mw: tuple[Array, Array] | None = None
    ) -> None:
        """`range_mw` is the least and most output when on, where more than the fleet's own limits bear on them."""
        self.lowest_mw, self.available_mw = range_mw or fleet.range_mw()
        self.burn_mmbtu = fleet.over_blocks(output_mw, fleet.block_heat_rate) + fleet.no_load_gas * on
        self.fleet, self.on, self.output_mw, self._look_ahead_h = fleet, on, output_mw, look_ahead_h
        self.runs = output_mw > RUNS_ABOVE_MW
        self.was_on = previous(on, fleet.initial_on)
        self.starts, self.stops, self.stays_on = on & ~self.was_on, ~on & self.was_on, on & self.was_on
        self.earlier_mw = previous(output_mw, np.where(fleet.initial_on, fleet.initial_mw, 0.0))
        """NaN where the first hour is free of ramp limits."""
        self.hours_before = self._hours_in_status()
        """For how long each unit had been on, or off, when the hour began."""
        self.rise_limit_mw = np.fmax(fleet.ramp_up_mw, self.lowest_mw - self.earlier_mw)
        self.fall_limit_mw = np.maximum(fleet.ramp_down_mw, fleet.capacity_mw - self.available_mw)
        self.start_limit_mw = np.maximum(fleet.min_mw, fleet.ramp_up_mw)
        self.stop_limit_mw = np.maximum(fleet.min_mw, self.fall_limit_mw)

    def _hours_in_status(self) -> Array:
        hour = np.arange(self.on.shape[1])
        began = np.maximum.accumulate(np.where(self.on != self.was_on, hour, -self.fleet.initial_h), axis=1)
        return np.asarray(hour - previous(began, -self.fleet.initial_h))

    def start_costs(self) -> Array:
        costs = np.zeros(self.on.shape)
        for unit, tiers in enumerate(self.fleet.start_tiers):
            for rank, tier in enumerate(tiers):
                reached = (self.hours_before[unit] >= tier.hours_offline) | (rank == 0)
                costs[unit, self.starts[unit] & reached] = tier.cost
        return costs

    def room_up_mw(self) -> Array:
        """How much more a unit could surely have made in one hour, with its other hours as they were."""
        fleet = self.fleet
        from_earlier = np.where(self.starts, self.start_limit_mw, self.earlier_mw + self.rise_limit_mw)
        to_later = following(np.where(self.stops, self.stop_limit_mw, self.output_mw + self.fall_limit_mw))
        # The plan for the hour after midnight is not stored, so the worst is assumed: a stop, or the least output.
        worst = np.where(fleet.committable, np.maximum(fleet.min_mw, fleet.ramp_down_mw), np.inf)
        worst = np.minimum(worst, self.lowest_mw + fleet.ramp_down_mw)
        to_later[:, HOURS - 1 :: HOURS] = worst[:, HOURS - 1 :: HOURS] if self._look_ahead_h else np.inf
        ceiling = np.fmin(np.minimum(self.available_mw, to_later), from_earlier)
        return np.where(self.on, ceiling - self.output_mw, 0.0)

    def room_down_mw(self) -> Array:
        """How much less it could surely have made while staying on."""
        fleet = self.fleet
        from_earlier = self.earlier_mw - self.fall_limit_mw
        to_later = following(self.output_mw - self.rise_limit_mw)
        to_later[:, HOURS - 1 :: HOURS] = fleet.capacity_mw - fleet.ramp_up_mw if self._look_ahead_h else 0.0
        floor = np.fmax(np.maximum(self.lowest_mw, to_later), from_earlier)
        return np.where(self.on, self.output_mw - floor, 0.0)

    def forced_mw(self) -> Array:
        """The least output that must-run, or the state at the last midnight, leaves a unit."""
        fleet, forced = self.fleet, np.zeros(self.on.shape)
        on, level = self.was_on[:, ::HOURS], self.earlier_mw[:, ::HOURS]
        for hour in range(HOURS):
            now = np.s_[:, hour::HOURS]
            held = (self.hours_before[:, ::HOURS] + hour < fleet.min_up_h) | (level > self.stop_limit_mw[now])
            on = (on & held) | ~fleet.committable
            level = forced[now] = np.where(on, np.fmax(self.lowest_mw[now], level - self.fall_limit_mw[now]), 0.0)
        return forced
