"""Ties, followers without a solution, limits and bad models. Expected values are worked out by hand."""

import numpy as np
import pytest

from cosim.errors import InputError
from cosim.mimlsf import METHOD_NAMES, Problem, solve
from cosim.mimlsf.exact.search import Search

from .random_problems import load
from .tied_problems import favourite_optimum, tied_document

every_method = pytest.mark.parametrize("method", METHOD_NAMES)


def market(cheap_units=10):
    """Demand is 10. The cheap seller, at 1, needs z at a cost of 3. The other one asks 5."""
    problem = Problem()
    z, sellers = problem.decisions("z"), problem.follower("sellers")
    sold = sellers.variables("sold", 2)
    demand = sellers.constrain("demand", sold.sum() == 10, trace=1e-4)
    sellers.constrain("capacity", sold[0] <= z * cheap_units)
    sellers.minimise(sold * [1, 5])
    problem.leader.minimise(3 * z + sellers.objective)
    return problem, z, sold, problem.price(demand)


@pytest.mark.parametrize(("seed", "followers"), [(seed, 1 + seed % 2) for seed in range(14)] + [(3, 3), (4, 3)])
def test_tied_problems_match_the_enumeration_of_all_complementary_patterns(seed, followers, tmp_path):
    document = tied_document(seed, followers)
    optimum = favourite_optimum(document)
    for method in ("benders", "enumerate"):
        result = solve(load(document, tmp_path), method)
        assert result.objective == pytest.approx(optimum, abs=1e-6)
        assert result.status == {np.inf: "infeasible", -np.inf: "unbounded"}.get(optimum, "optimal")


@every_method
def test_the_leader_picks_among_equal_prices_but_a_rule_gives_that_of_one_more_unit(method):
    problem, _, _, price = market()
    problem.leader.constrain("middling", price.between(2, 3))  # with z, any price from 1 to 5 clears the market
    result = solve(problem, method)
    assert result.objective == pytest.approx(13)
    assert 2 - 1e-6 <= result.value(price) <= 3 + 1e-6
    assert not solve(problem, method, ties="rule").found


@pytest.mark.parametrize("method", ["benders", "enumerate"])
def test_the_leader_picks_among_equal_quantities_even_against_the_next_follower(method):
    problem = Problem()
    z, first, second = problem.decisions("z"), problem.follower("first"), problem.follower("second")
    share, waste = first.variables("share", 2), second.variables("waste")
    first.constrain("whole", share.sum() >= 1 + z)
    first.minimise(share)
    second.constrain("caused", waste >= 2 * share[0])
    second.minimise(waste)
    problem.leader.minimise(z - waste)
    assert solve(problem, method).objective == pytest.approx(1 - 4)


@every_method
def test_free_variables_range_rows_and_a_third_level_that_sees_the_first(method):
    problem = Problem()
    z = problem.decisions("z", 2)
    first, second, third = (problem.follower(name) for name in ("first", "second", "third"))
    a, b, c = (model.variables("x", lower=-np.inf) for model in (first, second, third))
    first.constrain("range", (a - 4 * z[0]).between(-3, 2))
    first.minimise(a)  # a = 4 z0 − 3
    second.constrain("range", (b + a + z[1]).between(-1, 1))
    second.minimise(-b)  # b = 1 − a − z1
    total = third.constrain("total", c == 2 * a + b)  # c = 4 z0 − 2 − z1
    third.minimise(7 * c)
    fine = problem.leader.variables("fine")
    problem.leader.constrain("fine", fine >= -2 * c - 5)
    problem.leader.minimise(c + fine / 2 + problem.price(total))
    result = solve(problem, method, gamma=0.999)
    assert (result.objective, *result.z) == pytest.approx((-3 + 0.5 + 7, 0, 1))
    assert result.levels[1].dual["range"] == pytest.approx(-1)


@every_method
def test_an_infeasible_follower_is_named(method):
    problem, _, sold, _ = market()
    hauliers = problem.follower("hauliers")
    hauliers.constrain("lorries", hauliers.variables("trips", upper=5) >= sold.sum())
    result = solve(problem, method)
    assert (result.status, result.objective) == ("infeasible", np.inf)
    assert any("hauliers is infeasible" in warning for warning in result.warnings)
    with pytest.raises(ValueError, match="no solution"):
        result.value(sold)


@every_method
def test_an_unbounded_follower_is_named(method):
    problem, *_ = market()
    gambler = problem.follower("gambler")
    gambler.minimise(-gambler.variables("stake"))
    result = solve(problem, method)
    assert result.status == "infeasible"
    assert any("gambler is unbounded" in warning for warning in result.warnings)


