"""The commands, as functions."""

from cosim.analysis import Verdict
from cosim.simulation import Comparison, Run

from .imports import clear, import_scenario
from .runs import catalogue, check, compare, fetch, init, open_results, report, run, verify
from .sweeps import Sweep, explain, export, sweep

__all__ = [
    "Comparison",
    "Run",
    "Sweep",
    "Verdict",
    "catalogue",
    "check",
    "clear",
    "compare",
    "explain",
    "export",
    "fetch",
    "import_scenario",
    "init",
    "open_results",
    "report",
    "run",
    "sweep",
    "verify",
]
