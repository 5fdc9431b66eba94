"""Measures of market power, and the study of misstated bids."""

from .measures import MarketPower, measure_market_power
from .misstating import Misstating, misstating_study
from .pages import write_market_power
from .variants import VariantRunner, deviation_study

__all__ = [
    "MarketPower",
    "Misstating",
    "VariantRunner",
    "deviation_study",
    "measure_market_power",
    "misstating_study",
    "write_market_power",
]
