"""Scenarios: their format, the readers of public formats, and the shipped scenarios and designs."""

from .data_sets import DATA_SETS, fetch
from .load import load_scenario
from .notices import notices
from .scenario import Scenario, shipped_designs, shipped_scenarios
from .settings import FORMAT_VERSION, Settings
from .write import write_scenario

__all__ = [
    "DATA_SETS",
    "FORMAT_VERSION",
    "Scenario",
    "Settings",
    "fetch",
    "load_scenario",
    "notices",
    "shipped_designs",
    "shipped_scenarios",
    "write_scenario",
]
