"""The Clarabel adapter, against pencil and paper and against HiGHS."""

import numpy as np
import pytest

from cosim.optim import Cones, ConvexProgram, Model, Status, open_session


@pytest.mark.parametrize("seed", range(5))
def test_a_linear_program_has_the_solution_and_duals_that_highs_finds(seed):
    random = np.random.default_rng(seed)
    model = Model()
    x = model.variables("x", 8, lower=-1.0, upper=3.0)
    model.constrain("equal", random.normal(size=(2, 8)) @ x == 0.1)
    model.constrain("below", random.normal(size=(3, 8)) @ x <= 1.0)
    model.constrain("above", random.normal(size=(3, 8)) @ x >= -1.0)
    model.constrain("between", (random.normal(size=(3, 8)) @ x).between(-0.5, 0.7))
    model.minimise(random.normal(size=8) @ x + 4.0)
    expected, found = open_session(model.program()).optimum(), ConvexProgram(model).solve(tolerance=1e-10)
    assert (found.objective, found.bound) == pytest.approx((expected.objective,) * 2)
    assert found.x == pytest.approx(expected.x, abs=1e-6)
    assert found.duals == pytest.approx(expected.duals, abs=1e-6)


def test_squares_and_a_hessian_add_up():
    model = Model()
    x = model.variables("x", 2)
    model.constrain("demand", x.sum() == 7.0)
    # (a - 1)² + 2 b² with a + b = 7: 2 (a - 1) = 4 b, so a = 5, b = 2 and the price is 8.
    found = ConvexProgram(model, squares=[x[0] - 1.0], hessian=np.diag([0.0, 4.0])).solve()
    assert [*found.x, found.objective, *found.duals] == pytest.approx([5, 2, 24, 8], abs=1e-5)


def test_each_entry_has_its_own_circle_and_costs_and_bounds_can_change():
    model = Model()
    p, q = model.variables("p", 2), model.variables("q", 2)
    model.minimise(-3.0 * p - 4.0 * q)
    program = ConvexProgram(model, cones=[Cones.norm([p, q], at_most=[5.0, 10.0])])
    assert program.solve().x == pytest.approx([3, 6, 4, 8], abs=1e-3)
    program.cost[p.column] = 1.0
    program.lower[p.column] = 4.0, 0.0
    assert program.solve().x == pytest.approx([4, 0, 3, 10], abs=1e-5)


def test_a_rotated_cone_bounds_a_product():
    model = Model()
    current = model.variables("current")
    model.minimise(current)
    assert ConvexProgram(model, cones=[Cones.rotated([3.0, 4.0], current, 2.0)]).solve().x == pytest.approx([12.5])


def test_infeasible_and_unbounded_programs_are_told_apart():
    model = Model()
    x = model.variables("x", lower=2.0)
    model.minimise(-x)
    assert ConvexProgram(model).solve().status is Status.UNBOUNDED
    assert ConvexProgram(model, cones=[Cones.norm([x], at_most=1.0)]).solve().status is Status.INFEASIBLE


def test_another_models_variable_is_refused():
    first = Model()
    x, second = first.variables("x"), Model(columns=first.columns)
    with pytest.raises(ValueError, match="does not decide"):
        ConvexProgram(second, squares=[second.variables("y") - x])
