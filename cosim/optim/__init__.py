"""Sparse linear models and the solvers that solve them."""

from .arrays import Bools, Floats, Ints
from .clearing import Cleared, Clearing
from .cones import *
from .dive import Incumbent, dive, relative_gap, restored_bounds, solve_to_gap
from .expression import Expr, Relation, stack
from .model import Columns, Constraint, Model, merge, named_part
from .nonconvex import *
from .program import Program
from .session import Session, Solution, Status
from .solvers import SOLVER_NAMES, open_condensed, open_session, solver_version
