"""The result of clearing one file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from cosim.optim import Floats, Session, Solution, Status


@dataclass(frozen=True)
class Clearance:
    status: Literal["optimal", "feasible", "infeasible"]
    """`optimal` when the bound proves the gap asked for, and `feasible` when time ran out first."""
    cost: float | None = None
    bound: float | None = None
    prices: dict[str, list[float]] = field(default_factory=dict, repr=False)
    """By bus or junction, for each period."""
    output: dict[str, list[float]] = field(default_factory=dict, repr=False)
    """By unit or supply, for each period."""
    notes: tuple[str, ...] = ()
    """What the file holds that the result leaves out, and what was assumed."""


def by_name(names: Sequence[str], values: Floats) -> dict[str, list[float]]:
    return dict(zip(names, (values + 0.0).tolist(), strict=True))  # adding zero turns −0 into 0


def optimum_if_feasible(session: Session) -> Solution | None:
    solution = session.solve_lp()
    if solution.status is Status.INFEASIBLE:
        return None
    return solution if solution.found else session.optimum(afresh=True)


def marginal_duals(session: Session, optimum: Solution, trace: Floats) -> Floats:
    """The prices of one more unit. Where nothing more can be served, those of the optimum itself."""
    session.set_row_bounds(np.arange(trace.size), session.row_lower + trace, session.row_upper + trace)
    raised = session.solve_lp()
    return (raised if raised.found else optimum).duals
