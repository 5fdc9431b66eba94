"""The sections that only some runs have, with answers worked out on paper."""

import pytest

import cosim
from cosim import figures
from tests.runs import series
from tests.scenarios.cases import write_case

from .heat_runs import HEATED
from .report_text import Page
from .small_runs import DAYS, ONE_BUS, compare, write_scenario

EXACT = {"power.look_ahead_h": 0, "power.gap": 0}
FEEDER = {
    "feeders": "name,bus,substation_mw,bidding\nvalley,town,10,price-taker",
    "feeder_nodes": "feeder,name,parent,resistance_pu,demand_mw\nvalley,head,,,\nvalley,end,head,0.00001,2",
}


def test_reserves_storage_demand_bids_and_a_tax(tmp_path):
    # Power costs $15 by night and $50 by day, when the smelter stops. The reserve is always 5 MW short.
    tables = ONE_BUS | {
        "units": "name,bus,capacity_mw,cost_per_mwh,intensity_t_per_mwh\ncheap,town,100,10,1\ndear,town,200,50,0",
        "reserves": "name,requirement_mw,shortage_price_per_mw_h\nspin,30,7",
        "reserve_offers": "reserve,unit,offer_per_mw_h,most_mw\nspin,dear,2,25",
        "storage": "name,bus,size_mwh,discharge_mw,initial_mwh\nbattery,town,40,10,0",
        "demand_bids": "name,bus,demand_mw,value_per_mwh\nsmelter,town,10,30",
    }
    results = compare(tmp_path, tables, ["myopic"], days=1, **EXACT, **{"carbon.enabled": False, "carbon.tax_per_t": 5})
    page = Page(results.folder / "report.html")
    assert page.rows["spin: shortfall (MWh)"] == ["120.00"]
    assert "was 120 MWh short of reserves" in page.text
    assert figures.reserve_price(results).data[0].y == pytest.approx([7])
    assert page.rows["battery: discharged (MWh)"] == page.rows["battery: charged (MWh)"] == ["40"]
    assert page.rows["Storage owners"] == [f"{40 * (50 - 15):,}"]
    net_mw = figures.storage_pattern(results).data[0].y
    assert (sum(net_mw[:8]), sum(net_mw[8:20])) == pytest.approx((-40, 40))
    assert 0 < figures.stored_energy(results).data[0].y[0] < 40
    assert page.rows["Value of demand forgone ($)"] == [f"{12 * 10 * 30:,}"]
    assert page.rows["Taxpayers"] == [f"{5 * (12 * 100 + 12 * 85 + 40):,}"]
    assert page.rows["All together"] == [f"-{page.rows['Resource cost ($)'][0]}"]


def test_an_hourly_cap(tmp_path):
    # By day the cap binds, and a tonne less costs the $40 between the units.
    units = "name,bus,capacity_mw,cost_per_mwh,intensity_t_per_mwh\ncheap,town,100,10,1\ndear,town,200,50,0"
    results = compare(
        tmp_path,
        ONE_BUS | {"units": units},
        ["myopic"],
        days=1,
        **{"carbon.enabled": False, "power.emission_cap_t_per_h": 90},
    )
    assert figures.emission_cap_price(results).data[0].y == pytest.approx([20])
    assert "Price of the hourly emission cap" in Page(results.folder / "report.html").charts


def test_real_time(tmp_path):
    # The second hour brings 30 MW more than forecast, of which 20 MW come from a fast start at $60.
    units = "name,bus,capacity_mw,cost_per_mwh,fuel,min_mw,start_cost,initial_h,fast_start\n"
    files = {
        "buses": "name\nb\n",
        "units": units + "base,b,100,10,coal,,,,\nfast,b,50,60,oil,5,300,-9,true\n",
        "loads": "name,bus,demand_mw,profile\ntown,b,1,load\n",
        "series": series(load=[90], load_actual=[90, 120, 90], gas_index_per_mmbtu=[4]),
    }
    case, settings = write_case(tmp_path / "case", **files), EXACT | {"real_time.enabled": True}
    run = cosim.run(case, out=tmp_path / "out", settings=settings, progress=False)
    page = Page(cosim.report(run))
    assert page.rows["Demand beyond the forecast (MWh)"] == page.rows["Output raised (MWh)"] == ["30"]
    assert page.rows["On without being scheduled (unit-hours)"] == ["1"]
    assert page.rows["Real-time uplift ($)"] == ["300"]
    assert page.rows["oil"] == ["20"]
    assert page.rows["All together"] == [f"-{page.rows['Resource cost ($)'][0]}"]
    assert figures.real_time_premium(run).data[0].y == pytest.approx([120 * 50 / (24 * 90 + 30)], abs=1e-4)


