"""The DSO in the rolling simulation. Expected values are worked out on paper; the lines lose next to nothing."""

import shutil

import numpy as np
import pytest

import cosim
from tests.runs import assert_same_results, hourly, paid, series
from tests.scenarios.cases import write_case

FEEDER = {
    "buses": "name\nb\n",
    "loads": "name,bus,demand_mw,profile\ntown,b,1,load\n",
    "feeders": "name,bus,substation_mw\nf,b,50\n",
    "feeder_nodes": "feeder,name,parent,resistance_pu\nf,root,,\nf,end,root,1e-7\n",
    "feeder_generators": "feeder,name,node,capacity_mw,cost_per_mwh\nf,g,end,30,10\n",
}
STEPS = "name,bus,capacity_mw,cost_per_mwh\ncheap,b,80,20\ndear,b,100,60\n"
EMITTING = "feeder,name,node,capacity_mw,cost_per_mwh,intensity_t_per_mwh\nf,g,end,30,10,0.5\n"
LOADED = "feeder,name,parent,resistance_pu,demand_mw\nf,root,,,\nf,end,root,1e-7,10\n"


def run(folder, bidding, units=STEPS, load_mw=(100,), settings=None, design="myopic", **files):
    case = write_case(folder / "case", **(FEEDER | {"units": units, "series": series(load=load_mw)} | files))
    rules = {"power.gap": 0, "carbon.enabled": False, "power.lost_load_price_per_mwh": 300, "dso.bidding": bidding}
    done = cosim.run(case, design, out=folder / "out", settings=rules | (settings or {}), progress=False)
    verdict = cosim.verify(done.folder)
    assert verdict.passed, verdict.findings.to_string()
    return done


def assert_hours(done, **expected):
    for column, value in expected.items():
        assert hourly(done, "dso_hours", column) == pytest.approx(np.broadcast_to(value, 24), abs=0.003), column


def assert_day(done, **expected):
    for column, value in expected.items():
        assert hourly(done, "dso_days", column) == pytest.approx([value], rel=1e-4, abs=0.01), column


def test_a_strategic_dso_withholds_up_to_the_jump_and_is_paid_the_high_price(tmp_path):
    """20 MW at 60 earn 1,000 an hour, and 30 MW at 20 only 300."""
    done = run(tmp_path, "strategic")
    assert_hours(done, awarded_mw=-20, price_per_mwh=60)
    assert_day(done, planned_profit=24_000, settled_profit=24_000, price_taker_profit=7200, pivotal_hours=0)
    assert done.summary()["resource_cost"] == pytest.approx(24 * (80 * 20 + 20 * 10), rel=1e-5)


@pytest.mark.parametrize(("bidding", "design"), [("competitive", "myopic"), ("strategic", "integrated")])
def test_without_strategy_it_sells_all(tmp_path, bidding, design):
    done = run(tmp_path, bidding, design=design)
    assert_hours(done, awarded_mw=-30, price_per_mwh=20)
    assert_day(done, settled_profit=7200)


def test_a_price_taker_follows_yesterdays_price(tmp_path):
    done = run(tmp_path, "price-taker", load_mw=[150] * 48, settings={"dso.first_price_per_mwh": 5})
    assert hourly(done, "dso_hours", "awarded_mw") == pytest.approx([0] * 24 + [-30] * 24, abs=1e-3)
    assert hourly(done, "dso_days", "settled_profit") == pytest.approx([0, 24 * 30 * 50], abs=0.5)
    assert "indications" not in done.table_names


def test_a_pivotal_dso_meets_the_price_cap_and_one_warning(tmp_path, caplog):
    """The others leave 10 MW uncovered: 10 × 290 beats 30 × 50."""
    done = run(tmp_path, "strategic", load_mw=[190] * 48)
    assert hourly(done, "dso_hours", "price_per_mwh") == pytest.approx([300] * 48, abs=0.003)
    assert hourly(done, "dso_days", "settled_profit") == pytest.approx([24 * 10 * 290] * 2, rel=1e-4)
    assert hourly(done, "dso_days", "pivotal_hours") == [24, 24]
    (warning,) = [record.getMessage() for record in caplog.records if "pivotal" in record.getMessage()]
    assert "dso:f is pivotal in 24 hours of 2025-01-01" in warning
    assert "price cap of 300" in warning


CAPPED = "name,bus,capacity_mw,cost_per_mwh,intensity_t_per_mwh\ncoal,b,200,20,1\nclean,b,200,50,0\n"


@pytest.mark.parametrize(
    ("trade", "bought_t", "price_per_mwh", "profit"),
    [("free", 17, 50, 30 * 40 - 17 * 30), ("own-use", 13, 50, 26 * 40 - 13 * 30), ("none", 0, 50, 13 * 40)],
)
def test_it_buys_allowances_that_it_does_not_need_to_raise_the_power_price(
    tmp_path, trade, bought_t, price_per_mwh, profit
):
    """The cap of 87 t binds, and the price goes from 20 to 50, once allowances bought less MW sold reach −13.

    An allowance then costs 30 and a MW earns 40. The DSO holds 15 t, which cover its 30 MW. If it may buy only what
    it emits, 0.5 t for each MW, it can sell 26 MW, and without trade 13.
    """
    files = {"feeders": "name,bus,substation_mw,cap_t_per_h\nf,b,50,15\n", "feeder_generators": EMITTING}
    settings = {"power.emission_cap_t_per_h": 87, "dso.allowance_trade": trade}
    done = run(tmp_path, "strategic", CAPPED, settings=settings, **files)
    assert_hours(done, awarded_t=bought_t, price_per_mwh=price_per_mwh)
    assert_day(done, planned_profit=24 * profit, settled_profit=24 * profit)


