"""Times one side of a comparison in a process of its own."""

import time
from collections.abc import Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from dataclasses import dataclass
from importlib import import_module
from multiprocessing import get_context
from os import environ
from sys import stderr

GAP = 0.01
TIMES_FASTER = 5
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Trial:
    seconds: float
    """Of CPU time, from reading the input to having the result. Imports do not count."""
    cost: float
    gap: float
    """The largest that any solve left unproven."""

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, cost {self.cost:,.0f}, gap {self.gap:.2%}"


def run_trial(side: str, work: str, *arguments: object) -> Trial:
    """Calls the function `work` of the module `side`, which returns the cost and the proven gap."""
    environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", POLARS_MAX_THREADS="1")
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(_timed, side, work, arguments).result()


def _timed(side: str, work: str, arguments: tuple[object, ...]) -> Trial:
    with redirect_stdout(stderr):
        function = getattr(import_module(f"{__package__}.{side}"), work)
        began = time.process_time()
        cost, gap = function(*arguments)
        return Trial(time.process_time() - began, cost, gap)


def require_agreement(work: str, trials: Mapping[str, Trial], gap: float) -> None:
    """Times compare only if each side proved the gap, and their costs lie within it of each other."""
    print(f"{work}: " + "; ".join(f"{side} {trial}" for side, trial in trials.items()), file=stderr, flush=True)
    for side, trial in trials.items():
        if not trial.gap <= gap + _ROUNDING:
            raise RuntimeError(f"{work}: {side} proved a gap of {trial.gap:.3%}, not {gap:.3%}")
    costs = [trial.cost for trial in trials.values()]
    if not max(costs) - min(costs) <= (gap + _ROUNDING) * max(costs):
        raise RuntimeError(f"{work}: the costs differ by more than {gap:.3%}")
