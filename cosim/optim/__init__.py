"""Sparse linear models and the solvers that solve them."""

from .arrays import Bools, Floats, Ints
from .clearing import Cleared, Clearing
from .dive import Incumbent, dive, relative_gap, restored_bounds, solve_to_gap
from .expression import Expr, Relation, stack
from .model import Columns, Constraint, Model, merge, named_part
from .program import Program
from .session import Session, Solution, Status
from .solvers import SOLVER_NAMES, open_session, solver_version

__all__ = [
    "SOLVER_NAMES",
    "Bools",
    "Cleared",
    "Clearing",
    "Columns",
    "Constraint",
    "Expr",
    "Floats",
    "Incumbent",
    "Ints",
    "Model",
    "Program",
    "Relation",
    "Session",
    "Solution",
    "Status",
    "dive",
    "merge",
    "named_part",
    "open_session",
    "relative_gap",
    "restored_bounds",
    "solve_to_gap",
    "solver_version",
    "stack",
]
