"""Each kind of result is corrupted, with its checksum mended, and the check that owns it must name it."""

import shutil

import numpy as np
import pandas as pd
import pytest

import cosim

from .small_runs import DAYS, FEW_ALLOWANCES, PINCHED, UNDERBID, WHOLE, alter, compare, edit_json, found, plus, rewrite


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    whole = compare(folder / "whole", WHOLE)
    others = {
        "underbid": (UNDERBID, "anticipatory", {}),
        "hard": (UNDERBID, "anticipatory", {"anticipation.validity": "hard"}),
        "closed": (FEW_ALLOWANCES, "myopic", {"carbon.outside_allowances": False}),
        "pinched": (PINCHED, "myopic", {"carbon.outside_price_per_t": 25}),
    }
    return {design: run.folder for design, run in whole.runs.items()} | {
        name: compare(folder / name, tables, [design], **settings).folder / design
        for name, (tables, design, settings) in others.items()
    }


@pytest.fixture
def copy(originals, tmp_path):
    return lambda name="myopic": shutil.copytree(originals[name], tmp_path / name)


def test_the_originals_pass(originals):
    for name, folder in originals.items():
        verdict = cosim.verify(folder)
        assert verdict.passed, f"{name}: {verdict.findings}"


# check, run, table, day, hour, subject, new values
HOURLY = [
    ("files.values", "myopic", "buses", 0, 3, "a", {"price_per_mwh": np.nan}),
    ("files.values", "myopic", "units", 0, 3, "ccgt", {"override": "because"}),
    ("power.demand", "myopic", "buses", 0, 3, "c", {"demand_mw": plus(0.01)}),
    ("power.shedding", "myopic", "buses", 0, 3, "a", {"shed_mw": 1.0, "surplus_mw": 1.0}),
    ("power.balance", "myopic", "buses", 1, 12, "isle", {"shed_mw": plus(-0.01)}),
    ("power.line_limits", "myopic", "lines", 1, 12, "ac", {"flow_mw": plus(0.01)}),
    ("units.limits", "myopic", "units", 0, 2, "wind", {"output_mw": 20.01}),
    ("units.limits", "myopic", "units", 0, 4, "coal", {"output_mw": 49.99}),
    ("units.limits", "myopic", "units", 0, 1, "ccgt", {"output_mw": 0.01}),
    ("units.must_run", "myopic", "units", 0, 1, "oil", {"on": False}),
    ("units.iso_limits", "anticipatory", "units", 0, 12, "ccgt", {"limit_mw": plus(-0.01)}),
    ("units.min_up", "myopic", "units", 0, 4, "coal", {"on": False, "output_mw": 0.0}),  # 2 + 3 h of 5.5
    ("units.min_down", "myopic", "units", 0, 2, "ccgt", {"on": True, "output_mw": 20.0}),  # 1 + 1 h of 2.5
    ("units.min_down", "myopic", "units", 1, 3, "coal", {"on": True, "output_mw": 50.0}),  # stopped before midnight
    ("units.ramps", "myopic", "units", 0, 1, "coal", {"output_mw": 160.01}),  # from its initial 100 MW
    ("units.ramps", "myopic", "units", 2, 1, "coal", {"output_mw": 160.01}),  # from 100 MW before midnight
    ("units.ramps", "myopic", "units", 0, 2, "coal", {"output_mw": 77.49}),
    ("units.ramps", "myopic", "units", 1, 4, "coal", {"output_mw": 60.01}),  # a start
    ("units.ramps", "myopic", "units", 2, 1, "coal", {"on": False, "output_mw": 0.0}),  # a stop
    ("prices.shortage", "myopic", "buses", 0, 12, "isle", {"price_per_mwh": 4999.0}),
    ("prices.shortage", "myopic", "buses", 0, 1, "isle", {"price_per_mwh": 5001.0}),
    ("prices.shortage", "myopic", "buses", 0, 1, "isle", {"surplus_mw": 1.0}),
    ("prices.network", "myopic", "buses", 0, 1, "b", {"price_per_mwh": plus(0.01)}),
    ("prices.network", "myopic", "buses", 1, 12, "b", {"price_per_mwh": plus(0.01)}),  # under congestion
    ("gas.balance", "myopic", "gas_junctions", 0, 1, "gate", {"last_resort_mmbtu": 0.1}),
    ("gas.demand", "myopic", "gas_loads", 0, 1, "heating", {"demand_mmbtu": plus(0.01)}),
    ("gas.limits", "myopic", "gas_loads", 0, 1, "heating", {"shed_mmbtu": 351.0}),
    ("gas.limits", "myopic", "gas_supplies", 0, 1, "field", {"supplied_mmbtu": 4001.0}),
    ("gas.limits", "myopic", "gas_stations", 0, 1, "pump", {"flow_mmbtu": 5001.0}),
    ("gas.limits", "myopic", "gas_pipes", 0, 1, "spur", {"flow_mmbtu": -1.0}),
    ("gas.offers", "myopic", "gas_supplies", 0, 1, "field", {"offer_per_mmbtu": plus(0.01)}),
    ("gas.pressures", "myopic", "gas_junctions", 0, 1, "end", {"pressure_bar": 29.99}),
    ("gas.weymouth", "myopic", "gas_pipes", 0, 12, "trunk", {"residual_bar2": plus(0.1)}),
    ("gas.prices", "myopic", "gas_junctions", 0, 12, "end", {"price_per_mmbtu": 200.01}),
    ("gas.zone_prices", "myopic", "gas_zones", 0, 12, "East", {"price_per_mmbtu": 130.0}),
    ("bids.burn", "myopic", "gas_plants", 0, 12, "ccgt", {"gas_mmbtu": plus(-10)}),
    ("bids.cost", "myopic", "gas_plants", 0, 12, "ccgt", {"cost_per_mwh": plus(0.01)}),
    ("bids.cost", "myopic", "gas_plants", 0, 12, "ccgt", {"offer_per_mwh": plus(0.01)}),
    ("bids.cost", "myopic", "gas_plants", 0, 12, "diesel", {"gas_price_per_mmbtu": 3.5}),
    ("bids.validity", "myopic", "gas_plants", 0, 12, "ccgt", {"invalid": False, "invalid_bid_loss": 0.0}),
    ("bids.validity", "myopic", "gas_plants", 0, 3, "ccgt", {"invalid": True}),
    ("bids.loss", "myopic", "gas_plants", 0, 12, "ccgt", {"invalid_bid_loss": plus(1)}),
    ("overrides.design", "myopic", "units", 0, 12, "ccgt", {"override": "reliability"}),
    ("overrides.design", "myopic", "units", 0, 12, "ccgt", {"limit_mw": 150.0}),
    ("overrides.design", "anticipatory", "units", 0, 12, "coal", {"override": "reliability"}),
    ("overrides.foresight", "underbid", "units", 0, 12, "plant", {"override": ""}),
    ("overrides.foresight", "anticipatory", "units", 0, 12, "ccgt", {"override": "reliability"}),
    ("overrides.locked_on", "underbid", "units", 0, 12, "plant", {"override": "locked_on"}),
    ("overrides.locked_on", "underbid", "units", 0, 3, "plant", {"output_mw": 10.01}),
    ("overrides.reliability", "underbid", "units", 0, 3, "plant", {"output_mw": 12.0, "override": "reliability"}),
    (
        "overrides.reliability",
        "hard",
        "units",
        0,
        12,
        "plant",
        {"on": True, "output_mw": 50.0, "override": "reliability"},
    ),
]


