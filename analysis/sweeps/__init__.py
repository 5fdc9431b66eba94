"""Many runs over designs, settings and seeds: their workers, statistics and report."""

from .check import check_sweep
from .foresight import FORECAST_ERROR, foresight_study
from .grid import Grid as SweepGrid
from .page import write_sweep_report
from .results import Sweep
from .running import run_sweep
from .tables import sweep_text

__all__ = [
    "FORECAST_ERROR",
    "Sweep",
    "SweepGrid",
    "check_sweep",
    "foresight_study",
    "run_sweep",
    "sweep_text",
    "write_sweep_report",
]
