"""The Cournot equilibrium and the regulator's tax: by pencil and paper, and by methods that share no model."""

from dataclasses import replace

import numpy as np
import pytest

from cosim.errors import InputError
from cosim.markets import Line, TaxRules, cournot_equilibrium, reformulated_tax, sweep_tax
from cosim.mimlsf import REFORMULATIONS

from .cournot_cases import one_node, random_case

MARKETS = ("pool", "bilateral", "competitive")
# A monopolist makes (100 − cost) / 0.02 MW. Coal costs 20 + tax and wind 40, so they swap at a tax of 20.
COAL_AND_WIND = one_node(("a", 20, 1.0, 9000), ("a", 40, 0.0, 2000))


def rows(curve):
    return np.array([[point.equilibrium.tax, *point.totals] for point in curve.points])


@pytest.mark.parametrize(
    ("market", "output_mw"), [("pool", [2000, 2000]), ("bilateral", [2000, 2000]), ("competitive", [3000, 3000])]
)
def test_a_duopoly_makes_two_thirds_of_the_competitive_output(market, output_mw):
    found = cournot_equilibrium(one_node(("a", 30, 1.0, 9000), ("b", 30, 1.0, 9000)), 10.0, market)
    assert found.output_mw[0] == pytest.approx(output_mw, abs=1e-3)


def test_only_a_bilateral_monopolist_charges_each_node_its_own_price():
    alone = one_node(("a", 20, 1.0, 20000))
    day = replace(alone.days[0], intercept_per_mwh=np.array([100.0, 140.0]), slope_per_mwh_per_mw=np.full(2, 0.01))
    case = replace(alone, nodes=("n", "m"), lines=(Line("l", "n", "m", 1.0),), days=(day,))
    assert cournot_equilibrium(case, 0, "bilateral").price_per_mwh[0] == pytest.approx([60, 80])
    assert cournot_equilibrium(case, 0, "pool").price_per_mwh[0] == pytest.approx([70, 70])
    assert cournot_equilibrium(case, 0, "pool").flow_mw[0] == pytest.approx([7000])


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
def test_emissions_jump_where_the_merit_order_flips(solver):
    curve = sweep_tax(COAL_AND_WIND, solver=solver)
    assert rows(curve) == pytest.approx(np.array([[0, 4000, 4000], [20, 3000, 3000], [20, 3000, 1000], [40, 2000, 0]]))
    assert [point.approach for point in curve.points] == ["start", "line", "jump", "line"]
    assert curve.best_weights() == [pytest.approx((0.75, 1)), None, pytest.approx((0.5, 0.75)), pytest.approx((0, 0.5))]
    assert [curve.best(weight).equilibrium.tax for weight in (0, 0.5, 0.6, 0.75, 1)] == pytest.approx(
        [40, 20, 20, 0, 0]
    )


def test_a_jump_at_the_highest_tax_counts():
    assert rows(sweep_tax(COAL_AND_WIND, TaxRules(max_tax=20)))[-1] == pytest.approx([20, 3000, 1000])
    assert rows(sweep_tax(COAL_AND_WIND, TaxRules(max_tax=0))) == pytest.approx(np.array([[0, 4000, 4000]]))


def test_a_renewable_share_rules_out_low_taxes():
    # 2,000 MW of wind is 80% of 2,500 MW, which the tax 30 gives.
    curve = sweep_tax(COAL_AND_WIND, TaxRules(min_renewable_share=0.8))
    assert rows(curve) == pytest.approx(np.array([[30, 2500, 500], [40, 2000, 0]]))


def test_a_share_may_be_met_only_within_a_jump():
    """Dirty biomass counts as renewable, and clean nuclear does not. At the tax 20 they tie, and split 3,000 MW."""
    case = one_node(("a", 20, 1.0, 9000), ("a", 40, 0.0, 9000))
    case = replace(case, plants=tuple(replace(plant, renewable=not plant.renewable) for plant in case.plants))
    rules = TaxRules(min_renewable_share=0.25)
    assert rows(sweep_tax(case, rules))[-1] == pytest.approx([20, 3000, 750])
    assert reformulated_tax(case, 0.3, rules).equilibrium.emissions_t_per_h == pytest.approx(750, abs=1e-2)