def test_a_commitment_that_changes_makes_settled_profit_differ_from_planned(tmp_path):
    """Selling nothing at hour 0, it sees the unit at 60 on, and plans 15 MW above that unit's minimum of 5.

    The ISO then meets the last 5 MW from the unit at 70, which saves the no-load cost.
    """
    units = "name,bus,capacity_mw,cost_per_mwh,min_mw,no_load_cost_per_h\n"
    units += "cheap,b,80,20,,\nbig,b,99,60,5,100\ntop,b,99,70,,\n"
    done = run(tmp_path, "strategic", units, settings={"dso.first_price_per_mwh": 5})
    assert_hours(done, planned_mw=-15, planned_price_per_mwh=60, price_per_mwh=70)
    assert_day(done, planned_profit=24 * 15 * 50, settled_profit=24 * 15 * 60)


def test_a_ramp_that_the_iso_can_plan_around_is_no_scarcity(tmp_path):
    """Held to the neighbouring hours' 120 MW, the unit could not replace the DSO's 30 MW."""
    done = run(tmp_path, "strategic", "name,bus,capacity_mw,cost_per_mwh,ramp_up_mw_per_h\nslow,b,200,20,5\n", [150])
    assert_day(done, pivotal_hours=0, planned_profit=7200, settled_profit=7200)


def test_load_that_the_iso_cuts_is_counted_once_and_the_feeders_generator_steps_in(tmp_path):
    """200 MW are asked of 180, so the feeder's 10 MW are cut by 1. Its idle engine makes half of that."""
    engine = "feeder,name,node,capacity_mw,cost_per_mwh\nf,g,end,0.5,100\n"
    done = run(tmp_path, "price-taker", load_mw=[190], feeder_nodes=LOADED, feeder_generators=engine)
    assert_hours(done, planned_mw=10, awarded_mw=9, cut_mw=1, import_mw=9)
    assert_day(done, replanned=True, shed_mwh=12, settled_profit=-24 * (9.5 * 300 + 50))
    assert done.summary()["resource_cost"] == pytest.approx(24 * (1600 + 6000 + 50 + 19.5 * 300), rel=1e-6)


@pytest.mark.parametrize("design", ["myopic", "integrated"])
def test_its_emissions_pay_the_tax_and_the_daily_carbon_market(tmp_path, design):
    carbon = {"carbon.enabled": True, "carbon.outside_price_per_t": 8, "carbon.tax_per_t": 2}
    done = run(tmp_path, "strategic", load_mw=[150], settings=carbon, design=design, feeder_generators=EMITTING)
    assert paid(done, "allowances", payer="dso:f") == pytest.approx(24 * 15 * 8, rel=1e-4)
    assert paid(done, "carbon_tax", payer="dso:f") == pytest.approx(24 * 15 * 2, rel=1e-4)
    assert_day(done, settled_profit=24 * 30 * (60 - 10 - 5))


def test_a_resumed_run_repeats_the_whole_one(tmp_path):
    battery = "feeder,name,node,size_mwh,power_mw\nf,s,end,20,5\n"
    case = write_case(
        tmp_path / "case",
        **FEEDER,
        units=STEPS,
        series=series(load=([60] * 12 + [150] * 12) * 2),
        feeder_storage=battery,
    )
    settings = {"dso.bidding": "strategic", "carbon.enabled": False}
    whole = cosim.run(case, out=tmp_path / "whole", settings=settings, progress=False)
    shutil.copytree(whole.folder, tmp_path / "parts")
    (second_day,) = (tmp_path / "parts").glob("**/dso_days/*2025-01-02*")
    second_day.unlink()
    assert_same_results(whole, cosim.run(case, out=tmp_path / "parts", settings=settings, progress=False))


def test_in_the_papers_market_the_bids_clear_as_planned(tmp_path, data):
    done = cosim.run("dso-34", out=tmp_path, days=1, data=data, progress=False)
    hours, (day,) = done.table("dso_hours"), done.table("dso_days").itertuples()
    planned = hours[["planned_mw", "planned_t", "planned_price_per_mwh", "planned_price_per_t"]].to_numpy()
    assert_hours(done, **dict(zip(["awarded_mw", "awarded_t", "price_per_mwh", "price_per_t"], planned.T, strict=True)))
    assert day.gap <= 1e-4
    assert day.settled_profit == pytest.approx(day.planned_profit, abs=1)
    assert day.planned_profit > day.price_taker_profit
    assert hours["within_limits"].all()
    assert cosim.verify(tmp_path).passed
