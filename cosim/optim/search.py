"""Mixed-integer solutions within a proven gap: a dive first, and the solver's search as the fallback."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from .arrays import Floats
from .dive import dive
from .session import Session


@dataclass(frozen=True, eq=False)
class Incumbent:
    x: Floats
    objective: float
    bound: float


def relative_gap(objective: float, bound: float) -> float:
    """The share of the objective that the bound leaves open. Objectives below 1 count as 1."""
    return max(objective - bound, 0.0) / max(abs(objective), 1.0)


def solve_to_gap(session: Session, gap: float, *, search: bool = True) -> Incumbent:
    """A solution proven within the relative `gap`: by the LP bound if a dive gets that close, else by search.

    Without `search`, whatever the dive finds stands, with the LP's bound.
    """
    with _without_duals(session):
        relaxation = session.optimum(afresh=True)
        best = dive(session, relaxation, allowance=gap * abs(relaxation.objective) / 2)
    if best.found and (not search or relative_gap(best.objective, relaxation.objective) <= gap):
        return Incumbent(best.x, best.objective, relaxation.objective)
    searched = session.solve_milp(gap, start=best.x if best.found else None)
    if not searched.found:
        raise session.failure(searched.status)
    return Incumbent(searched.x, searched.objective, max(searched.bound, relaxation.objective))


@contextmanager
def _without_duals(session: Session) -> Iterator[None]:
    needed, session.needs_duals = session.needs_duals, False
    try:
        yield
    finally:
        session.needs_duals = needed
