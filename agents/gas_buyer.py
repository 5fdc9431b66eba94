"""The part of a plant that forecasts and buys gas, for one day."""

from __future__ import annotations

from statistics import median

import numpy as np

from cosim.exchange import Day, Process
from cosim.markets import GasDemand
from cosim.optim import Floats

from .base import GAS_OPERATOR, OUTSIDE, Context, Memory
from .forecast import HOURS_A_DAY
from .messages import ForwardNomination, ForwardPrice, GasDelivery, PlantNomination

_LEAST_TELLING_INDEX_PER_MMBTU = 0.01
_NOTHING_MMBTU = 1e-6


class GasBuyer:
    """Knows the day's index, and forecasts its price as a multiple of it. Without a junction it pays the index."""

    def __init__(self, address: str, junction: str | None, context: Context, day: Day, memory: Memory) -> None:
        self._address, self._junction, self._day = address, junction, day
        self._memory_days, self._premiums = context.rules.bidding.memory_days, memory.get("premiums", [])
        self._index_per_mmbtu = context.forecasts.gas_index_per_mmbtu(day.date)
        self.expected_per_mmbtu: float = self._index_per_mmbtu * median(self._premiums or [1.0])

    def buy_forward(self, burn_mmbtu: Floats) -> Process[float]:
        """Buys in the early round, and returns the mean price paid."""
        self._day.send(GAS_OPERATOR, ForwardNomination(GasDemand(self._address, str(self._junction), burn_mmbtu)))
        price = (yield from self._day.receive(self._address, ForwardPrice)).per_mmbtu
        return float(np.average(price, weights=burn_mmbtu if burn_mmbtu.sum() > _NOTHING_MMBTU else None))

    def buy(self, burn_mmbtu: Floats) -> Process[Floats]:
        """Returns the hourly price."""
        if self._junction is None:
            self._day.ledger.pay(self._address, OUTSIDE, "wellhead_gas", burn_mmbtu.sum() * self._index_per_mmbtu)
            return np.full(HOURS_A_DAY, self._index_per_mmbtu)
        self._day.send(GAS_OPERATOR, PlantNomination(GasDemand(self._address, self._junction, burn_mmbtu)))
        return (yield from self._day.receive(self._address, GasDelivery)).price_per_mmbtu

    def learnt(self, price_per_mmbtu: Floats) -> Memory:
        telling = self._index_per_mmbtu >= _LEAST_TELLING_INDEX_PER_MMBTU
        today = [float(price_per_mmbtu.mean()) / self._index_per_mmbtu] if telling else []
        return {"premiums": [*self._premiums, *today][-self._memory_days :]}