@pytest.mark.parametrize(("check", "run", "table", "day", "hour", "subject", "values"), HOURLY)
def test_an_hourly_value(copy, check, run, table, day, hour, subject, values):
    folder = copy(run)
    key = cosim.open_results(folder).table(table).columns[2]  # after the date and hour
    alter(folder, table, day, f"hour == {hour} and {key} == '{subject}'", **values)
    findings = found(folder)
    assert (check, day, hour, subject) in findings
    assert "files.checksums" not in {finding[0] for finding in findings}


COAL, OIL = "account == 'unit:coal'", "account == 'unit:oil'"

# check, run, table, day, rows, subject, new values
DAILY = [
    ("offers.energy", "myopic", "offers", 2, "block == 2", "ccgt block 2", {"offer_per_mwh": plus(0.001)}),
    ("offers.no_load", "myopic", "offers", 1, "unit == 'ccgt'", "ccgt block 1", {"no_load_offer_per_h": plus(0.01)}),
    ("carbon.emissions", "myopic", "emissions", 1, COAL, "unit:coal", {"emitted_t": plus(0.01)}),
    ("carbon.accounts", "myopic", "allowances", 1, COAL, "unit:coal", {"opening_t": plus(1), "closing_t": plus(1)}),
    ("carbon.accounts", "myopic", "allowances", 2, COAL, "unit:coal", {"allocated_t": plus(1), "closing_t": plus(1)}),
    ("carbon.accounts", "myopic", "allowances", 2, COAL, "unit:coal", {"closing_t": plus(1)}),
    ("carbon.trade", "myopic", "allowances", 0, OIL, "unit:oil", {"sold_t": 1.0, "closing_t": plus(-1)}),
    ("carbon.trade", "myopic", "allowances", 2, COAL, "unit:coal", {"sold_t": plus(-1), "closing_t": plus(1)}),
    ("carbon.trade", "myopic", "allowances", 2, OIL, "unit:oil", {"bought_t": plus(1), "closing_t": plus(1)}),
    ("carbon.trade", "myopic", "carbon", 2, "", "market", {"outside_t": 1.0}),
    ("carbon.trade", "closed", "carbon", 2, "", "market", {"uncovered_t": plus(1)}),
    ("carbon.fines", "closed", "allowances", 1, OIL, "unit:oil", {"fined_t": plus(1), "closing_t": plus(1)}),
    ("carbon.price", "myopic", "carbon", 2, "", "market", {"price_per_t": plus(0.01)}),
    ("totals.days", "myopic", "totals", 1, "", "resource_cost", {"resource_cost": plus(1)}),
    ("totals.commitment", "myopic", "commitment", 1, "", "plan", {"offered_cost": plus(1)}),
    ("totals.commitment", "myopic", "commitment", 1, "", "plan", {"gap": plus(0.001)}),
    ("totals.commitment", "myopic", "commitment", 1, "", "plan", {"anticipated": True}),
    ("ledger.operators", "myopic", "ledger", 1, "payer == 'load:city'", "iso", {"amount": plus(1)}),
    ("ledger.signs", "myopic", "ledger", 0, "item == 'start_cost'", "unit:ccgt to outside", {"amount": -100.0}),
    ("ledger.start_cost", "myopic", "ledger", 0, "item == 'start_cost'", "unit:ccgt to outside", {"amount": 300.0}),
    ("ledger.unexpected", "myopic", "ledger", 0, "item == 'start_cost'", "unit:ccgt to iso", {"payee": "iso"}),
]


