"""Imported scenarios run, cost what their sources do, and list what they leave out."""

import json
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

import cosim
from cosim.cli import app
from cosim.scenarios import load_scenario

from .public_files import COMMITMENT, GAS, LINK, RTS, branch, bus, dcline, gen, matpower, piecewise, polynomial, saved
from .test_clear import BY_HAND

PYPSA = Path(__file__).parent / "pypsa"
APPROXIMATED = {
    "no reactance": "without reactance got 1e-06 per unit: branch-1",
    "an angle limit": "the wider limit on flow, both ways: branch-1",
    "an angle limit, negative reactance": "the wider limit on flow",
    "one angle limit of 0 holds": "the wider limit on flow",
    "two reference buses": "further reference buses are not held at their angles: 2",
    "a dispatchable load": "negative constant costs per hour are left out: gen-2 (-1500)",
    "piecewise, extended": None,
    "quadratic": "quadratic costs are offered as 10 blocks",
    "quadratic at a minimum": "quadratic costs are offered as 10 blocks",
    "its losses": "the losses and costs of DC lines are left out: dcline-1",
    "its cost": "the losses and costs of DC lines are left out: dcline-1",
}


def imported(kind, source, folder, **options):
    scenario = cosim.import_scenario(kind, source, folder / "scenario", **options)
    return scenario, (scenario / "import-notes.md").read_text(encoding="utf-8")


def run(scenario, **settings):
    return cosim.run(scenario, out=scenario.parent / "run", settings=settings, progress=False)


def cost(results):
    return results.table("totals")["resource_cost"].sum()


@pytest.mark.parametrize("name", BY_HAND)
def test_a_matpower_day_costs_24_of_its_hours_or_says_why_not(tmp_path, name):
    tables, hour_cost, prices = BY_HAND[name]
    scenario, notes = imported("matpower", saved(tmp_path, {"case.m": matpower(**tables)}), tmp_path)
    if APPROXIMATED.get(name):
        assert APPROXIMATED[name] in notes
        assert cosim.check(scenario) == []
    else:
        results = run(scenario)
        assert cost(results) == pytest.approx(24 * hour_cost)
        assert results.table("buses").query("hour == 1")["price_per_mwh"].tolist() == pytest.approx(prices)


def test_matpower_costs_above_a_minimum_and_a_forced_dc_flow(tmp_path):
    text = matpower(
        gen=[gen(1, least=20), gen(2, most=40, least=10)],
        gencost=[piecewise((20, 100), (200, 1900)), polynomial(0.5, 30, 8)],
        branch=[branch(1, 2, rating=10)],
        dcline=[dcline(2, 1, -60, -5)],
        bus=[bus(1), bus(2, 102)],
    )
    scenario, _ = imported("matpower", saved(tmp_path, {"case.m": text}), tmp_path)
    assert cost(run(scenario)) == pytest.approx(24 * (100 + 50 * 10 + 0.5 * 32**2 + 30 * 32 + 8))


def test_the_command_lists_what_is_left_out_and_overwrites_nothing(tmp_path, caplog):
    source = saved(tmp_path, {"case.m": matpower(branch=[branch(1, 2, status=0)] * 6) + "mpc.storage = [1 2];"})
    done = CliRunner().invoke(app, ["import", "matpower", str(source), "--out", str(tmp_path / "mine"), "--json"])
    assert "branch-4 and 2 more" in caplog.text
    assert "tables that are not read: storage" in json.loads(done.stdout)["notes"]
    assert "branch-5, branch-6" in (tmp_path / "mine" / "import-notes.md").read_text()
    with pytest.raises(cosim.InputError, match="is not an empty folder"):
        cosim.import_scenario("matpower", source, tmp_path / "mine")


