"""Corruptions of reserves, stores, bids, the cap, outages, dual fuel, real time, strategies, feeders and hedging."""

import shutil

import pytest

import cosim

from .service_runs import OWNED, PLAIN, RUNS
from .small_runs import alter, edit_json, found, plus, rewrite, write_scenario


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    """Each original is run when it is first needed, and has to pass."""
    originals = {}

    def copy_of(name):
        if name not in originals:
            (tables, design, toml, settings), folder = RUNS[name], tmp_path_factory.mktemp(name)
            scenario = write_scenario(folder / "scenario", tables, toml)
            run = cosim.run(scenario, design, out=folder / "out", settings=settings, progress=False)
            assert (verdict := cosim.verify(run)), verdict.findings.to_string()
            originals[name] = run.folder
        return shutil.copytree(originals[name], tmp_path_factory.mktemp("copy") / name)

    return copy_of


SPIN, LOWER, MILL = "spin unit cheap", "lower unit dear", "demand_bid:mill step"
FORK, ENGINE, CELL = "vale node fork", "vale generator engine", "vale storage cell"

# For each run: check, subject, table, hour, rows, new values. All are made at once, each in an hour of its own.
HOURLY = {
    "reserved": [
        ("reserves.requirement", "spin", "reserves", 1, "reserve == 'spin'", {"requirement_mw": 19.0}),
        ("reserves.requirement", "spin", "reserve_awards", 2, "reserve == 'spin'", {"held_mw": 19.99}),
        ("reserves.requirement", "quick", "reserves", 3, "reserve == 'quick'", {"shortage_cost": plus(1)}),
        ("reserves.response", SPIN, "reserve_awards", 4, "reserve == 'spin'", {"held_mw": 30.01}),
        ("reserves.response", "quick unit dear", "reserve_awards", 5, "reserve == 'quick'", {"held_mw": 10.01}),
        ("reserves.prices", "quick", "reserves", 6, "reserve == 'quick'", {"price_per_mw_h": 999.0}),
        ("reserves.prices", SPIN, "reserves", 7, "reserve == 'spin'", {"price_per_mw_h": 2.01}),
        ("units.ramps", "dear", "units", 9, "unit == 'dear'", {"output_mw": 125.01}),  # with 10 MW held
        ("reserves.prices", SPIN, "reserves", 11, "reserve == 'spin'", {"price_per_mw_h": 41.99}),
        ("reserves.prices", "spin", "reserve_awards", 12, "reserve == 'spin'", {"held_mw": 21.0}),
        ("units.limits", "cheap", "units", 13, "unit == 'cheap'", {"output_mw": 80.01}),
        ("reserves.prices", SPIN, "reserves", 14, "reserve == 'spin'", {"price_per_mw_h": 42.01}),
        ("units.limits", "dear", "units", 22, "unit == 'dear'", {"output_mw": 14.99}),
        ("reserves.prices", LOWER, "reserves", 23, "reserve == 'lower'", {"price_per_mw_h": 39.99}),
    ],
    "stored": [
        ("storage.limits", "battery", "storage", 1, "storage == 'battery'", {"charge_mw": 5.01}),
        ("storage.limits", "battery", "storage", 2, "storage == 'battery'", {"discharge_mw": 0.01}),
        ("storage.content", "battery", "storage", 4, "storage == 'battery'", {"content_mwh": plus(0.01)}),
        ("storage.content", "lake", "storage", 13, "storage == 'lake'", {"discharge_mw": 5.01}),
        ("power.balance", "town", "storage", 14, "storage == 'lake'", {"discharge_mw": 2.99}),
        ("price_bids.steps", f"{MILL} 1", "price_bids", 15, "step == 1", {"value_per_mwh": 79.0}),
        ("price_bids.steps", f"{MILL} 4", "price_bids", 16, "step == 4", {"most_mw": 3.0}),
        ("price_bids.taken", f"{MILL} 2", "price_bids", 17, "step == 2", {"taken_mw": 1.0}),
        ("price_bids.taken", f"{MILL} 3", "price_bids", 18, "step == 3", {"taken_mw": 1.0}),
        ("power.demand", "town", "price_bids", 19, "step == 3", {"taken_mw": 0.01}),
    ],
    "capped": [
        ("cap.limit", "cap", "emission_cap", 1, "", {"cap_t": 101.0}),
        ("cap.price", "cap", "emission_cap", 2, "", {"price_per_t": 0.01}),
        ("cap.limit", "cap", "units", 11, "unit == 'cheap'", {"output_mw": 80.01}),
        ("cap.price", "cap", "units", 12, "unit == 'cheap'", {"output_mw": 81.0}),
        ("prices.dispatch", "cheap", "emission_cap", 13, "", {"price_per_t": 44.99}),
    ],
    "switching": [
        ("units.outages", "frail", "units", 1, "unit == 'frail'", {"on": True}),
        ("units.outages", "dear", "units", 2, "unit == 'dear'", {"on": False, "out": True, "available_mw": 0.0}),
        ("units.limits", "roof", "units", 4, "unit == 'roof'", {"output_mw": 3.99}),
        ("units.available", "frail", "units", 5, "unit == 'frail'", {"available_mw": 5.0}),
        ("units.available", "dear", "units", 6, "unit == 'dear'", {"available_mw": 199.0}),
        ("units.ramps", "peak", "units", 8, "unit == 'peak'", {"output_mw": 30.01}),
    ],
    "dual": [
        ("bids.dual_fuel", "plant", "gas_plants", 3, "", {"backup_mmbtu": 10.0, "gas_mmbtu": 740.0}),
        ("bids.burn", "plant", "gas_plants", 11, "", {"backup_mmbtu": 199.0}),
        ("bids.dual_fuel", "plant", "gas_junctions", 12, "", {"price_per_mmbtu": 15.01}),
        ("bids.cost", "plant", "gas_plants", 13, "", {"gas_price_per_mmbtu": 3.0}),
    ],
    "surprised": [
        ("real_time.outages", "frail", "units", 1, "unit == 'frail'", {"out": True}),
        ("real_time.commitment", "slow", "real_time_units", 2, "unit == 'slow'", {"on": True}),
        ("real_time_power.demand", "town", "real_time_buses", 3, "bus == 'town'", {"demand_mw": 75.0}),
        ("real_time_units.min_up", "fast", "real_time_units", 4, "unit == 'fast'", {"on": False}),
        ("real_time_units.min_down", "fast", "real_time_units", 6, "unit == 'fast'", {"on": True}),
        ("real_time_power.shedding", "far", "real_time_buses", 7, "bus == 'far'", {"shed_mw": 1.0}),
        ("real_time_units.ramps", "plant", "real_time_units", 8, "unit == 'plant'", {"output_mw": plus(70.01)}),
        ("real_time_units.outages", "slow", "real_time_units", 10, "unit == 'slow'", {"out": True}),
        ("real_time_power.balance", "town", "real_time_units", 11, "unit == 'mid'", {"output_mw": plus(0.01)}),
        ("real_time.commitment", "mid", "real_time_units", 12, "unit == 'mid'", {"on": False}),
        ("real_time_prices.dispatch", "mid", "real_time_buses", 14, "", {"price_per_mwh": 40.01}),
        ("real_time_prices.network", "town", "real_time_buses", 15, "bus == 'town'", {"price_per_mwh": 41.0}),
        ("real_time_prices.transfers", "cable", "real_time_buses", 16, "bus == 'port'", {"price_per_mwh": 1.0}),
        ("real_time_prices.shortage", "town", "real_time_buses", 17, "bus == 'town'", {"shed_mw": 1.0}),
        ("real_time_power.flow_law", "left", "real_time_lines", 18, "line == 'left'", {"flow_mw": plus(1)}),
        ("real_time_power.line_limits", "left", "real_time_lines", 19, "", {"flow_mw": 90.01}),
        ("real_time_power.transfer_limits", "cable", "real_time_transfers", 20, "", {"flow_mw": 10.01}),
        ("real_time_units.available", "slow", "real_time_units", 21, "unit == 'slow'", {"available_mw": 99.0}),
        ("real_time_units.limits", "slow", "real_time_units", 22, "unit == 'slow'", {"output_mw": 1.0}),
        ("real_time_units.must_run", "plant", "real_time_units", 23, "unit == 'plant'", {"on": False}),
    ],
    "owned": [
        ("units.available", "cheap", "units", 3, "unit == 'cheap'", {"available_mw": 75.0}),  # too cheap an hour
        ("units.available", "dear", "units", 4, "unit == 'dear'", {"available_mw": 150.0}),
        ("units.available", "cheap", "units", 12, "unit == 'cheap'", {"available_mw": 100.0}),
        ("units.limits", "cheap", "units", 13, "unit == 'cheap'", {"output_mw": 76.0}),
        ("prices.dispatch", "dear", "buses", 14, "", {"price_per_mwh": 50.0}),  # its cost, not its offer
    ],
    "fed": [
        ("dso.loads", FORK, "feeder_nodes", 1, "node == 'fork'", {"demand_mw": plus(0.01)}),
        ("dso.loads", FORK, "feeder_nodes", 2, "node == 'fork'", {"shed_mw": 1.9}),
        ("dso.shifting", FORK, "feeder_nodes", 3, "node == 'fork'", {"shift_mw": 0.31}),
        ("dso.power_flow", FORK, "feeder_nodes", 4, "node == 'fork'", {"voltage_pu": plus(1e-5)}),
        ("dso.power_flow", FORK, "feeder_nodes", 5, "node == 'fork'", {"current_mva": plus(0.01)}),
        ("dso.power_flow", "vale", "dso_hours", 6, "", {"loss_mw": 0.0}),
        ("dso.power_flow", "vale", "feeder_generators", 7, "", {"output_mvar": plus(0.01)}),
        ("dso.generators", ENGINE, "feeder_generators", 8, "", {"output_mvar": 1.01}),
        ("dso.generators", ENGINE, "feeder_generators", 10, "", {"output_mw": 3.01, "output_mvar": 0.0}),
        ("dso.generators", ENGINE, "feeder_generators", 11, "", {"output_mvar": 0.9}),  # 3.13 MVA
        ("dso.storage", CELL, "feeder_storage", 12, "", {"content_mwh": plus(0.01)}),
        ("dso.limits", "vale", "dso_hours", 14, "", {"within_limits": False}),
        ("dso.limits", "vale", "feeder_generators", 15, "", {"output_mw": 20.0}),
        ("dso.awards", "vale", "dso_hours", 16, "", {"price_per_mwh": plus(0.01)}),
        ("dso.awards", "vale", "dso_hours", 17, "", {"cut_mw": 0.005, "awarded_mw": plus(-0.005)}),
        ("power.demand", "town", "dso_hours", 18, "", {"awarded_mw": plus(0.005)}),
        ("dso.allowances", "vale", "dso_hours", 19, "", {"fined_t": 0.01}),
        ("dso.allowances", "vale", "dso_hours", 20, "", {"emitted_t": plus(0.01)}),
        ("cap.bids", "dso:vale", "cap_bids", 21, "", {"taken_t": -1.01}),
        ("price_bids.taken", "dso:vale step 1", "price_bids", 22, "", {"taken_mw": 0.02}),
    ],
    "hedged": [("overrides.held_back", "ccgt", "held_back", 12, "", {"planned_mw": plus(0.01)})],
}


