"""The Mesa model: one step is one day of all markets."""

from __future__ import annotations

from datetime import timedelta
from types import TracebackType

import mesa

from cosim.agents import Context, Design, Forecasts, populate
from cosim.errors import RunError
from cosim.exchange import Day, Listener, Table
from cosim.scenarios import Scenario

from .state import State
from .totals import add_totals


class MarketModel(mesa.Model):  # type: ignore[misc]
    """Use it in a `with` block, which frees it afterwards."""

    def __init__(
        self, case: Scenario, design: Design, state: State | None = None, listener: Listener | None = None
    ) -> None:
        settings = case.settings
        super().__init__(rng=settings.seed)
        self._settings, self._listener = settings, listener
        self._last_day = settings.start + timedelta(settings.days - 1)
        context = Context(settings, design, Forecasts(case.series, settings.seed), case.strategy_classes())
        self._members = populate(self, case.system, context)
        self.state = state or State(settings.start)
        self.tables: dict[str, Table] = {}
        """Of the day that the last step ran."""
        self.running = self.state.next_day <= self._last_day

    def step(self) -> None:
        before = self.state
        day = Day(before.next_day, is_last=before.next_day == self._last_day, listener=self._listener)
        processes = {
            agent.address: day.start(agent.address, agent.live(day, before.agents.get(agent.address, {})))
            for agent in self._members
        }
        day.run()
        if waiting := [address for address, process in processes.items() if process.is_alive]:
            raise RunError(f"{', '.join(waiting)} still waited for a message at the end of {day.date}")

        self.tables = add_totals(day.tables(), self._settings)
        accounts = sorted({*before.cash, *day.ledger.balances})
        self.state = State(
            next_day=day.date + timedelta(1),
            agents={address: process.value for address, process in processes.items() if process.value},
            cash={account: before.cash.get(account, 0.0) + day.ledger.balances[account] for account in accounts},
        )
        self.running = not day.is_last

    def __enter__(self) -> MarketModel:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        # Mesa 3.3 counts agents in a class-level table, which would keep every model alive.
        getattr(mesa.Agent, "_ids", {}).pop(self, None)
