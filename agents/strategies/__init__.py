"""How owners shape their units' bids."""

from .guard import blaming
from .interface import Offer, Outcome, Strategy, Today, UnitOutcome
from .kinds import SHIPPED_STRATEGIES, STRATEGIES, strategy_parameters
from .owner import owner_agents

__all__ = [
    "SHIPPED_STRATEGIES",
    "STRATEGIES",
    "Offer",
    "Outcome",
    "Strategy",
    "Today",
    "UnitOutcome",
    "blaming",
    "owner_agents",
    "strategy_parameters",
]