@pytest.mark.parametrize(
    ("kind", "source", "options", "expected"),
    [
        ("matpwer", "case.m", {}, "did you mean 'matpower'"),
        ("matpower", "gas.m", {}, "is not a MATPOWER case"),
        ("matpower", "none.m", {}, "none.m: cannot be read"),
        ("matpower", "case.m", {"link": "x"}, "are for matgas"),
        ("matgas", "case.m", {}, "is not a matgas case"),
        ("matgas", "gas.m", {"link": "x"}, "needs their MATPOWER file too"),
        ("pglib-uc", "case.m", {}, "is not valid JSON"),
        ("rts-gmlc", ".", {}, "is not laid out like RTS-GMLC"),
        ("pypsa", "case.m", {}, "it has no buses.csv"),
    ],
)
def test_a_wrong_source_is_refused_and_nothing_written(tmp_path, kind, source, options, expected):
    saved(tmp_path, {"case.m": matpower(), "gas.m": GAS})
    with pytest.raises(cosim.InputError, match=expected):
        imported(kind, tmp_path / source, tmp_path, **options)
    assert not (tmp_path / "scenario").exists()


def test_a_pglib_uc_day_costs_what_the_file_clears_at(tmp_path):
    source = saved(tmp_path, {"case.json": COMMITMENT})
    by_hand = 100 + 6 * (600 + 500) + 90 + 6 * (2 * 1300 + 1700 + 1300)
    assert cosim.clear(source, 0).cost == pytest.approx(by_hand)
    assert cost(run(imported("pglib-uc", source, tmp_path)[0], **{"power.gap": 0})) == pytest.approx(by_hand)


def test_a_link_file_makes_gas_plants(tmp_path):
    saved(tmp_path / "in", {"gas.m": GAS, "grid.m": matpower(), "link.json": LINK})
    scenario, notes = imported("matgas", tmp_path / "in", tmp_path)
    results = run(scenario)
    # 2 MW of gas for each MW is 6.824 MMBtu/MWh, at 3.6 $/MMBtu: cheaper than the other unit.
    assert cost(results) == pytest.approx(24 * (100 * 10 + (682.428 + 1000) * 3.6), rel=1e-6)
    assert "arcs that were turned round: pipe-1" in notes


def test_the_flow_unit_mends_the_north_eastern_heat_rates(tmp_path, data):
    assert "heat rates imply more power than the gas holds" in imported("matgas", data / "northeast", tmp_path / "a")[1]
    scenario, notes = imported("matgas", data / "northeast", tmp_path / "b", flow_unit_mmbtu_per_h=337_159)
    rates = [unit.heat_rate_mmbtu_per_mwh for unit in load_scenario(scenario).tables.units if unit.gas_junction]
    assert (len(rates), {round(rate, 3) for rate in rates}) == (34, {8, 20})
    assert "heat rates" not in notes


def test_a_pypsa_network_gives_pypsas_cost_and_prices(tmp_path):
    expected = json.loads((PYPSA / "results.json").read_text())
    scenario, notes = imported("pypsa", PYPSA / "network", tmp_path)
    results = run(scenario)
    assert cost(results) == pytest.approx(expected["cost"], rel=1e-6)
    assert results.table("units").query("unit == 'CCGT'")["on"].tolist() == expected["ccgt_on"]
    for name, prices in results.table("buses").groupby("bus")["price_per_mwh"]:
        assert prices.tolist() == pytest.approx(expected["prices"][name], abs=1e-4)
    assert "not active are left out: Retired" in notes
    assert "not read" not in notes


def test_what_a_pypsa_network_has_besides_is_listed(tmp_path):
    source = shutil.copytree(PYPSA / "network", tmp_path / "in")
    more = {
        "global_constraints.csv": "name,constant\nco2,5\n",
        "links.csv": "name,bus0,bus1,efficiency,bus2,p_nom_extendable,p_nom_opt\nCable,Isle,East,0.9,Town,True,7\n",
        "generators-marginal_cost.csv": ",Coal\n" + "".join(f"{hour},{hour}\n" for hour in range(24)),
    }
    saved(source, more)
    scenario, notes = imported("pypsa", source, tmp_path)
    for listed in (
        "read: global_constraints.csv",
        "read: links.bus2",
        "links are left out: Cable",
        "mean is used: Coal",
    ):
        assert listed in notes
    assert [link.forward_mw for link in load_scenario(scenario).tables.transfers] == [7]


