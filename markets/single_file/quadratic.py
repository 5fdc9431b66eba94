"""A linear program plus squares of some of its variables, solved by the simplex method alone.

Interior point methods stall on large grids, whose reactances span five orders of magnitude.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from cosim.optim import Expr, Floats, Session, Solution, Status

_CHORDS = 8
_SHRINK = 4
_FINEST_PRICE_STEP = 1e-6
_NARROWEST_CHORD = 1e-6
_MOST_ROUNDS = 500


def minimise_with_squares(session: Session, start: Solution, squared: Expr, weights: Floats) -> Solution:
    """Adds `weights × squared²` for bounded variables, given the optimum without them.

    Each square is replaced by chords on both sides of its last value. Their slopes differ by one price step, which
    shrinks whenever no variable goes as far as they reach. The bound comes from the tangents at the end.
    """
    count, columns, own = weights.size, squared.column, np.arange(session.cost.size)
    linear, offset = session.cost.copy(), start.objective - session.cost @ start.x
    chords = session.add_columns(*np.zeros((3, 2 * count * _CHORDS))).reshape(2, count, _CHORDS)
    rise, fall = (Expr.of_columns(side).sum(axis=1) for side in chords)
    centre = start.x[columns]
    anchors = session.add_rows((squared - rise + fall).matrix(session.cost.size), centre, centre)
    step = float((2 * weights * (session.upper - session.lower)[columns]).max()) / _CHORDS
    for _ in range(_MOST_ROUNDS):
        width = np.maximum(step / (2 * weights), _NARROWEST_CHORD)
        slopes = (weights * width)[:, None] * (2 * np.arange(_CHORDS) + 1)
        session.set_costs(columns, linear[columns] + 2 * weights * centre)
        session.set_costs(chords.ravel(), np.tile(slopes.ravel(), 2))
        session.set_bounds(chords.ravel(), 0.0, np.tile(np.repeat(width, _CHORDS), 2))
        session.set_row_bounds(anchors, centre, centre)
        optimum = session.optimum()
        is_within_reach = (np.abs(optimum.x[columns] - centre) < (_CHORDS - 0.5) * width).all()
        centre = optimum.x[columns]
        if is_within_reach and step <= _FINEST_PRICE_STEP:
            break
        step /= _SHRINK if is_within_reach else 1
    else:
        raise session.failure(Status.STOPPED)

    session.set_costs(columns, linear[columns] + 2 * weights * centre)
    session.set_row_bounds(anchors, -np.inf, np.inf)
    squares = float(weights @ centre**2)
    cost = float(offset + linear @ optimum.x[own] + squares)
    return replace(optimum, objective=cost, bound=min(session.optimum().objective - squares, cost))
