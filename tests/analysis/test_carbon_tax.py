"""The carbon-tax study: the Nordic reference values, a user's own tables, and the command."""

import json
import re
import shutil

import numpy as np
import pytest

from cosim.analysis import carbon_tax_study, carbon_tax_text, write_carbon_tax_report
from cosim.errors import InputError
from cosim.markets import TaxRules, cournot_equilibrium
from cosim.scenarios import read_cournot_case
from tests.cli.commands import finish
from tests.conftest import ROOT

from .browser import open_page

MANUAL = (ROOT / "docs/carbon-tax.md").read_text(encoding="utf-8")
TABLES = {
    "days": "day,weight\nwinter,90\n",
    "sources": "source,cost_eur_per_mwh,fuel_t_co2_per_mwh,efficiency,renewable\ncoal,20,0.4,0.4,0\nWind,40,0,1,1.0\n",
    "demand": "day,node,intercept_eur_per_mwh,slope_eur_per_mwh_per_mw\nwinter,N,100,0.02\nwinter,S,100,0.02\n",
    "capacity": "node,source,capacity_mw,firm\nN,coal,9000,one\nS,Wind,4000,one\n",
    "lines": "from_node,to_node,capacity_mw,distance\nN,S,9000,1\n",
    "availability": "day,node,wind\nwinter,N,0.1\nwinter,S,0.5\n",
}


def own_case(folder, name="days", old="", new=""):
    """One firm with 9,000 MW of coal and 2,000 MW of wind faces the price 100 − 0.01 × MW."""
    for table, text in TABLES.items():
        (folder / f"{table}.csv").write_text(text.replace(old, new) if table == name else text)
    return read_cournot_case(folder)


@pytest.fixture(scope="module")
def nordic(data):
    return read_cournot_case(data)


def test_the_command_gives_the_reference_values(data):
    done = finish("study", "carbon-tax", "--data", data / "nordic", "--weight", "0.4", "--json")
    answer = json.loads(done.stdout)
    assert (done.returncode, done.stderr, answer["status"]) == (0, "", "optimal")
    assert answer["tax"] == pytest.approx(22.6447, abs=5e-5)
    totals = [answer[key] for key in ("production_mw", "production_change_percent", "emissions_t_per_h", "objective")]
    assert totals == pytest.approx([44355.57, -2.79, 26.45, 17726.35], abs=5e-3)
    output = answer["output_mw"]
    assert [output["coal"], output["gas_cc"]] == pytest.approx([0, 81.35], abs=5e-3)
    assert output["hydro"] + output["wind_onshore"] == pytest.approx(
        44355.57 - 81.35 - 2794 - 208.06 - 986.75, abs=1e-2
    )
    prices = {"FI": 65.236, "SE": 46.233, "NO": 46.233, "DK": 46.233, "BA": 74.888}
    assert answer["price_per_mwh"]["1"] == pytest.approx(prices, abs=5e-4)
    assert [answer["flow_mw"]["1"][line] for line in ("SE-BA", "FI-BA")] == pytest.approx([700, -1016])


def test_a_regulator_who_favours_production_sets_no_tax(nordic):
    answer = carbon_tax_study(nordic, 0.8)
    assert [answer["tax"], answer["production_mw"], answer["emissions_t_per_h"]] == pytest.approx(
        [0, 45629.55, 1835.50], abs=5e-3
    )
    taxes = [0, 0.1026, 6.6977, 10.0079, 10.3550, 13.4947, 19.2121, 22.6447, 47.0671]
    assert [row["tax"] for row in answer["curve"]] == pytest.approx(taxes, abs=5e-5)
    assert re.search(r"19\.2121 +44,443\.746 +86\.167 +0\.4038 to 0\.5285", carbon_tax_text(answer))


def test_the_nordic_renewable_share_has_a_floor_and_a_ceiling(nordic):
    low, high, too_high = (carbon_tax_study(nordic, 0.8, TaxRules("pool", share)) for share in (0.426, 0.5444, 0.5445))
    assert low["tax"] == 0
    below, above = (cournot_equilibrium(nordic, high["tax"] + step).lowest_renewable_share for step in (-1e-3, 1e-3))
    assert below < 0.5444 < above
    assert (too_high["status"], too_high["tax"]) == ("infeasible", None)
    assert "no tax gives a renewable share of 0.5445" in too_high["warnings"][0]
    assert "No tax was found" in carbon_tax_text(too_high)


