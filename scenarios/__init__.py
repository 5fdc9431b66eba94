"""Scenarios: their format, the readers of public formats, and the shipped scenarios and designs."""

from .data_sets import DATA_SETS, fetch
from .dso_cases import *
from .formats import spreadsheet_text
from .importers import *
from .load import load_scenario
from .nordic import *
from .notices import notices
from .scenario import Scenario, shipped_designs, shipped_scenarios
from .settings import FORMAT_VERSION, Settings
from .write import write_scenario