def test_the_story_of_a_plant_that_is_held_back(tmp_path):
    # The plant offers 1.1 × the index. By day it would burn 1,000 MMBtu, of which all beyond 600 cost $20.
    tables = ONE_BUS | {
        "units": """name,bus,capacity_mw,cost_per_mwh,fuel,heat_rate_mmbtu_per_mwh,gas_junction,margin
            hydro,town,80,1,hydro,,,
            plant,town,100,0,gas,10,gate,0.1
            oil,town,200,90,oil,,,""",
        "gas_junctions": "name,min_pressure_bar,max_pressure_bar\ngate,30,60",
        "gas_supplies": "name,junction,capacity_mmbtu_per_h,cost_per_mmbtu,index_share\nwell,gate,600,0,1\n"
        "lng,gate,,20,0",
    }
    results = compare(tmp_path, tables, days=1, **EXACT, **{"carbon.enabled": False})
    page = Page(results.folder / "report.html")
    hours, held_mwh, *prices = page.tables["Plant"]["plant"]
    assert (hours, prices) == ("9–20", ["20.00", "3.30", "3.00"])
    assert float(held_mwh) == pytest.approx(12 * 40, abs=5)
    assert "it foresaw gas at $20.00/MMBtu, against a break-even price of $3.30" in page.text
    foreseen, break_even, planned = (line.y[11] for line in figures.held_back_prices(results, DAYS[0]).data)
    assert (foreseen, break_even, planned) == pytest.approx((20, 3.3, 3), abs=0.005)
    assert [line.y[11] for line in figures.held_back_output(results, DAYS[0]).data] == pytest.approx([100, 60], abs=0.5)
    instead = {bar.name: bar.y[11] for bar in figures.generation_by_hour(results, DAYS[0]).data}
    assert instead == pytest.approx({"gas": -40, "oil": 40}, abs=0.5)


def test_the_story_of_dropped_heat_bids(tmp_path):
    scenario = write_scenario(tmp_path / "scenario", HEATED)
    run = cosim.run(scenario, "electricity-aware", out=tmp_path / "out", days=1, progress=False)
    page, dropped = Page(cosim.report(run)), run.table("heat_offers").query("dropped")
    assert len(dropped)
    for unit, bids in dropped.groupby("unit"):
        _, mwh, hour, offer, *_ = page.tables["Heat unit"][unit]
        assert float(mwh.replace(",", "")) == round((bids["size_mw"] - bids["heat_mw"]).sum())
        assert offer in {f"{price:,.2f}" for price in bids[bids["hour"] == int(hour)]["offer_per_mwh"]}


def test_market_power(tmp_path):
    # By day the dear unit makes 80 MW and sets the price, which it raises from $50 to $60.
    toml = '[designs.greedy]\nsettings = {"strategies.dear.kind" = "mark-up", "strategies.dear.mark_up" = 0.2}'
    results = compare(tmp_path, ONE_BUS, ["myopic", "greedy"], toml, days=1)
    page = Page(results.folder / "report.html")
    assert page.rows["dear"] == ["0", "9,600", "+9,600"]
    assert page.rows["cheap"] == ["48,000", "60,000", "+12,000"]
    assert figures.profit_by_owner(results).data[0].x == pytest.approx([12, 9.6])
    assert page.rows["Mark-up on that"] == ["0.0%", f"{180 * 10 / (75 * 10 + 180 * 50):.1%}"]
    assert page.rows["HHI of capacity"] == ["5,000", "5,000"]
    assert page.rows["Hours with a pivotal owner"] == ["12", "12"]
    assert "dearmark-upgreedymyopiccost-based+9,600" in page.text
    assert "generators gain $21,600, while power consumers lose $21,600. Most of that only changes hands." in page.text


def test_a_dsos_planned_and_settled_profit(tmp_path):
    # It buys 2 MW at $10 by night and $50 by day. On the first day it expects $20, and then yesterday's prices.
    results = compare(tmp_path, ONE_BUS | FEEDER, ["myopic"], days=2, **{"dso.first_price_per_mwh": 20})
    page = Page(results.folder / "report.html")
    assert page.rows["Settled less planned ($)"] == ["-480"]
    assert page.rows["Settled profit ($)"] == page.rows["DSOs"] == ["-2,880"]
    settled, planned = figures.dso_profit(results).data
    assert (*settled.y, *planned.y) == pytest.approx((-1440, -1440, -960, -1440), abs=0.1)
    assert figures.dso_import(results).data[0].y == pytest.approx([2] * 24, abs=1e-3)


@pytest.mark.parametrize("designs", [["bare", "myopic"], ["myopic", "bare"]])
def test_designs_need_not_have_the_same_markets(tmp_path, designs):
    switches = [f'"{market}.enabled" = false' for market in ("gas", "heat", "carbon", "dso")]
    toml = f'[designs.bare]\nsettings = {{{", ".join(switches)}, "real_time.enabled" = true}}'
    tables = HEATED | FEEDER | {"feeders": FEEDER["feeders"].replace("town", "east")}
    page = Page(compare(tmp_path, tables, designs, toml, days=1).folder / "report.html")
    for title, having in {
        "Heat price": "myopic",
        "Carbon price": "myopic",
        "Real-time less day-ahead price": "bare",
    }.items():
        assert [line["name"] for line in page.charts[title]["data"]] == [having]
    assert page.rows["All together"][:2] == [f"-{cost}" for cost in page.rows["Resource cost ($)"][:2]]
