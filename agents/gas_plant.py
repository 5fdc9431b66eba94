"""Gas-fired plants, which bid for power before they know what their fuel and allowances will cost."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from statistics import median

import mesa
import numpy as np

from cosim.exchange import Day, Process
from cosim.markets import OUTPUT_TOLERANCE_MW, VALIDITY_TOLERANCE_PER_MWH, BlockCosts, GasDemand, SupplyBid, column
from cosim.optim import Floats

from .assets import GasFiring, Generator
from .base import GAS_OPERATOR, ISO, OUTSIDE, Context, Memory
from .conditional_offers import ConditionalOffer
from .forecast import HOURS_A_DAY
from .generator import GeneratorAgent
from .messages import Award, CostClaim, FuelTerms, GasDelivery, GeneratorBid, PlantNomination

_LEAST_TELLING_INDEX_PER_MMBTU = 0.01


class GasPlant(GeneratorAgent):
    """Knows the day's gas index, and forecasts its local price as a multiple of it."""

    def __init__(self, model: mesa.Model, context: Context, asset: Generator, firing: GasFiring) -> None:
        super().__init__(model, context, asset)
        self._firing = firing
        heat_rate = column(firing.heat_rate_mmbtu_per_mwh)
        intensity = np.full_like(heat_rate, asset.intensity_t_per_mwh)
        self._costs = BlockCosts(heat_rate, intensity, column(asset.cost_per_mwh))

    def live(self, day: Day, memory: Memory) -> Process[Memory]:
        index_per_mmbtu, premiums = self.context.forecasts.gas_index_per_mmbtu(day.date), memory.get("premiums", [])
        bid = self._submit(day, memory, index_per_mmbtu * median(premiums or [1.0]))
        self.offer_allowances(day)

        award = yield from day.receive(self.address, Award)
        bid = replace(bid, offer_per_mwh=award.offer_per_mwh)
        burn_mmbtu = self._costs.heat_rate_mmbtu_per_mwh[:, 0] @ bid.unit.block_output_mw(award.output_mw)
        burn_mmbtu += self._firing.no_load_mmbtu_per_h * award.on
        gas_per_mmbtu = yield from self._buy_gas(day, burn_mmbtu, index_per_mmbtu)
        carbon_per_t = yield from self.account_for(day, float(award.output_mw.sum()))

        carbon_cost = self.asset.intensity_t_per_mwh * award.output_mw * carbon_per_t
        cost = self.pay_running_costs(day, bid, award) + burn_mmbtu * gas_per_mmbtu + carbon_cost
        day.send(ISO, CostClaim(bid.unit.name, cost))
        self._record(day, bid, award.output_mw, burn_mmbtu, gas_per_mmbtu, carbon_per_t)
        if index_per_mmbtu >= _LEAST_TELLING_INDEX_PER_MMBTU:
            premiums = [*premiums, float(gas_per_mmbtu.mean()) / index_per_mmbtu]
        recent = premiums[-self.context.rules.bidding.memory_days :]
        return {**self.remember(bid, award, carbon_per_t), "premiums": recent}

    def _submit(self, day: Day, memory: Memory, gas_per_mmbtu: float) -> SupplyBid:
        firing, carbon_per_t = self._firing, self.expected_carbon_per_t(memory)
        cost_per_mwh = self._costs.per_mwh(np.array(gas_per_mmbtu), np.array(carbon_per_t))[:, 0]
        no_load_cost_per_h = self.asset.no_load_cost_per_h + firing.no_load_mmbtu_per_h * gas_per_mmbtu
        bid = self.bid(day, memory, cost_per_mwh, no_load_cost_per_h)
        terms = FuelTerms(
            firing.junction, self._costs, firing.no_load_mmbtu_per_h, firing.risk_factor, gas_per_mmbtu, carbon_per_t
        )
        day.send(ISO, GeneratorBid(bid, replace(terms, offers=self._conditional_offers(bid, terms))))
        return bid

    def _conditional_offers(self, bid: SupplyBid, terms: FuelTerms) -> tuple[ConditionalOffer, ...]:
        """The plain offer, and a dearer one for each range of gas prices above the expected one."""
        expected, multiples = terms.expected_gas_per_mmbtu, self.context.rules.bidding.gas_price_multiples
        if not multiples or expected <= 0:
            return ()
        offers = [ConditionalOffer(bid.offer_per_mwh, terms.risk_factor)]
        for low, high in pairwise(expected * np.array([1.0, *multiples])):
            cost_per_mwh = self._costs.per_mwh(np.array(high), np.array(terms.expected_carbon_per_t))[:, 0]
            offers.append(ConditionalOffer(self.offer_per_mwh(cost_per_mwh), terms.risk_factor, low, high))
        return tuple(offers)

    def _buy_gas(self, day: Day, burn_mmbtu: Floats, index_per_mmbtu: float) -> Process[Floats]:
        if self._firing.junction is None:
            day.ledger.pay(self.address, OUTSIDE, "wellhead_gas", burn_mmbtu.sum() * index_per_mmbtu)
            return np.full(HOURS_A_DAY, index_per_mmbtu)
        day.send(GAS_OPERATOR, PlantNomination(GasDemand(self.asset.unit.name, self._firing.junction, burn_mmbtu)))
        return (yield from day.receive(self.address, GasDelivery)).price_per_mmbtu

    def _record(
        self,
        day: Day,
        bid: SupplyBid,
        output_mw: Floats,
        burn_mmbtu: Floats,
        gas_per_mmbtu: Floats,
        carbon_per_t: float,
    ) -> None:
        block = bid.unit.marginal_block(output_mw)
        cost_per_mwh = self._costs.per_mwh(gas_per_mmbtu, np.array(carbon_per_t))[block, np.arange(HOURS_A_DAY)]
        uncovered_per_mwh = cost_per_mwh - self._firing.risk_factor * bid.offer_per_mwh[block]
        invalid = (output_mw > OUTPUT_TOLERANCE_MW) & (uncovered_per_mwh > VALIDITY_TOLERANCE_PER_MWH)
        day.journal.add_hourly(
            "gas_plants",
            "unit",
            [bid.unit.name],
            gas_mmbtu=burn_mmbtu,
            gas_price_per_mmbtu=gas_per_mmbtu,
            offer_per_mwh=bid.offer_per_mwh[block],
            cost_per_mwh=cost_per_mwh,
            invalid=invalid,
            invalid_bid_loss=np.where(invalid, uncovered_per_mwh * output_mw, 0.0),
        )
