"""A leader with sequential followers: mixed-integer multi-level problems (MIMLSF)."""

from .exact import METHOD_NAMES, solve
from .matrix_file import read_problem
from .problem import Problem
from .result import LevelResult, Result
from .trilevel import REFORMULATIONS, TrilevelResult, WeakTrilevel, read_trilevel, solve_trilevel

__all__ = [
    "METHOD_NAMES",
    "REFORMULATIONS",
    "LevelResult",
    "Problem",
    "Result",
    "TrilevelResult",
    "WeakTrilevel",
    "read_problem",
    "read_trilevel",
    "solve",
    "solve_trilevel",
]