@pytest.mark.parametrize(
    ("times", "load_mw"),
    [
        (["00:00", "12:00"], [10] * 12 + [30] * 12),
        (["00:00", "00:30"], [20] * 24),
        (["05:00", "06:00"], [10] * 6 + [30] * 18),
    ],
)
def test_pypsas_snapshots_become_hours(tmp_path, times, load_mw):
    first, second = (f"2031-03-05 {time}:00" for time in times)
    files = {
        "buses.csv": "name\nb\n",
        "snapshots.csv": f"name\n{first}\n{second}\n",
        "loads.csv": "name,bus\nDate,b\n",
        "loads-p_set.csv": f",Date\n{second},30\n{first},10\n",
        "generators.csv": "name,bus,p_nom,sign,marginal_cost\nin kW,b,50000,0.001,0.2\n",
    }
    results = run(imported("pypsa", saved(tmp_path / "in", files).parent, tmp_path)[0])
    assert results.table("buses")["demand_mw"].tolist() == load_mw
    assert cost(results) == pytest.approx(200 * sum(load_mw))


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        ("snapshots.csv", "2031-03-05", "05/03/2031", "write all times like 2031-03-05 14:00:00"),
        ("snapshots.csv", "objective", "period", "a single investment period"),
        ("generators.csv", "Diesel", '"Die\nsel"', "cannot be printed"),
        ("generators.csv", "420.0", "big", "row 2, column p_nom: must be a number"),
        ("loads-p_set.csv", "\n7,", "\n6,", "needs one row for each of the 24 snapshots"),
        ("lines.csv", "bus1,x,", "bus1,type,", "call calculate_dependent_values"),
    ],
)
def test_a_bad_pypsa_folder_is_refused(tmp_path, file, old, new, expected):
    source = shutil.copytree(PYPSA / "network", tmp_path / "in")
    saved(source, {file: (source / file).read_text().replace(old, new)})
    with pytest.raises(cosim.InputError, match=expected):
        imported("pypsa", source, tmp_path)


def test_an_rts_gmlc_folder(tmp_path):
    saved(tmp_path / "in", RTS | {"../README.md": "## DATA USE DISCLAIMER AGREEMENT\nmade up"})
    scenario, _ = imported("rts-gmlc", tmp_path / "in", tmp_path)
    case, results = load_scenario(scenario), run(scenario)
    assert cost(results) == pytest.approx(24 * (2 * (40 * 12 + 20 * 9) + 60))
    assert results.table("buses").query("hour == 1")["demand_mw"].tolist() == [60, 20]
    assert case.series.columns["wind_actual"].tolist() == [10 / 50] * 24
    assert case.system.generators[0].intensity_t_per_mwh == pytest.approx(10.2 * 200 * 0.45359237e-3)
    assert [(offer.reserve, offer.unit) for offer in case.tables.reserve_offers] == [("Spin", "Steam")]
    assert "made up" in (scenario / "UPSTREAM-README-AND-DATA-USE-NOTICE.md").read_text()


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        ("series/wind.csv", "2031,3,5,7,20\n", "", "period 7 of 2031-03-05 is missing"),
        ("series/wind.csv", "2031,3,5,7,20", "2031,3,5,7,x", "row 8, column wind: must be a number"),
        ("series/wind.csv", "2031,3,5", "2031,3,6", "24 hours from 2031-03-06, but other series 24 from 2031-03-05"),
        ("series/wind.csv", "2031,3,5", "2031,2,30", "2031-02-30 is not a date"),
        ("SourceData/timeseries_pointers.csv", "../series/LOAD", "../../in/series/load", "row 2: there is no file"),
        ("SourceData/gen.csv", "0.4,1,NA", "0.4,0.8,NA", "row 2: the points Output_pct × PMax MW must run from"),
    ],
)
def test_a_bad_rts_gmlc_folder_is_refused(tmp_path, file, old, new, expected):
    saved(tmp_path / "in", RTS | {file: RTS[file].replace(old, new)})
    with pytest.raises(cosim.InputError, match=expected):
        imported("rts-gmlc", tmp_path / "in", tmp_path)
