"""The solvers by name."""

from importlib.metadata import version

from cosim.errors import InputError

from .highs import HighsSession
from .program import Program
from .session import Session

_PACKAGES = {"highs": "highspy"}
SOLVER_NAMES = tuple(_PACKAGES)


def open_session(program: Program, solver: str = "highs", name: str = "the model") -> Session:
    """`name` stands for the program in error messages."""
    _require_known(solver)
    return HighsSession(program, name)


def solver_version(solver: str) -> str:
    _require_known(solver)
    return version(_PACKAGES[solver])


def _require_known(solver: str) -> None:
    if solver not in _PACKAGES:
        raise InputError(f"unknown solver {solver!r}: choose from {', '.join(SOLVER_NAMES)}")
