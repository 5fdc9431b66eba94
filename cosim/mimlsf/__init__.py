"""A leader with sequential followers: mixed-integer multi-level problems (MIMLSF)."""

from .problem import Problem

__all__ = ["Problem"]