@pytest.mark.parametrize("run", HOURLY)
def test_hourly_values(copy, run):
    folder = copy(run)
    for _, _, table, hour, rows, values in HOURLY[run]:
        alter(folder, table, 0, " and ".join(filter(None, [f"hour == {hour}", rows])), **values)
    findings = found(folder)
    missed = [case for case in HOURLY[run] if (case[0], 0, case[3], case[1]) not in findings]
    assert not missed


# check, subject, run, table, day, rows, new values
DAILY = [
    ("offers.energy", "dear block 1", "owned", "offers", 0, "unit == 'dear'", {"offer_per_mwh": 75.0}),
    ("offers.energy", "learner block 1", "owned", "offers", 0, "unit == 'learner'", {"offer_per_mwh": 4999.99}),
    ("offers.energy", "cheap block 1", "capped", "offers", 0, "unit == 'cheap'", {"offer_per_mwh": 10.0}),  # untaxed
    ("offers.energy", "plant block 1", "early", "offers", 0, "unit == 'plant'", {"offer_per_mwh": 172.51}),
    ("dso.shifting", FORK, "fed", "feeder_nodes", 0, "hour == 3 and node == 'fork'", {"shift_mw": 0.29}),
    ("dso.days", "vale", "fed", "dso_days", 0, "", {"settled_profit": plus(1)}),
    ("dso.plans", "vale", "fed", "dso_days", 0, "", {"price_taker_profit": plus(1)}),
    ("carbon.emissions", "dso:vale", "fed", "emissions", 0, "account == 'dso:vale'", {"emitted_t": 0.0}),
    ("hedge.scenarios", "plan", "hedged", "hedge", 0, "", {"invalid_share": 0.12}),
    ("totals.days", "forgone_value", "stored", "totals", 1, "", {"forgone_value": plus(1)}),
    ("totals.days", "reserve_short_mwh", "reserved", "totals", 1, "", {"reserve_short_mwh": 0.0}),
    ("totals.days", "carbon_tax", "capped", "totals", 1, "", {"carbon_tax": plus(1)}),
]


