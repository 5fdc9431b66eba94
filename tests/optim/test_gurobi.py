"""The Gurobi adapter, for real, on cases within the licence that comes with pip."""

import os

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

from cosim.errors import InputError
from cosim.optim import Model, open_session, solvers


def blend():
    """min x + 2 y + 5 with 2 <= x + y <= 6 and x <= 1.5."""
    model = Model("the blend")
    x = model.variables("x", 2, upper=[1.5, np.inf])
    model.constrain("total", x.sum().between(2, 6))
    model.minimise((x * [1, 2]).sum() + 5)
    return open_session(model.program(), "gurobi", model.name)


def test_a_session_follows_changes_and_prices_both_sides_of_a_range():
    session, first = blend(), np.array([0])

    def solved():
        solution = session.optimum()
        return solution.objective, *solution.x, *solution.duals

    assert solved() == pytest.approx((7.5, 1.5, 0.5, 2))
    session.set_costs(np.array([1]), np.array([-1.0]))
    assert solved() == pytest.approx((-1, 0, 6, -1))
    session.set_row_bounds(first, 3.0, 3.0)
    session.set_bounds(first, 1.0, 1.5)
    assert solved() == pytest.approx((4, 1, 2, -1))
    session.add_columns(np.array([0.25]), np.zeros(1), np.array([np.inf]))
    session.add_rows(sparse.csr_array([[0.0, -1.0, 1.0]]), np.zeros(1), np.array([np.inf]))
    assert solved() == pytest.approx((4.5, 1, 2, 2, -0.75, 0.25))
    assert "RHS" in session.as_mps()


def test_infeasible_and_unbounded_are_told_apart():
    session = blend()
    session.set_row_bounds(np.array([0]), -2.0, -1.0)
    assert session.solve_lp().status == "infeasible"
    session.set_row_bounds(np.array([0]), -np.inf, np.inf)
    session.set_costs(np.array([1]), np.array([-1.0]))
    assert session.solve_lp().status == "unbounded"


def test_a_knapsack_matches_scipy_and_leaves_the_relaxation_intact(capfd):
    worth, weight = np.random.default_rng(0).uniform(1, 9, (2, 25))
    model = Model()
    taken = model.variables("taken", 25, upper=1, integer=True)
    model.constrain("weight", weight @ taken <= 40)
    model.minimise(-taken * worth)
    session = open_session(model.program(), "gurobi")
    rows, exactly = LinearConstraint(weight, ub=40), {"mip_rel_gap": 0}
    whole, relaxed = (milp(-worth, integrality=i, bounds=(0, 1), constraints=rows, options=exactly).fun for i in (1, 0))
    found = session.solve_milp(0.0, start=np.zeros(25))
    assert (found.objective, found.bound, session.optimum().objective) == pytest.approx((whole, whole, relaxed))
    assert capfd.readouterr().out == ""


@pytest.mark.skipif("GRB_LICENSE_FILE" in os.environ, reason="a full licence has no size limit")
def test_a_model_beyond_the_licence_is_refused_with_the_limit_and_the_way_out():
    model = Model()
    model.constrain("total", model.variables("x", 2001).sum() >= 1)
    with pytest.raises(InputError, match=r"the year has 2,001 variables.*2,000.*highs.*GRB_LICENSE_FILE"):
        open_session(model.program(), "gurobi", "the year").solve_lp()


def test_a_missing_package_is_named(monkeypatch):
    monkeypatch.setattr(solvers, "find_spec", lambda _: None)
    with pytest.raises(InputError, match="pip install gurobipy"):
        blend()
