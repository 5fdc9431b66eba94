"""A leader with sequential followers: mixed-integer multi-level problems (MIMLSF)."""

from .exact import METHOD_NAMES, solve
from .matrix_file import read_problem
from .problem import Problem
from .result import LevelResult, Result

__all__ = ["METHOD_NAMES", "LevelResult", "Problem", "Result", "read_problem", "solve"]
