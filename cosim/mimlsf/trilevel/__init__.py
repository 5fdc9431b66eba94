"""Weak trilevel problems, in which the middle level picks among the bottom level's solutions but cannot move them."""

from .problem import WeakTrilevel, read_trilevel
from .reformulations import REFORMULATIONS, TrilevelResult, solve_trilevel

__all__ = ["REFORMULATIONS", "TrilevelResult", "WeakTrilevel", "read_trilevel", "solve_trilevel"]
