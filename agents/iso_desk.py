"""The ISO's books for one day, and its procedure for planning it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cosim.exchange import Day
from cosim.markets import DemandBid, PowerNetwork

from .base import ISO, Context
from .block_schedule import plan_blocks
from .heat_messages import HeatUse
from .messages import CarbonDisclosure, GasDisclosure, GeneratorBid
from .outlook import Outlook
from .schedule import Schedule, plan_day


class Desk:
    def __init__(self, day: Day, context: Context, network: PowerNetwork) -> None:
        self._day, self._context = day, context
        profiles = [
            [each.forward_profile for each in network.transfers],
            [t.backward_profile for t in network.transfers],
        ]
        shares = [[context.forecasts.profile(name, day.date, context.horizon_h) for name in way] for way in profiles]
        self._network = replace(network, transfer_shares=np.array(shares).reshape(2, -1, context.horizon_h))
        self._bids: dict[str, GeneratorBid] = {}
        self._demands: list[DemandBid] = []
        self._gas: list[GasDisclosure] = []
        self._carbon: list[CarbonDisclosure] = []
        self._last: tuple[bytes, tuple[Outlook, Schedule]] | None = None

    def outlook(self) -> Outlook:
        """With all that has arrived, but without heat. A unit's later bid replaces its earlier one."""
        day, context = self._day, self._context
        self._bids |= {sent.bid.unit.name: sent for sent in day.collect(ISO, GeneratorBid)}
        self._demands += day.collect(ISO, DemandBid)
        self._gas += day.collect(ISO, GasDisclosure)
        self._carbon += day.collect(ISO, CarbonDisclosure)
        outlook = Outlook(
            self._network,
            generators=[self._bids[name] for name in sorted(self._bids)],
            demands=sorted(self._demands, key=lambda bid: bid.name),
            foresees=context.iso_foresees,
            gas=next(iter(self._gas), None),
            carbon=next(iter(self._carbon), None),
        )
        deviation = 0.0 if context.is_joint else context.rules.anticipation.forecast_error
        return outlook.with_gas_loads_scaled(context.forecasts.error_factor(ISO, day.date, deviation))

    def heat_uses(self) -> list[HeatUse]:
        return sorted(self._day.collect(ISO, HeatUse), key=lambda use: use.terms.address)

    def plan(self, uses: Sequence[HeatUse]) -> tuple[Outlook, Schedule]:
        """The last answer is kept: the heat operator's last question is about the plan that it then awards."""
        key = b"".join(use.on.tobytes() + use.heat_mw.tobytes() for use in uses)
        if self._last is None or self._last[0] != key:
            outlook, rules = self.outlook().with_heat(uses), self._context.rules
            schedule = plan_day(outlook, rules)
            by_blocks = rules.anticipation.instrument == "blocks"
            self._last = key, plan_blocks(outlook, rules, schedule) if by_blocks else (outlook, schedule)
        return self._last[1]
