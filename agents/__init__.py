"""Operators and participants, with their strategies and forecasts."""

from .assets import GasFiring, GasLoad, GasSupply, Generator, HeatUnit, Load, PowerLink, ResponsiveLoad, System
from .base import OUTSIDE, Context
from .feeder_assets import DsoBidding, Feeder
from .forecast import ACTUAL, GAS_INDEX, HOURS_A_DAY, Forecasts, Series, keyed_random
from .one_hour import HourOutcome, anticipated_hour, first_hour_outlook, myopic_hour
from .outlook import Outlook
from .population import populate
from .rules import Design, RunRules
from .strategies import (
    SHIPPED_STRATEGIES,
    STRATEGIES,
    Offer,
    Outcome,
    Strategy,
    Today,
    UnitOutcome,
    blaming,
    strategy_parameters,
)
from .strategy_rules import StrategyChoice

__all__ = [
    "ACTUAL",
    "GAS_INDEX",
    "HOURS_A_DAY",
    "OUTSIDE",
    "SHIPPED_STRATEGIES",
    "STRATEGIES",
    "Context",
    "Design",
    "DsoBidding",
    "Feeder",
    "Forecasts",
    "GasFiring",
    "GasLoad",
    "GasSupply",
    "Generator",
    "HeatUnit",
    "HourOutcome",
    "Load",
    "Offer",
    "Outcome",
    "Outlook",
    "PowerLink",
    "ResponsiveLoad",
    "RunRules",
    "Series",
    "Strategy",
    "StrategyChoice",
    "System",
    "Today",
    "UnitOutcome",
    "anticipated_hour",
    "blaming",
    "first_hour_outlook",
    "keyed_random",
    "myopic_hour",
    "populate",
    "strategy_parameters",
]
