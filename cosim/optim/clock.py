"""How long this thread has spent in the solvers' own algorithms."""

from collections.abc import Callable
from threading import local
from time import perf_counter
from typing import TypeVar

_Result = TypeVar("_Result")
_spent = local()


def solver_seconds() -> float:
    return getattr(_spent, "seconds", 0.0)


def clocked(solve: Callable[[], _Result]) -> _Result:
    began = perf_counter()
    try:
        return solve()
    finally:
        _spent.seconds = solver_seconds() + perf_counter() - began
