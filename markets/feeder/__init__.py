"""A distribution feeder: its cone model, its AC power flow, and its plans as a price-taker or a price-maker."""

from .day_program import compete, following_plan, price_taking_plan
from .decomposition import strategic_plan
from .hour_market import HourMarket, hour_markets
from .network import (
    AllowanceTrade,
    FeederDay,
    FeederGenerator,
    FeederNetwork,
    FeederNode,
    FeederStore,
    HourlyAllowances,
)
from .plan import FeederPlan, checked_plan
from .power_flow import FEEDER_TOLERANCE_MW, ac_power_flow

__all__ = [
    "FEEDER_TOLERANCE_MW",
    "AllowanceTrade",
    "FeederDay",
    "FeederGenerator",
    "FeederNetwork",
    "FeederNode",
    "FeederPlan",
    "FeederStore",
    "HourMarket",
    "HourlyAllowances",
    "ac_power_flow",
    "checked_plan",
    "compete",
    "following_plan",
    "hour_markets",
    "price_taking_plan",
    "strategic_plan",
]