@pytest.mark.parametrize(("check", "run", "table", "day", "rows", "subject", "values"), DAILY)
def test_a_daily_value(copy, check, run, table, day, rows, subject, values):
    folder = copy(run)
    alter(folder, table, day, rows, **values)
    assert (check, day, None, subject) in found(folder)


def test_every_item_of_the_ledger(copy):
    items = (
        "energy uplift override_uplift uplift_charge congestion_rent gas last_resort_gas wellhead_gas variable_cost "
        "no_load_cost start_cost allowances outside_allowances fine"
    )
    checks = set()
    for folder in map(copy, ("pinched", "underbid", "closed")):
        for day in range(len(DAYS)):
            alter(folder, "ledger", day, "", amount=plus(0.05))
        checks |= {finding[0] for finding in found(folder)}
    assert {f"ledger.{item}" for item in items.split()} <= checks


def test_a_missing_payment(copy):
    folder = copy("underbid")
    rewrite(folder, "ledger", 0, lambda rows: rows[rows["item"] != "uplift_charge"])
    assert ("ledger.uplift_charge", 0, None, "load:homes to iso") in found(folder)


def test_load_shed_beside_a_plant_that_the_iso_holds_back(copy):
    folder = copy("underbid")
    alter(folder, "units", 0, "hour == 12 and unit == 'plant'", output_mw=45.0, limit_mw=45.0)
    alter(folder, "buses", 0, "hour == 12", shed_mw=5.0)
    assert ("overrides.blackout", 0, 12, "plant") in found(folder)


def test_a_flow_round_the_loop_balances_but_breaks_the_flow_law(copy):
    folder = copy()
    alter(folder, "lines", 0, "hour == 2 and line != 'ac'", flow_mw=plus(0.1))
    alter(folder, "lines", 0, "hour == 2 and line == 'ac'", flow_mw=plus(-0.1))
    assert found(folder) == {("power.flow_law", 0, 2, line) for line in ("ab", "bc", "ac")}


