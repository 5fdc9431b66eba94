"""The methods that solve a problem to a proven optimum."""

from .methods import METHOD_NAMES, solve

__all__ = ["METHOD_NAMES", "solve"]
