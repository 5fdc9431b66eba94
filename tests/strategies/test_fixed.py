"""Mark-ups, withholding and Cournot, against figures worked out by hand."""

import pandas as pd
import pytest

from .markets import HEADER, market, of_unit, stepped

GAS_PLANT = "name,bus,capacity_mw,cost_per_mwh,heat_rate_mmbtu_per_mwh,owner\na1,b,100,0,5,a\nz1,b,100,50,,z\n"
DEMAND = "name,bus,demand_mw,value_per_mwh,last_value_per_mwh,steps,profile\n"


def test_a_cost_based_strategy_changes_nothing():
    day = {"days": 1, "power.gap": 0.01}
    (plain,), (chosen,) = (
        stepped("demo", settings=day),
        stepped("demo", settings=day, **{"city-works": {"kind": "cost-based"}}),
    )
    assert plain["totals"]["resource_cost"][0] == pytest.approx(chosen["totals"]["resource_cost"][0])
    pd.testing.assert_frame_equal(plain["units"], chosen["units"])


@pytest.mark.parametrize(
    ("parameters", "offer", "price"),
    [
        ({"mark_up": 0.5}, 30, 30),
        ({"mark_up": "-0.5", "adder_per_mwh": 1}, 11, 11),
        ({"mark_up": 2}, 60, 50),
        ({"mark_up": 1e4}, 4999.99, 50),
        ({"adder_per_mwh": -1e5}, -4999.99, -4999.99),
    ],
)
def test_a_mark_up_sets_the_price_until_the_rival_is_cheaper(tmp_path, parameters, offer, price):
    (day,) = stepped(market(tmp_path), a={"kind": "mark-up", **parameters})
    assert of_unit(day, "offers", "offer_per_mwh", "a1") == pytest.approx([offer])
    assert day["buses"]["price_per_mwh"].tolist() == pytest.approx([price] * 24)


def test_only_the_named_units_follow_the_strategy_and_none_under_a_joint_clearing(tmp_path):
    case, choice = market(tmp_path, HEADER + "a1,b,50,20,a\na2,b,50,30,a\n"), {"kind": "mark-up", "units": ["a2"]}
    for design, offers in {"myopic": [20, 36], "integrated": [20, 30]}.items():
        (day,) = stepped(case, design, a=choice)
        assert day["offers"].sort_values("unit")["offer_per_mwh"].tolist() == pytest.approx(offers)


def test_validity_judges_the_offer_that_was_submitted(tmp_path):
    case, understating = market(tmp_path, GAS_PLANT), {"kind": "mark-up", "mark_up": -0.5}
    (myopic,), (careful,) = (stepped(case, design, a=understating) for design in ("myopic", "anticipatory"))
    # Gas costs 5 × 4 = 20 for each MWh, and the offer is 20 × 1.15 × 0.5 = 11.5.
    assert myopic["totals"]["invalid_bid_loss"][0] == pytest.approx((20 - 11.5) * 80 * 24)
    assert of_unit(careful, "units", "output_mw", "a1") == pytest.approx([0] * 24, abs=0.01)


def test_withholding_lets_the_dear_rival_set_the_price(tmp_path):
    case = market(tmp_path, load_mw=[80, 120, 80])
    (always,) = stepped(case, a={"kind": "withholding", "share": 0.3})
    assert of_unit(always, "units", "output_mw", "a1") == pytest.approx([70] * 24)
    assert always["buses"]["price_per_mwh"].tolist() == pytest.approx([50] * 24)
    (at_peak,) = stepped(case, a={"kind": "withholding", "share": 0.3, "above_price_per_mwh": 40})
    assert of_unit(at_peak, "units", "available_mw", "a1") == pytest.approx([100, 70, *[100] * 22])


def test_withholding_does_not_lower_a_units_minimum(tmp_path):
    units = "name,bus,capacity_mw,cost_per_mwh,min_mw,owner\na1,b,100,20,40,a\nz1,b,100,50,,z\n"
    (day,) = stepped(market(tmp_path, units), a={"kind": "withholding", "share": 0.9})
    assert of_unit(day, "units", "output_mw", "a1") == pytest.approx([40] * 24)


def test_both_sides_of_a_chp_follow_its_owner():
    both = {"units": ["maple-chp", "maple-chp-heat"]}
    choices = [{}, {"kind": "mark-up", "mark_up": 0.5, **both}, {"kind": "withholding", "share": 0.5, **both}]
    settings = {"days": 1, "power.gap": 0.01}
    plain, dear, scarce = (stepped("demo", settings=settings, **{"city-works": choice})[0] for choice in choices)
    for table, unit in {"offers": "maple-chp", "heat_offers": "maple-chp-heat"}.items():
        expected = [1.5 * offer for offer in of_unit(plain, table, "offer_per_mwh", unit)]
        assert max(expected) > 0
        # The heat offer also moves a little with the indicative power price.
        assert of_unit(dear, table, "offer_per_mwh", unit) == pytest.approx(
            expected, rel=1e-9 if table == "offers" else 0.3
        )
    assert max(of_unit(scarce, "heat_units", "heat_mw", "maple-chp-heat")) == pytest.approx(75)
    assert max(of_unit(scarce, "units", "output_mw", "maple-chp")) == pytest.approx(70)


@pytest.mark.parametrize("costs", [(20,), (10, 20, 30), (20,) * 6])
def test_cournot_owners_reach_the_textbook_equilibrium(tmp_path, costs):
    """With the price a − b Q, it is (a + Σ c) / (n + 1), and each sells (price − c) / b. In hour 1 demand is half."""
    units = HEADER + "".join(f"u{n},b,500,{cost},o{n}\n" for n, cost in enumerate(costs))
    bids = DEMAND + "east,b,600,100,0,120,load\nwest,b,400,100,0,80,load\n"
    case = market(tmp_path, units, load_mw=[0.5, 1], loads="name,bus,demand_mw\ntown,b,0\n", demand_bids=bids)
    (day,) = stepped(case, **{f"o{n}": {"kind": "cournot"} for n in range(len(costs))})
    price = (100 + sum(costs)) / (len(costs) + 1)
    assert day["buses"]["price_per_mwh"].tolist() == pytest.approx([price] * 24, abs=0.75)
    for n, cost in enumerate(costs):
        expected_mw = [(price - cost) / 0.2, *[(price - cost) / 0.1] * 23]
        assert of_unit(day, "units", "output_mw", f"u{n}") == pytest.approx(expected_mw, abs=5.01)


def test_a_cournot_owner_counts_all_its_units_and_rests_the_dearest(tmp_path):
    """A monopolist's marginal revenue 100 − 0.2 Q meets the second unit's cost of 30 at 350 MW."""
    units = HEADER + "dear,b,100,60,a\ncheap,b,200,10,a\nmiddle,b,200,30,a\n"
    case = market(tmp_path, units, load_mw=[0], demand_bids=DEMAND + "industry,b,1000,100,0,400,\n")
    (day,) = stepped(case, a={"kind": "cournot"})
    output_mw = day["units"].groupby("unit")["output_mw"].mean().to_dict()
    assert output_mw == pytest.approx({"cheap": 200, "middle": 150, "dear": 0}, abs=2.51)
