"""What a strategy of your own needs, and the measures of what strategies do to a market."""

from cosim.agents import Offer, Outcome, Strategy, Today, UnitOutcome
from cosim.analysis import MarketPower, measure_market_power

__all__ = ["MarketPower", "Offer", "Outcome", "Strategy", "Today", "UnitOutcome", "measure_market_power"]
