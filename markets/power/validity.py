"""A gas plant's costs, and the rule that says whether its bid covers them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar

from cosim.optim import Expr, Floats

VALIDITY_TOLERANCE_PER_MWH = 0.01

_Price = TypeVar("_Price", Floats, Expr)


@dataclass(frozen=True, eq=False)
class BlockCosts:
    """Each array is a column with a row for each block, so that it broadcasts over the hours."""

    heat_rate_mmbtu_per_mwh: Floats
    intensity_t_per_mwh: Floats
    other_cost_per_mwh: Floats

    def per_mwh(self, gas_per_mmbtu: _Price, carbon_per_t: _Price) -> _Price:
        fuel, allowances = gas_per_mmbtu * self.heat_rate_mmbtu_per_mwh, carbon_per_t * self.intensity_t_per_mwh
        return fuel + allowances + self.other_cost_per_mwh

    def excess_per_mwh(self, risked_offer_per_mwh: Floats, gas_per_mmbtu: _Price, carbon_per_t: _Price) -> _Price:
        """`cost − α × offer − tolerance`. A bid is invalid where this is positive for its marginal block."""
        return self.per_mwh(gas_per_mmbtu, carbon_per_t) - (risked_offer_per_mwh + VALIDITY_TOLERANCE_PER_MWH)