@pytest.mark.parametrize(("check", "subject", "run", "table", "day", "rows", "values"), DAILY)
def test_a_daily_value(copy, check, subject, run, table, day, rows, values):
    folder = copy(run)
    alter(folder, table, day, rows, **values)
    assert (check, day, None, subject) in found(folder)


@pytest.mark.parametrize(
    ("run", "items"),
    [
        ("reserved", "reserve reserve_charge reserve_cost"),
        ("capped", "cap_allowances carbon_tax"),
        ("dual", "backup_fuel"),
        ("switching", "start_cost"),  # which here is that of a stop
        ("surprised", "real_time_energy real_time_uplift real_time_uplift_charge imbalance_fuel imbalance_charge"),
    ],
)
def test_items_of_the_ledger(copy, run, items):
    folder = copy(run)
    alter(folder, "ledger", 0, f"item in {items.split()}", amount=plus(0.05))
    assert {f"ledger.{item}" for item in items.split()} <= {finding[0] for finding in found(folder)}


def test_a_fine_under_the_cap_that_was_not_paid(copy):
    folder = copy("fed")
    alter(folder, "dso_hours", 0, "hour == 19", fined_t=plus(0.01))
    assert ("ledger.cap_fine", 0, None, "dso:vale to state") in found(folder)


