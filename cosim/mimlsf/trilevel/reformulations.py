"""The two single-level models of Herrala et al.: (11), by strong duality, and (6), by complementarity."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cosim.errors import InputError
from cosim.optim import Expr, Floats, NonconvexModel, Status

from .problem import WeakTrilevel

REFORMULATIONS = ("strong-duality", "complementarity")


@dataclass(frozen=True, eq=False)
class TrilevelResult:
    status: Status
    objective: float
    bound: float
    """No solution of the single-level model costs less."""
    x: Floats
    y: Floats
    z: Floats
    """Like `x` and `y`, empty if nothing was found."""

    @property
    def found(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)


def solve_trilevel(
    problem: WeakTrilevel,
    method: str = "complementarity",
    *,
    solver: str = "scip",
    gap: float = 1e-7,
    time_limit_s: float = np.inf,
    as_printed: bool = False,
) -> TrilevelResult:
    """Unless `as_printed`, the model also says outright that `z` is complementary to its reduced costs.

    Both models imply that through one bilinear row, which a solver meets only slowly and loosely.
    """
    if method not in REFORMULATIONS:
        raise InputError(f"unknown method {method!r} for a trilevel problem: choose from {', '.join(REFORMULATIONS)}")
    if method == "strong-duality" and problem.is_lcp:
        raise InputError("strong-duality needs a quadratic program at the bottom, not q, N and M: use complementarity")
    if not (0 <= gap < np.inf and time_limit_s >= 0):
        raise InputError(f"the gap and the time limit must be at least 0, not {gap:g} and {time_limit_s:g}")
    p, model = problem, NonconvexModel(f"the {method} model")
    x = model.variables("x", p.size("x"), lower=-np.inf)
    y, z = model.variables("y", p.size("y")), model.variables("z", p.size("z"))
    model.minimise(p["c1"] @ x + p["d1"] @ y + p["e1"] @ z)
    model.constrain("top", p["A1"] @ x + p["B1"] @ y + p["C1"] @ z >= p["a1"])

    gamma = model.variables("gamma", p.size("middle"))
    _pair(model, "middle", gamma, p["A2"] @ x + p["B2"] @ y + p["C2"] @ z - p["a2"])
    _pair(model, "reduced cost of y", y, p["d2"] + p["D2"] @ x - p["B2"].T @ gamma)
    middle_cost_of_z = p["e2"] - p["C2"].T @ gamma
    add_bottom = _add_strong_duality if method == "strong-duality" else _add_complementarity
    add_bottom(model, p, x, z, middle_cost_of_z, as_printed)

    solution = model.solve(solver, gap=gap, time_limit_s=time_limit_s)
    values = (part.value(solution.x) if solution.found else np.zeros(0) for part in (x, y, z))
    return TrilevelResult(solution.status, solution.objective, solution.bound, *values)


def _add_strong_duality(
    model: NonconvexModel, p: WeakTrilevel, x: Expr, z: Expr, middle_cost_of_z: Expr, as_printed: bool
) -> None:
    """(11e) to (11i). The multiplier `z_b` stays apart from `z`: equating them would cut off solutions."""
    dual = model.variables("dual", p.size("bottom"))
    z_b, dual_b = model.variables("z_b", z.shape), model.variables("dual_b", dual.shape)
    reduced_cost = _pair(model, "(11g)", z_b, p["e3"] + p["E3"] @ x + p["F"] @ z - p["C3"].T @ dual)
    slack = _pair(model, "(11h)", dual_b, p["A3"] @ x + p["C3"] @ z - p["a3"])

    root = _root(p["F"])
    root_z = model.defined("root of F times z", root @ z)
    slope_in_x = model.defined("slope of the gap in x", p["E3"].T @ z + p["A3"].T @ dual)
    products = model.product("z F z", root_z, root_z).sum() + model.product("x terms", x, slope_in_x).sum()
    # Weak duality keeps the gap from going below zero, so it is always complementary to epsilon.
    model.constrain("(11i)", products + p["e3"] @ z - p["a3"] @ dual <= 0.0)
    if not as_printed:
        model.complementary(z, reduced_cost)
        model.complementary(dual, slack)

    epsilon = model.variables("epsilon")
    epsilon_x, epsilon_root_z = model.product("epsilon x", epsilon, x), model.product("epsilon z", epsilon, root_z)
    gap_by_z = 2.0 * root.T @ epsilon_root_z + p["e3"] * epsilon + p["E3"] @ epsilon_x
    _pair(model, "(11e)", z, middle_cost_of_z - p["C3"].T @ dual_b - p["F"] @ z_b + gap_by_z)
    _pair(model, "(11f)", dual, p["C3"] @ z_b - p["a3"] * epsilon + p["A3"] @ epsilon_x)


def _add_complementarity(
    model: NonconvexModel, p: WeakTrilevel, x: Expr, z: Expr, middle_cost_of_z: Expr, as_printed: bool
) -> None:
    """(6d) to (6h). Any solution of the bottom level can serve as the reference, so by default the chosen one does."""
    q, by_x, matrix = p.complementarity_form()
    duals = model.variables("dual", q.size - z.size)
    chosen = Expr.of_columns(np.concatenate([z.column, duals.column]))
    root = _root(matrix + matrix.T)  # has the null space of M + M', in fewer rows
    delta = model.variables("delta", q.size)
    slack = _pair(model, "(6g)", delta, q + by_x @ x + matrix @ chosen)
    if as_printed:
        reference, beta = model.variables("reference", q.size), model.variables("beta", q.size)
        _pair(model, "(6e)", reference, q + by_x @ x + (matrix + matrix.T) @ reference - matrix.T @ beta)
        _pair(model, "(6f)", beta, q + by_x @ x + matrix @ reference)
        apart = chosen - reference
        x_terms = model.product("x terms", x, model.defined("slope in x", by_x.T @ apart))
        model.constrain("(6h) cost", q @ apart + x_terms.sum() == 0.0)
        model.constrain("(6h) curvature", root @ apart == 0.0)
    else:
        model.complementary(chosen, slack)

    zeta, eta = model.variables("zeta", lower=-np.inf), model.variables("eta", len(root), lower=-np.inf)
    by_solution_set = matrix.T @ delta + q * zeta + by_x @ model.product("zeta x", zeta, x) + root.T @ eta
    _pair(model, "(6d)", chosen, np.eye(q.size, z.size) @ middle_cost_of_z - by_solution_set)


def _pair(model: NonconvexModel, name: str, variables: Expr, value: Expr) -> Expr:
    """`0 <= variables ⊥ value >= 0`. Returns the variables that hold `value`."""
    slack = model.defined(name, value, lower=0.0)
    model.complementary(variables, slack)
    return slack


def _root(matrix: Floats) -> Floats:
    """`R` with `R' R = matrix` and a row for each unit of rank. Unlike eigenvectors, Cholesky keeps it sparse."""
    rest, rows = matrix.copy(), []
    noise = 1e-10 * matrix.diagonal().max()
    while rest[(pivot := rest.diagonal().argmax()), pivot] > noise:
        rows.append(np.where(np.abs(rest[pivot]) > noise, rest[pivot], 0.0) / np.sqrt(rest[pivot, pivot]))
        rest -= np.outer(rows[-1], rows[-1])
    return np.reshape(rows, (len(rows), len(matrix)))