def test_without_emitters_the_tax_is_zero():
    assert rows(sweep_tax(one_node(("a", 40, 0.0, 9000)))) == pytest.approx(np.array([[0, 3000, 0]]))


@pytest.mark.parametrize("market", MARKETS)
@pytest.mark.parametrize("seed", range(2))
def test_the_curve_holds_between_its_corners(seed, market):
    case = random_case(seed, firms=2, sources=5, nodes=3, days=3)
    curve = sweep_tax(case, TaxRules(market))
    taxes, production, emissions = rows(curve).T
    assert "jump" in {point.approach for point in curve.points}
    for tax in np.random.default_rng(seed).uniform(0, 1.1 * taxes[-1], 8):
        direct = cournot_equilibrium(case, tax, market)
        assert np.interp(tax, taxes, production) == pytest.approx(direct.production_mw, abs=1e-2)
        assert np.interp(tax, taxes, emissions) == pytest.approx(direct.emissions_t_per_h, abs=1e-2)


def assert_agrees(found, best, weight):
    if best is None:
        assert (found.status, found.equilibrium) == ("infeasible", None)
        return
    assert (found.status, found.may_be_lower) == ("optimal", False)
    assert found.bound == pytest.approx(best.totals @ [weight, weight - 1], abs=1e-2)
    at = found.equilibrium
    assert at.tax == pytest.approx(best.equilibrium.tax, abs=1e-3)
    assert [at.production_mw, at.emissions_t_per_h] == pytest.approx(best.totals, abs=1e-2)


@pytest.mark.parametrize("solver", ["scip", "gurobi"])
@pytest.mark.parametrize("method", REFORMULATIONS)
def test_the_reformulations_agree_with_the_sweep(method, solver):
    approaches = []
    for seed, share in [(0, 0), (2, 0), (4, 0), (4, 0.35), (6, 0), (10, 0), (12, 0), (14, 0), (14, 0.35), (1, 0)]:
        case, rules = random_case(seed, sources=3), TaxRules(MARKETS[seed % 3], share)
        best = sweep_tax(case, rules).best(0.45)
        assert_agrees(reformulated_tax(case, 0.45, rules, method, solver=solver), best, 0.45)
        approaches.append(best.approach)
    assert approaches.count("jump") >= 3


@pytest.mark.parametrize("method", REFORMULATIONS)
def test_they_agree_on_a_meshed_grid_over_two_days(method):
    case = random_case(3, nodes=3, days=2)
    assert_agrees(reformulated_tax(case, 0.3, method=method), sweep_tax(case).best(0.3), 0.3)


@pytest.mark.parametrize("method", REFORMULATIONS)
@pytest.mark.parametrize("case", [COAL_AND_WIND, random_case(1), random_case(2)], ids=["jump", "1", "2"])
def test_the_models_as_printed_agree_too(case, method):
    weight = 0.6 if case is COAL_AND_WIND else 0.3
    found = reformulated_tax(case, weight, method=method, solver="gurobi", as_printed=True)
    assert_agrees(found, sweep_tax(case).best(weight), weight)


def test_a_share_that_nothing_meets_is_infeasible():
    case, rules = one_node(("a", 20, 1.0, 9000)), TaxRules(min_renewable_share=0.5, max_tax=50)
    assert sweep_tax(case, rules).best(0.5) is None
    assert_agrees(reformulated_tax(case, 0.5, rules), None, 0.5)


@pytest.mark.parametrize("rule", [{"market": "spot"}, {"min_renewable_share": 40}, {"max_tax": float("nan")}])
def test_senseless_rules_are_refused(rule):
    with pytest.raises(InputError):
        TaxRules(**rule)
