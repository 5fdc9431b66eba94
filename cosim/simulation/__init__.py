"""Runs a scenario day by day, and stores and opens its results."""

from .files import write_whole
from .folders import prepare_comparison, prepare_run
from .model import MarketModel
from .results import INPUTS, Comparison, Run, damaged_files, open_results
from .state import State
from .workers import continue_runs

__all__ = [
    "INPUTS",
    "Comparison",
    "MarketModel",
    "Run",
    "State",
    "continue_runs",
    "damaged_files",
    "open_results",
    "prepare_comparison",
    "prepare_run",
    "write_whole",
]
