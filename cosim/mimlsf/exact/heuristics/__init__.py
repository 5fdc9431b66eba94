"""Good decisions, found quickly. Nothing that a heuristic rules out enters a bound."""

from .local_search import LocalSearch
from .repair import Start, find_start

__all__ = ["LocalSearch", "Start", "find_start"]
