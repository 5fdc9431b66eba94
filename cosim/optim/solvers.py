"""The solvers by name."""

from contextlib import suppress
from functools import partial
from importlib.metadata import version
from importlib.util import find_spec

from cosim.errors import InputError

from .condensed import CondensedSession
from .highs import HighsSession
from .program import Program
from .session import Session

_PACKAGES = {"highs": "highspy", "gurobi": "gurobipy"}
SOLVER_NAMES = tuple(_PACKAGES)
_FEWEST_WORTH_CONDENSING = 1200


def open_session(program: Program, solver: str = "highs", name: str = "the model") -> Session:
    """`name` stands for the program in error messages."""
    _require_available(solver)
    if solver == "gurobi":
        from .gurobi import GurobiSession

        return GurobiSession(program, name)
    return HighsSession(program, name)


def open_condensed(program: Program, solver: str = "highs", name: str = "the model") -> Session:
    """For a search that changes only bounds and costs of other variables, and rows of its own."""
    if program.dependent.size >= _FEWEST_WORTH_CONDENSING:
        with suppress(RuntimeError):  # negative reactances can make the equations singular
            session = CondensedSession(program, name, partial(open_session, solver=solver, name=name))
            if session.is_worthwhile():
                return session
    return open_session(program, solver, name)


def solver_version(solver: str) -> str:
    _require_available(solver)
    return version(_PACKAGES[solver])


def _require_available(solver: str) -> None:
    if solver not in _PACKAGES:
        raise InputError(f"unknown solver {solver!r}: choose from {', '.join(SOLVER_NAMES)}")
    if find_spec(_PACKAGES[solver]) is None:
        raise InputError(f"the solver {solver} is not installed: run pip install {_PACKAGES[solver]}")
