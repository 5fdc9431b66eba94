"""What a strategy of your own needs. See docs/strategies.md."""

from cosim.agents import Offer, Outcome, Strategy, Today, UnitOutcome

__all__ = ["Offer", "Outcome", "Strategy", "Today", "UnitOutcome"]