def test_a_store_that_buys_dearer_than_it_later_sells(copy):
    folder = copy("stored")
    alter(folder, "buses", 0, "hour == 6", price_per_mwh=44.2)  # ÷ 0.9 is just above 50 − 1
    assert ("storage.prices", 0, "battery") in {(check, day, name) for check, day, _, name in found(folder)}


def test_a_fallback_bid_for_heat_that_no_spread_gives(copy):
    folder = copy("fallbacks")
    assert set(cosim.open_results(folder).table("heat_plan")["method"]) != {"myopic"}
    alter(folder, "heat_offers", 0, "hour == 12 and unit == 'pump'", offer_per_mwh=plus(0.01))
    assert ("heat_offers.energy", 0, 12, "pump block 1") in found(folder)


def test_too_much_output_before_a_stop(copy):
    folder = copy("switching")
    alter(folder, "units", 0, "hour == 21 and unit == 'peak'", output_mw=40.01)
    assert ("units.ramps", 0, 22, "peak") in found(folder)


def test_a_schedule_starts_from_the_actual_midnight(copy):
    folder = copy("surprised")
    alter(folder, "real_time_units", 0, "hour == 24 and unit == 'plant'", output_mw=0.0)
    alter(folder, "units", 1, "hour == 1 and unit == 'plant'", output_mw=70.01)
    assert ("units.ramps", 1, 1, "plant") in found(folder)


def test_an_award_to_a_unit_that_made_no_offer(copy):
    folder = copy("reserved")
    alter(folder, "reserve_awards", 0, "hour == 1 and reserve == 'spin'", unit="dear")
    assert found(folder) == {("files.rows", None, None, "reserve_awards")}


def test_a_missing_step_of_a_demand_bid(copy):
    folder = copy("stored")
    rewrite(folder, "price_bids", 0, lambda rows: rows.query("hour != 12 or step != 4"))
    assert found(folder) == {("files.rows", 0, 12, f"{MILL} 4")}


def test_results_without_the_later_columns_pass_only_if_those_would_be_zero(copy):
    later = {"units": ["out"], "totals": ["forgone_value", "reserve_short_mwh", "carbon_tax"]}
    for run, passes in (("owned", True), ("capped", False)):
        folder = copy(run)
        for table, columns in later.items():
            for day in range(2):
                rewrite(folder, table, day, lambda rows, columns=columns: rows.drop(columns=columns))
        edit_json(folder / "summary.json", lambda summary: [summary.pop(key) for key in later["totals"]])
        assert cosim.verify(folder).passed == passes


def test_a_users_strategy_is_held_to_the_price_cap_and_never_run(tmp_path):
    scenario, mark = write_scenario(tmp_path / "case", OWNED, '[strategies.own]\nkind = "own.py:Own"'), tmp_path / "ran"
    (scenario / "own.py").write_text(
        f"from cosim.strategies import Strategy\nopen({str(mark)!r}, 'w').close()\n"
        "class Own(Strategy):\n    def offer(self, offer, today):\n        return offer.priced(33).limited(4)\n"
    )
    folder = cosim.run(scenario, out=tmp_path / "out", settings=PLAIN, progress=False).folder
    mark.unlink()
    assert cosim.verify(folder).passed
    alter(folder, "offers", 0, "unit == 'own'", offer_per_mwh=5000.0)
    assert ("offers.energy", 0, None, "own block 1") in found(folder)
    assert not mark.exists()
