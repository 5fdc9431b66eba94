"""Operators and participants, with their strategies and forecasts."""

from .assets import GasFiring, GasLoad, GasSupply, Generator, HeatUnit, Load, PowerLink, ResponsiveLoad, System
from .base import OUTSIDE, Context, MarketAgent, Memory
from .dso import *
from .feeder_assets import *
from .forecast import ACTUAL, GAS_INDEX, HOURS_A_DAY, Forecasts, Series, keyed_random
from .one_hour import HourOutcome, anticipated_hour, first_hour_outlook, myopic_hour
from .outlook import Outlook
from .population import populate
from .rules import AnticipationRules, BiddingRules, Design, RunRules, Timetable
from .strategies import *
from .strategy_rules import *