def test_the_published_file_alone_gives_the_same_case(data, nordic, tmp_path):
    (tmp_path / "nordic").mkdir()
    copy = shutil.copyfile(data / "nordic/fivenodedata_24h.jld2", tmp_path / "nordic/fivenodedata_24h.jld2")
    published = read_cournot_case(tmp_path)
    assert (published.nodes, published.lines, published.plants) == (nordic.nodes, nordic.lines, nordic.plants)
    for ours, theirs in zip(published.days, nordic.days, strict=True):
        np.testing.assert_equal(vars(ours), vars(theirs))
    assert published.flow_by_import[2] == pytest.approx([0, 0, 0.842201, 0.438936, 0], abs=1e-6)
    copy.write_bytes(copy.read_bytes()[:-1])
    with pytest.raises(InputError, match="is not the published file"):
        read_cournot_case(tmp_path)


@pytest.mark.parametrize("options", [{}, {"solver": "scip"}, {"method": "strong-duality", "solver": "gurobi"}])
def test_an_own_case_whose_best_tax_is_a_tie(tmp_path, options):
    answer = carbon_tax_study(own_case(tmp_path), 0.6, **options)
    assert [answer["tax"], answer["production_mw"], answer["emissions_t_per_h"]] == pytest.approx([20, 3000, 1000])
    (warning,) = answer["warnings"]
    assert "could emit up to 3,000.0 t/h" in warning
    assert "A tax of 20.0000 EUR/t gives 3,000.00 MW (-25.00% against no tax)" in carbon_tax_text(answer)


def test_negative_consumption_gets_a_warning(tmp_path):
    # The pool's intercept is 60, so 2,000 MW sell at 40: twice what anybody at S would pay.
    answer = carbon_tax_study(own_case(tmp_path, "demand", "S,100", "S,20"), 1.0)
    assert "consumption at S on day winter is -1,000.0 MW" in answer["warnings"][0]


def test_the_report_draws_the_curve(tmp_path, browser):
    path = write_carbon_tax_report(carbon_tax_study(own_case(tmp_path), 0.6), tmp_path / "tax.html")
    with open_page(browser, path) as page:
        assert "A tax of 20.0000 EUR/t" in page.inner_text("body")
        assert page.locator(".chart .trace").count() == 4


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("capacity", "N,coal", "N,cole", "row 2, column source: unknown source 'cole'; did you mean 'coal'"),
        ("capacity", "9000", "-1", "row 2, column capacity_mw: must be at least 0"),
        ("demand", "S,100,0.02", "S,100,-0.02", "row 3, column slope_eur_per_mwh_per_mw: must be at least"),
        ("demand", "winter,S", "winter,N", "duplicate of row 2"),
        ("availability", "winter,S,0.5\n", "", "lacks the row for day 'winter' at node 'S'"),
        ("availability", "0.5", "", "row 3, column wind: needs a value"),
        ("availability", "0.5", "50", "row 3, column wind: must be at most 1"),
        ("availability", "wind\n", "wnd\n", "unknown column 'wnd'; did you mean 'wind'"),
        ("lines", "N,S,9000,1\n", "", "no lines join S to N"),
        ("lines", "N,S", "N,X", "row 2, column to_node: unknown node 'X'"),
        ("sources", "0.4,0.4", "0.4,40", "row 2, column efficiency: must be at most 1"),
        ("days", "winter,90\n", "", "has no rows"),
    ],
)
def test_faults_in_the_tables_are_named(tmp_path, name, old, new, message):
    with pytest.raises(InputError, match=f"{name}.csv.*{message}"):
        own_case(tmp_path, name, old, new)


def test_missing_data_and_senseless_options_are_refused(tmp_path):
    with pytest.raises(InputError, match="cosim fetch nordic"):
        read_cournot_case(tmp_path / "nowhere")
    case = own_case(tmp_path)
    for options in ({"weight": 40}, {"method": "kkt"}, {"method": "sweep", "solver": "scip"}, {"solver": "cplex"}):
        with pytest.raises(InputError):
            carbon_tax_study(case, **options)
    (tmp_path / "lines.csv").unlink()
    with pytest.raises(InputError, match=r"lines\.csv: is missing"):
        read_cournot_case(tmp_path)


def test_the_manuals_example_runs():
    names = {}
    for example in re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL):
        exec(example, names)
    assert names["result"].objective == pytest.approx(-6)
