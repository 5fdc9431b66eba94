"""What every exact method returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from cosim.optim import Expr, Floats, Status, relative_gap


@dataclass(frozen=True, eq=False)
class LevelResult:
    """One follower's solution. Duals are unscaled: the cost of one more unit on a right-hand side."""

    name: str
    primal: dict[str, Floats]
    dual: dict[str, Floats]
    cost: float
    duality_gap: float
    """The distance between the primal and the dual objective, as a share of the first (or of 1, if that is more)."""


class Progress(NamedTuple):
    seconds: float
    objective: float
    bound: float


@dataclass(frozen=True, eq=False)
class SingleLevelSolution:
    """The γ-weighted model's own answer, before the followers were cleared again."""

    objective: float
    levels: tuple[LevelResult, ...]
    values: Floats


@dataclass(frozen=True, eq=False)
class Result:
    method: str
    status: Status
    """`optimal`, `feasible`, `infeasible`, `unbounded`, or `stopped` if there is neither a solution nor a proof."""
    objective: float
    """The leader's cost after clearing the followers in order at `z`. Infinite without a solution."""
    bound: float
    """No solution is cheaper, provided that `bound_conditions` hold."""
    bound_conditions: tuple[str, ...] = ()
    z: Floats = field(default_factory=lambda: np.zeros(0))
    """The leader's binary variables, in the order in which they were declared."""
    levels: tuple[LevelResult, ...] = ()
    history: tuple[Progress, ...] = ()
    warnings: tuple[str, ...] = ()
    seconds: float = 0.0
    case: str | None = None
    """`benders` only: I, II or III."""
    single_level: SingleLevelSolution | None = None
    single_level_bound: float | None = None
    """The γ-weighted model's own bound, even where its weights are too small to be trusted."""
    values: Floats = field(default_factory=lambda: np.zeros(0))
    """Of all variables and prices. Read them with `value`."""

    @property
    def found(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)

    @property
    def gap(self) -> float:
        """The share of the objective that the bound leaves open. Infinite without a solution."""
        return relative_gap(self.objective, self.bound) if self.found else np.inf

    def value(self, expression: Expr) -> Floats:
        """The value of any expression in the problem's variables and prices."""
        if not self.found:
            raise ValueError(f"there is no solution to read: the status is '{self.status}'")
        return expression.value(self.values)
