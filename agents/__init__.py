"""Operators and participants, with their strategies and forecasts."""

from .assets import GasFiring, GasLoad, GasSupply, Generator, HeatUnit, Load, PowerLink, System
from .base import OUTSIDE, Context, MarketAgent, Memory
from .forecast import GAS_INDEX, HOURS_A_DAY, Forecasts, Series, keyed_random
from .generator import STRATEGIES
from .one_hour import HourOutcome, anticipated_hour, first_hour_outlook, myopic_hour
from .outlook import Outlook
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
    "HeatUnit",
    "HourOutcome",
    "Load",
    "MarketAgent",
    "Memory",
    "Outlook",
    "PowerLink",
    "RunRules",
    "Series",
    "System",
    "Timetable",
    "anticipated_hour",
    "first_hour_outlook",
    "keyed_random",
    "myopic_hour",
    "populate",
]