@pytest.mark.parametrize("change", [0.01, -0.01])
def test_a_uniform_price_that_the_marginal_unit_does_not_set(copy, change):
    folder = copy()
    alter(folder, "buses", 1, "hour == 2 and bus != 'isle'", price_per_mwh=plus(change))
    assert ("prices.dispatch", 1, 2, "oil") in found(folder)


@pytest.mark.parametrize("change", [0.01, -0.01])
def test_a_gas_price_that_the_marginal_supply_does_not_set(copy, change):
    folder = copy()
    alter(folder, "gas_junctions", 0, "hour == 1", price_per_mmbtu=plus(change))
    assert ("gas.prices", 0, 1, "field") in found(folder)


def test_a_gas_price_that_rises_along_a_slack_pipe_or_station(copy):
    folder = copy()
    alter(folder, "gas_junctions", 0, "hour == 1 and junction != 'well'", price_per_mmbtu=plus(1))
    alter(folder, "gas_junctions", 0, "hour == 2 and junction in ('gate', 'end')", price_per_mmbtu=plus(1))
    assert {("gas.prices", 0, 1, "pump"), ("gas.prices", 0, 2, "trunk")} <= found(folder)


def test_too_little_pressure_for_the_flow_even_with_a_matching_residual(copy):
    folder = copy()
    alter(folder, "gas_junctions", 0, "hour == 12 and junction == 'hub'", pressure_bar=65.9)
    alter(folder, "gas_pipes", 0, "hour == 12 and pipe == 'trunk'", residual_bar2=plus(65.9**2 - 66**2))
    assert found(folder) == {("gas.weymouth", 0, 12, "trunk")}


def test_a_compressor_beyond_its_ratio(copy):
    folder = copy()
    alter(folder, "gas_junctions", 0, "hour == 12 and junction == 'well'", pressure_bar=59.9)
    assert found(folder) == {("gas.ratios", 0, 12, "pump")}


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        (lambda rows: rows.iloc[1:], ("files.rows", 1, 1, "ccgt")),
        (lambda rows: pd.concat([rows, rows.iloc[:1]]), ("files.rows", 1, 1, "ccgt")),
        (lambda rows: pd.concat([rows, rows.iloc[:1].assign(unit="ghost")]), ("files.rows", None, None, "units")),
        (lambda rows: pd.concat([rows, rows.iloc[:1].assign(hour=25)]), ("files.rows", None, None, "units")),
        (lambda rows: rows.drop(columns="output_mw"), ("files.values", 1, 1, "ccgt")),
        (lambda rows: rows.assign(output_mw="many"), ("files.rows", None, None, "units")),
    ],
)
def test_rows_and_columns(copy, change, finding):
    folder = copy()
    rewrite(folder, "units", 1, change)
    assert finding in found(folder)


def test_row_order_does_not_matter(copy):
    folder = copy()
    for table in ("units", "offers", "ledger"):
        rewrite(folder, table, 1, lambda rows: rows.iloc[::-1])
    assert cosim.verify(folder).passed


@pytest.mark.parametrize("name", [f"buses/{DAYS[1]}.parquet", f"state/{DAYS[0]}.json", f"state/{DAYS[2]}.json"])
def test_a_file_cut_short(copy, name):
    path = copy() / name
    path.write_bytes(path.read_bytes()[:100])
    assert ("files.checksums", None, None, "") in found(path.parent.parent)


@pytest.mark.parametrize(
    ("name", "old", "new", "subject"),
    [
        ("loads.csv", "260", "261", "checksums.loads"),
        ("scenario.toml", "margin = 0.15", "margin = 0.2", "settings.bidding.margin"),
        ("loads.csv", "260", "lots", "inputs"),
    ],
)
def test_changed_inputs(copy, name, old, new, subject):
    path = copy() / "inputs" / name
    path.write_text(path.read_text().replace(old, new))
    assert found(path.parent.parent) == {("files.inputs", None, None, subject)}


def test_a_changed_summary_and_changed_cash(copy):
    folder = copy()
    edit_json(folder / "summary.json", lambda summary: summary.update(invalid_bid_loss=0))
    edit_json(folder / "state" / f"{DAYS[1]}.json", lambda state: state["cash"].update({"unit:coal": 1.0}))
    assert found(folder) == {("totals.summary", None, None, "invalid_bid_loss"), ("ledger.cash", 1, None, "unit:coal")}


def test_a_finished_run_needs_its_summary(copy):
    folder = copy()
    (folder / "summary.json").unlink()
    assert ("totals.summary", None, None, "days") in found(folder)
