"""The single-level model of Xia et al., Theorem 2.1, with each level's duals divided by its weight."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from cosim.optim import Floats, Ints, Program, Solution, Status, open_session

from ..result import Result, SingleLevelSolution
from .confirm import OutOfTimeError
from .matrices import Matrix, Rows, at_least, equal, joined, picking, placed, program_of, stacked
from .search import Search
from .standard import StandardForm

DEFAULT_DUAL_BOUND = 1e4
_DUALITY_SLACK = 1e-6
"""Without it the model has no interior, and solvers call it infeasible for a rounding error."""
_PRECISION = 1e-7
"""The solvers' feasibility tolerance. A level whose weight is a smaller share of the first is not held to optimality."""


def weights(gamma: float, levels: int) -> Floats:
    """γ, γ(1−γ), γ(1−γ)², ..., and (1−γ)^(n−1) for the last level."""
    order = np.arange(levels)
    return np.asarray((1 - gamma) ** order * np.where(order < levels - 1, gamma, 1.0))


class SingleLevelModel:
    """Primal rows, dual rows, one weighted strong-duality row, and McCormick rows for each product y z."""

    def __init__(self, form: StandardForm, gamma: float, dual_bound: float) -> None:
        self._form, self._cap = form, dual_bound
        self.weights = weights(gamma, len(form.levels))
        self._y = form.y_columns(form.levels)
        self._first_product = form.width + sum(y.size for y in self._y)
        self._product_y, self._product_z, self._product_weight = self._products()
        self._width = width = self._first_product + self._product_y.size

        lower = joined([form.lower, *(level.y_lower for level in form.levels), np.full(self._product_y.size, -np.inf)])
        upper = joined([form.upper, np.full(width - form.width, np.inf)])
        lower[self._product_y], upper[self._product_y] = np.maximum(lower[self._product_y], -dual_bound), dual_bound
        prices = [form.price_rows(level, y, width) for level, y in zip(form.levels, self._y, strict=True)]
        duals = [self._dual_feasibility(index) for index in range(len(form.levels))]
        rows = stacked([form.rows, *prices, *duals, self._strong_duality(), *self._mccormick(lower)], width)
        cost = joined([form.cost, np.zeros(width - form.width)])
        self.program: Program = program_of(cost, lower, upper, rows, offset=form.offset, integers=form.z)

    def solution(self, found: Solution) -> SingleLevelSolution:
        values = found.x[: self._form.width]
        levels = (level.result(values, found.x[y]) for level, y in zip(self._form.levels, self._y, strict=True))
        return SingleLevelSolution(found.objective, tuple(levels), values)

    def capped_rows(self, x: Floats) -> list[str]:
        """The rows whose duals are at the cap."""
        capped = np.zeros(self._width, bool)
        capped[self._product_y] = np.abs(x[self._product_y]) >= self._cap * (1 - 1e-6)
        return [
            level.row_name(row)
            for level, y in zip(self._form.levels, self._y, strict=True)
            for row in level.source[capped[y]]
        ]

    def _products(self) -> tuple[Ints, Ints, Floats]:
        """The columns of the two factors of each term of `y D z`, and its weighted coefficient."""
        form = self._form
        blocks = [level.d[:, form.z] * weight for level, weight in zip(form.levels, self.weights, strict=True)]
        terms = sparse.coo_array(sparse.vstack([Matrix((0, form.z.size)), *blocks]))
        return form.width + terms.row.astype(np.int64), form.z[terms.col], terms.data

    def _dual_feasibility(self, index: int) -> Rows:
        """(3h): `y_i A_i + Σ_k (γ_k / γ_i) y_k B_ki = c_i` over the later levels k."""
        levels, width = self._form.levels, self._width
        level = levels[index]
        matrix = placed(Matrix(level.a.T), self._y[index], width)
        for later in range(index + 1, len(levels)):
            share = self.weights[later] / self.weights[index]
            matrix = matrix + placed(Matrix(levels[later].d[:, level.program.columns].T), self._y[later], width) * share
        return equal(matrix, level.program.cost)

    def _strong_duality(self) -> Rows:
        """(3j): `Σ γ_i (y_i b_i − y_i D_i z − c_i x_i) >= 0`."""
        form, row = self._form, np.zeros(self._width)
        constants = np.zeros(form.width)
        fixed = form.leader.columns[~form.leader.integer & (form.leader.lower == form.leader.upper)]
        constants[fixed] = form.lower[fixed]
        for level, y, weight in zip(form.levels, self._y, self.weights, strict=True):
            row[y] = weight * (level.b - level.d @ constants)
            row[level.program.columns] = -weight * level.program.cost
        row[self._first_product :] = -self._product_weight
        # The scale keeps the smallest weights above the size at which solvers drop a coefficient.
        scale = min(1 / np.sqrt(self.weights.min(initial=1.0)), 1e4) / max(np.abs(row).max(initial=0.0) / 1e3, 1.0)
        return at_least(Matrix(row[None, :] * scale), np.array([-_DUALITY_SLACK * scale]))

    def _mccormick(self, lower: Floats) -> list[Rows]:
        """(3k). Strong duality pushes each product one way, so two of the four inequalities are enough."""
        y, z, width = self._product_y, self._product_z, self._width
        side = np.sign(self._product_weight)
        near, far = np.where(side > 0, lower[y], self._cap), np.where(side > 0, self._cap, lower[y])
        product = picking(self._first_product + np.arange(y.size), width, side)
        return [
            at_least(product - picking(z, width, side * near), np.zeros(y.size)),
            at_least(product - picking(y, width, side) - picking(z, width, side * far), -side * far),
        ]


