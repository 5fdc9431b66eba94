"""Operators and participants, with their strategies and forecasts."""

from .assets import GasFiring, GasLoad, GasSupply, Generator, Load, System
from .base import OUTSIDE, Context, MarketAgent, Memory
from .forecast import GAS_INDEX, HOURS_A_DAY, Forecasts, Series, keyed_random
from .generator import STRATEGIES
from .population import populate
from .rules import AnticipationRules, BiddingRules, Design, RunRules, Timetable

__all__ = [
    "GAS_INDEX",
    "HOURS_A_DAY",
    "OUTSIDE",
    "STRATEGIES",
    "AnticipationRules",
    "BiddingRules",
    "Context",
    "Design",
    "Forecasts",
    "GasFiring",
    "GasLoad",
    "GasSupply",
    "Generator",
    "Load",
    "MarketAgent",
    "Memory",
    "RunRules",
    "Series",
    "System",
    "Timetable",
    "keyed_random",
    "populate",
]
