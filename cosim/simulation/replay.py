"""Runs a stored day again from the checkpoint before it, for a listener. Nothing is written."""

from __future__ import annotations

from datetime import date

from cosim.errors import InputError
from cosim.exchange import Listener, Table

from .model import MarketModel
from .results import INPUTS, Run
from .runner import stored_inputs
from .store import Store


def replay(run: Run, day: date, listener: Listener, *, run_strategies: bool) -> dict[str, Table]:
    """The day's tables. The folder may be somebody else's, so its Python files run only with `run_strategies`."""
    dates = run.dates
    if day not in dates:
        known = f"Its days are {dates[0]} to {dates[-1]}" if dates else "It has finished none"
        raise InputError(f"{run.folder}: has no day {day}. {known}")
    case, design = stored_inputs(run.folder / INPUTS, run.manifest)
    if case.plugins and not run_strategies:
        raise InputError(
            f"{run.folder / INPUTS}: replaying a day would run the Python code in {', '.join(case.plugins)}. "
            "If you trust it, add --run-strategies (in Python, run_strategies=True)"
        )
    with MarketModel(case, design, Store(run.folder, dates[0]).state_before(day), listener) as model:
        model.step()
        return model.tables
