"""Operators and participants, with their strategies and forecasts."""

from .assets import GasFiring, GasLoad, GasSupply, Generator, Load, System
from .forecast import GAS_INDEX, HOURS_A_DAY, Forecasts, Series, keyed_random
from .rules import AnticipationRules, BiddingRules, Design, RunRules, Timetable

__all__ = [
    "GAS_INDEX",
    "HOURS_A_DAY",
    "AnticipationRules",
    "BiddingRules",
    "Design",
    "Forecasts",
    "GasFiring",
    "GasLoad",
    "GasSupply",
    "Generator",
    "Load",
    "RunRules",
    "Series",
    "System",
    "Timetable",
    "keyed_random",
]