@every_method
def test_a_dual_bound_that_is_too_small_is_named_and_proves_nothing(method):
    problem, _, _, price = market(cheap_units=6)  # with z, the capacity's dual is 4
    result = solve(problem, method, dual_bound=2)
    assert (result.objective, result.value(price)) == pytest.approx((3 + 6 + 20, 5))
    assert any("sellers: capacity" in warning and "dual bound of 2" in warning for warning in result.warnings)


def test_the_single_level_model_names_a_dual_that_has_to_be_at_its_cap():
    problem, _, _, price = market(cheap_units=20)
    problem.leader.constrain("dear", price >= 2)  # so z is off, and the capacity's dual is at least 4
    assert not solve(problem, "single-level", dual_bound=100).warnings
    result = solve(problem, "single-level", dual_bound=4)
    assert result.objective == pytest.approx(50)
    assert any("active on sellers: capacity" in warning for warning in result.warnings)


def test_an_infeasible_single_level_model_is_no_proof_and_benders_answers_instead():
    problem, _, _, price = market(cheap_units=20)
    problem.leader.constrain("dear", price >= 2)  # so z is off, and the capacity's dual is at least 4
    result = solve(problem, "single-level", dual_bound=0.5)
    assert (result.method, result.status, result.objective) == ("benders", "optimal", pytest.approx(50))
    assert "active dual bound of 0.5" in result.warnings[0]
    problem.leader.constrain("dearer", price >= 6)
    assert solve(problem, "single-level").status == "infeasible"


def crowded_market():
    """Each of 30 buyers is worth having, but the price jumps once they want more than 100.5 together."""
    size, problem = np.random.default_rng(1).integers(5, 15, 30), Problem()
    z, buyers, sellers = problem.decisions("z", 30), problem.follower("buyers"), problem.follower("sellers")
    bought, sold = buyers.variables("bought", 30), sellers.variables("sold", 2, upper=[100.5, 1000])
    buyers.constrain("admitted", bought <= z * size)
    buyers.minimise(-bought)
    price = problem.price(sellers.constrain("demand", sold.sum() >= bought.sum()))
    sellers.minimise(sold * [1, 9])
    problem.leader.constrain("cheap", price <= 2)
    problem.leader.minimise(buyers.objective)
    return problem, price


def test_the_cuts_prove_a_bound_where_enumeration_could_not():
    problem, price = crowded_market()
    result = solve(problem, gap=0.006)
    assert (result.status, result.objective) == ("optimal", pytest.approx(-100))
    assert -100.6 <= result.bound <= -100
    assert result.value(price) == pytest.approx(1)
    with pytest.raises(InputError, match=r"2\^30"):
        solve(problem, "enumerate")


@pytest.mark.parametrize("method", ["benders", "enumerate"])
def test_a_time_limit_returns_the_best_confirmed_solution_with_its_gap(method, monkeypatch):
    problem, price = crowded_market()
    monkeypatch.setattr(Search, "seconds", property(lambda search: 0.0 if search.best is None else 1e4))
    result = solve(problem, method, time_limit_s=1000)
    assert result.status == "feasible"
    assert result.value(price) <= 2
    assert -np.inf < result.bound <= -100 <= result.objective
    assert result.gap == pytest.approx((result.objective - result.bound) / max(-result.objective, 1))


def test_only_enumeration_by_rule_applies_a_derived_value():
    problem, _, sold, _ = market(cheap_units=3)
    squared, stores = problem.derive(sold[0], np.square), problem.follower("stores")
    stores.constrain("room", stores.variables("room", upper=8) >= squared)
    assert solve(problem, "enumerate", ties="rule").objective == pytest.approx(50)
    with pytest.raises(InputError, match="benders cannot apply the rule that derives values after sellers"):
        solve(problem)


def test_all_faults_of_a_model_are_named():
    problem = Problem()
    problem.leader.variables("count", upper=3, integer=True)
    level = problem.leader.variables("level")
    first = problem.follower("first")
    x = first.variables("x", integer=True)
    first.constrain("row", x >= level)
    first.minimise(x * np.nan)
    with pytest.raises(InputError) as raised:
        solve(problem)
    for part in ("'count' of leader must be binary", "refers to 'level'", "integer variable 'x'", "not finite"):
        assert part in str(raised.value)


@pytest.mark.parametrize(
    "setting",
    [{"method": "x"}, {"solver": "x"}, {"gap": -1}, {"gamma": 1}, {"time_limit_s": 0}, {"keep": ["x"]}, {"ties": "x"}],
)
def test_a_bad_setting_is_refused(setting):
    with pytest.raises(InputError, match=next(iter(setting)).split("_")[0]):
        solve(market()[0], **setting)
