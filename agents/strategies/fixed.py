"""Strategies that follow one rule every day."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from .interface import Offer, Strategy, Today

MarkUpShare = Annotated[float, Field(ge=-1, le=1e6)]


class CostBased(Strategy):
    """Offers its forecast cost plus its margin."""


@dataclass
class MarkUp(Strategy):
    """Raises or lowers its cost-based offers by a share and an amount."""

    mark_up: MarkUpShare = 0.2
    adder_per_mwh: Annotated[float, Field(ge=-1e6, le=1e6)] = 0.0

    def offer(self, offer: Offer, today: Today) -> Offer:
        return offer.priced(offer.marked_up(self.mark_up).price_per_mwh + self.adder_per_mwh)


@dataclass
class Withholding(Strategy):
    """Keeps a share of its capacity off the market, always or when power is likely to be dear."""

    share: Annotated[float, Field(ge=0, le=1)] = 0.2
    above_price_per_mwh: float | None = None

    def __post_init__(self) -> None:
        self.wants_indication = self.above_price_per_mwh is not None

    def offer(self, offer: Offer, today: Today) -> Offer:
        withholds = np.full(offer.available_mw.shape, self.above_price_per_mwh is None)
        if self.above_price_per_mwh is not None and offer.market == "power":
            withholds = today.likely_price_per_mwh[offer.node] > self.above_price_per_mwh
        return offer.limited(offer.available_mw * (1 - self.share * withholds))
