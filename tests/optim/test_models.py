import numpy as np
import pytest

from cosim.errors import SolverError
from cosim.optim import Clearing, Columns, Model, merge, open_session, solve_to_gap, stack


def test_expressions_evaluate_like_the_same_numpy_operations():
    random = np.random.default_rng(0)
    x, values, matrix = Model().variables("x", (3, 4)), random.normal(size=(3, 4)), random.normal(size=(2, 3))
    before = np.column_stack([[7, 8, 9], values[:, :-1]])
    pairs = [
        (2 - x / 4 + x[1], 2 - values / 4 + values[1]),
        (matrix @ x, matrix @ values),
        (x.sum(axis=1), values.sum(axis=1)),
        (x.shifted([7, 8, 9]), before),
        (x.summed_by(np.array([1, 0, 1]), 3), np.array([values[1], values[0] + values[2], np.zeros(4)])),
        (stack([x, x[:1] + x[2:]]), np.vstack([values, values[0] + values[2]])),
    ]
    for expression, expected in pairs:
        assert expression.value(values.ravel()) == pytest.approx(expected)
        assert expression.matrix(12) @ values.ravel() + expression.constant.ravel() == pytest.approx(expected.ravel())


def test_a_price_on_a_kink_is_that_of_one_more_unit_in_every_period():
    columns = Columns()
    demand = Model("buyer", columns).variables("demand", 3)
    market = Model("market", columns)
    supply = market.variables("supply", (2, 3), upper=100)
    balance = market.constrain("balance", supply.sum(axis=0) == demand, trace=1e-4)
    market.minimise(supply * np.array([[10], [50]]))
    given = np.zeros(columns.count)
    given[demand.column] = [100, 150, 99]

    cleared = Clearing(market, "highs", periods=3).clear(given)

    assert cleared.duals[balance.rows] == pytest.approx([50, 50, 10])
    assert supply.value(cleared.values) == pytest.approx(np.array([[100, 100, 99], [0, 50, 0]]))


def test_the_search_closes_a_gap_that_rounding_leaves():
    model = Model()
    taken = model.variables("taken", 3, upper=1, integer=True)
    model.constrain("weight", np.array([10, 20, 30]) @ taken <= 50)
    model.minimise(-taken * [60, 100, 120])

    best = solve_to_gap(open_session(model.program()), gap=0)

    assert (best.objective, best.bound) == pytest.approx((-220, -220))


def test_a_failure_carries_the_model():
    model = Model()
    model.constrain("impossible", model.variables("x", upper=1) >= 2)
    with pytest.raises(SolverError, match="the market has no solution") as failure:
        open_session(model.program(), name="the market").optimum()
    assert "ROWS" in failure.value.model_mps


def test_quantities_are_left_out_only_where_the_prices_show_that_the_wanted_ones_are_zero():
    """At $50 the shed price equals the second offer, and the tie rule sheds first."""
    market = Model()
    supply = market.variables("supply", (2, 3), upper=100, tie_cost=1e-3)
    shed = market.variables("shed", 3, upper=500)
    balance = market.constrain("balance", supply.sum(axis=0) + shed == [60, 150, 260], trace=1e-4)
    market.minimise(np.array([10, 50]) @ supply + shed * [50, 50, 90])
    only = np.isin(np.arange(market.columns.count), shed.column)

    cleared = Clearing(market, "highs", periods=3).clear(only=only)

    assert cleared.duals[balance.rows] == pytest.approx([10, 50, 90])
    assert shed.value(cleared.values) == pytest.approx([0, 50, 60])
    assert supply.value(cleared.values) == pytest.approx(np.array([[0, 100, 100], [0, 0, 100]]))


def test_merging_parts_own_columns_from_given_ones_whatever_their_order():
    columns = Columns()
    first, second, other = (Model(name, columns) for name in ("first", "second", "other"))
    b, given, a = second.variables("b"), other.variables("given"), first.variables("a")
    first.constrain("one", 2 * a + 3 * b + a - 5 * given + 1 >= 7)
    second.constrain("two", (given + b - b).between(-1, 4))

    program = merge([first, second])

    assert program.matrix.toarray().tolist() == [[3, 3], [0, 0]]
    assert program.coupling.toarray().tolist() == [[0, -5, 0], [0, 1, 0]]
    assert (program.row_lower.tolist(), program.row_upper.tolist()) == ([6, -1], [np.inf, 4])