def single_level(search: Search) -> Result:
    """A decision whose true cost is above the model's is struck out, and the model is solved again."""
    form, settings = search.form, search.settings
    cap = settings.dual_bound or DEFAULT_DUAL_BOUND
    model = SingleLevelModel(form, settings.gamma, cap)
    session = open_session(model.program, settings.solver, "the single-level model")
    bound, answer = -np.inf, None
    try:
        while bound < search.cutoff and not search.out_of_time():
            # The margin leaves time to confirm what the solver holds when it is stopped.
            found = session.solve_milp(settings.gap / 2, time_limit_s=0.97 * search.seconds_left)
            bound = max(bound, np.inf if found.status is Status.INFEASIBLE else found.bound)
            if not found.found:
                if found.status in (Status.UNBOUNDED, Status.FAILED):
                    search.warnings.append(f"the solver's status for the single-level model is '{found.status}'")
                break
            z, before = found.x[form.z].round(), search.objective
            if search.confirm(z) < before or answer is None:
                answer = found
            if found.status is Status.FEASIBLE:
                break
            flips = Matrix(placed(Matrix((1 - 2 * z)[None, :]), form.z, session.cost.size))
            session.add_rows(flips, np.array([1 - z.sum()]), np.array([np.inf]))
    except OutOfTimeError:
        pass
    return _labelled(search, model, cap, bound, answer)


def _labelled(search: Search, model: SingleLevelModel, cap: float, bound: float, answer: Solution | None) -> Result:
    """The model's bound counts only if its weights can be resolved and nothing that we confirmed contradicts it."""
    gamma, levels = search.settings.gamma, search.form.levels
    faint = [level.name for level, w in zip(levels, model.weights, strict=True) if w < _PRECISION * model.weights[0]]
    if faint:
        search.warnings.append(
            f"with γ = {gamma:g} the weight of {' and '.join(faint)} falls to {model.weights.min():.0e}, below the "
            "solver's precision, so the model's bound proves nothing: use the method benders, or a smaller γ"
        )
    capped = [] if answer is None else model.capped_rows(answer.x)
    if capped:
        search.warnings.append(
            f"the dual bound of {cap:g} is active on {', '.join(capped[:5])}"
            f"{f' and {len(capped) - 5} more rows' if len(capped) > 5 else ''}: the optimum may have been cut off"
        )
    if search.best is None and bound == np.inf:
        search.warnings.append(f"the model is infeasible, which a dual bound of {cap:g} or a finite γ can also cause")
    search.prove(search.relaxation_bound())
    conditions: tuple[str, ...] = ()
    if not faint and bound > search.bound and search.bound < search.cutoff:
        search.prove(bound)
        conditions = (f"no dual beyond {cap:g} is needed",)
        if len(levels) > 1:
            conditions += (f"γ = {gamma:g} is near enough to 1, and a follower's ties do not matter to later ones",)
    return replace(
        search.result("single-level"),
        bound_conditions=conditions,
        single_level=None if answer is None else model.solution(answer),
        single_level_bound=min(bound, search.objective),
    )
