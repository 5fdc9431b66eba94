"""All supply bids side by side, as arrays of units or blocks by hours."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from cosim.optim import Bools, Floats, Ints

from ..graph import column
from .bids import SupplyBid


class Fleet:
    def __init__(self, bids: Sequence[SupplyBid]) -> None:
        self.bids, self.units = bids, [bid.unit for bid in bids]
        self.available_mw: Floats = np.array([bid.available_mw for bid in bids], dtype=float)
        self.capacity_mw = column(unit.capacity_mw for unit in self.units)
        self.min_mw = column(unit.min_mw for unit in self.units)
        self.committable: Bools = column(unit.committable for unit in self.units) > 0
        self.was_on: Bools = column(bid.status.on for bid in bids) > 0
        self.before_mw = column(bid.status.output_mw or 0.0 for bid in bids)

    @cached_property
    def floor_mw(self) -> Floats:
        """The least output while on."""
        least_mw = self._hourly((bid.least_mw for bid in self.bids), 0.0)
        return np.minimum(np.maximum(self.min_mw, least_mw), self.available_mw)

    @cached_property
    def ceiling_mw(self) -> Floats:
        limit_mw = self._hourly((bid.limit_mw for bid in self.bids), np.inf)
        returns = ~self.committable & np.hstack([~self.was_on, self.out[:, :-1]])  # which the model counts as no start
        limit_mw = np.where(returns, np.minimum(limit_mw, self.startup_mw), limit_mw)
        return np.clip(limit_mw, self.floor_mw, self.available_mw)

    @cached_property
    def out(self) -> Bools:
        return self._hourly((bid.out for bid in self.bids), 0.0) > 0

    @cached_property
    def held(self) -> tuple[Bools, Bools]:
        """The hours in which each unit has to be on, and off, whatever is decided today."""
        owed_h = column((b.unit.min_up_h if b.status.on else b.unit.min_down_h) - b.status.hours for b in self.bids)
        owed = (np.arange(self.out.shape[1]) < owed_h - 1e-9) & ~(self.was_on & (self.out.cumsum(axis=1) > 0))
        on = np.where(owed, self.was_on, self._hourly((bid.held_on for bid in self.bids), 0.0) > 0)
        off = np.where(owed, ~self.was_on, self._hourly((bid.held_off for bid in self.bids), 0.0) > 0)
        return (on | ~self.committable) & ~self.out, (off & self.committable) | self.out

    @cached_property
    def up_mw(self) -> Floats:
        """The largest rise into each hour. A unit that a derating held below its minimum may return to it at once."""
        up_mw = np.minimum(column(unit.ramp_up_mw_per_h for unit in self.units), self.capacity_mw)
        first_mw = np.where(self.was_on | ~self.committable, self.before_mw, self.min_mw)
        return np.asarray(np.maximum(up_mw, self.min_mw - np.hstack([first_mw, self.available_mw[:, :-1]])))

    @cached_property
    def down_mw(self) -> Floats:
        """The largest fall into each hour. A derating overrules the ramp."""
        down_mw = np.minimum(column(unit.ramp_down_mw_per_h for unit in self.units), self.capacity_mw)
        return np.maximum(down_mw, self.capacity_mw - self.available_mw)

    @cached_property
    def startup_mw(self) -> Floats:
        """The most output and upward reserve in an hour in which the unit starts."""
        return self._stated((unit.startup_mw for unit in self.units), np.maximum(self.min_mw, self.up_mw))

    @cached_property
    def shutdown_mw(self) -> Floats:
        """For a stop in each hour, the most output and upward reserve in the hour before."""
        stated_mw = self._stated((unit.shutdown_mw for unit in self.units), np.maximum(self.min_mw, self.down_mw))
        return np.where(self.out, self.capacity_mw, stated_mw)

    @cached_property
    def block_unit(self) -> Ints:
        return np.repeat(np.arange(len(self.units)), [len(unit.block_mw) for unit in self.units])

    def in_blocks(self, output_mw: Floats) -> Floats:
        """Splits each unit's hourly amount into its blocks, lowest first."""
        below_mw, size_mw = self._block_ranges
        return np.asarray(np.clip(output_mw[self.block_unit] - below_mw, 0.0, size_mw))

    @cached_property
    def _block_ranges(self) -> tuple[Floats, Floats]:
        sizes = [unit.block_mw for unit in self.units]
        return column(sum(own[:k]) for own in sizes for k in range(len(own))), column(mw for own in sizes for mw in own)

    def _hourly(self, rows: Iterable[Floats | Bools | None], default: float) -> Floats:
        hourly: Floats = np.full(self.available_mw.shape, default)
        for unit, row in enumerate(rows):
            if row is not None:
                hourly[unit] = row[: hourly.shape[1]]
        return hourly

    def _stated(self, figures: Iterable[float | None], default: Floats) -> Floats:
        stated = column(np.nan if figure is None else figure for figure in figures)
        return np.minimum(np.where(np.isnan(stated), default, stated), self.capacity_mw)
