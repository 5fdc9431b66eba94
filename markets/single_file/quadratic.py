"""A linear program plus squares of some of its variables."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from cosim.optim import ConvexProgram, Expr, Floats, Program, Session, Solution, Status, relative_gap

_TOLERANCE = 1e-10
_MOST_ROUNDS = 200
_NEGLIGIBLE_COST = 2e-7


def minimise_with_squares(program: Program, session: Session, squared: Expr, weights: Floats) -> Solution:
    """`session` holds the program, which has an optimum. It takes over where the interior point method stalls."""
    optimum = ConvexProgram(program, squares=[squared * np.sqrt(weights)]).solve(tolerance=_TOLERANCE)
    return optimum if optimum.status is Status.OPTIMAL else by_tangents(session, squared, weights)


def by_tangents(session: Session, squared: Expr, weights: Floats) -> Solution:
    """Adds a tangent under each square that the last solution underrates, until none is."""
    count = weights.size
    stand_ins = session.add_columns(np.ones(count), np.zeros(count), np.full(count, np.inf))
    for _ in range(_MOST_ROUNDS):
        relaxed = session.optimum()
        values = squared.value(relaxed.x)
        missed = weights * values**2 - relaxed.x[stand_ins]
        cut = np.flatnonzero(missed > _NEGLIGIBLE_COST)
        if not cut.size:
            break
        tangents = Expr.of_columns(stand_ins[cut]) - squared[cut] * (2 * weights * values)[cut]
        rows = sparse.csr_array(tangents.matrix(session.cost.size))
        session.add_rows(rows, -(weights * values**2)[cut], np.full(cut.size, np.inf))
    cost = relaxed.objective + float(missed.sum())
    if relative_gap(cost, relaxed.objective) > 1e-6:
        raise session.failure(Status.STOPPED)
    return replace(relaxed, objective=cost, bound=min(relaxed.objective, cost))
