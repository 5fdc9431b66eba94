"""`cosim study strategic-dso`, on a case that is solved on paper in the DSO's own tests."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

from cosim.analysis import strategic_dso_study
from cosim.analysis.strategic_dso.draws import day_scenarios, reduce_scenarios
from cosim.cli import app
from cosim.errors import InputError
from cosim.scenarios import load_scenario
from tests.agents.test_dso import CAPPED, EMITTING, FEEDER
from tests.runs import series
from tests.scenarios.cases import write_case


@pytest.fixture
def folder(tmp_path):
    files = FEEDER | {"feeders": "name,bus,substation_mw,cap_t_per_h\nf,b,50,15\n", "feeder_generators": EMITTING}
    toml = "[power]\nemission_cap_t_per_h = 87\n[carbon]\nenabled = false\n"
    return write_case(tmp_path / "case", **files, toml=toml, units=CAPPED, series=series(load=[100]))


def test_the_command_gives_each_variants_profit_and_a_page(folder):
    page = folder.parent / "page.html"
    words = ["study", "strategic-dso", "--scenario", str(folder), "--scenarios", "1", "--report", str(page), "--json"]
    rows = {row["variant"]: row for row in json.loads(CliRunner().invoke(app, words).stdout)["rows"]}
    profits = {"strategic": 690, "capped-purchases": 650, "no-carbon-trade": 520, "centralised": 300}
    assert {name: row["settled_profit"] / 24 for name, row in rows.items()} == pytest.approx(profits, abs=0.1)
    assert rows["strategic"]["unneeded_allowances_t"] == pytest.approx(24 * 17, abs=0.1)
    assert rows["centralised"]["resource_cost"] == pytest.approx(24 * (70 * 20 + 30 * 10), abs=0.1)
    assert format(rows["strategic"]["settled_profit"], ",.2f") in page.read_text(encoding="utf-8")


def test_a_stricter_cap_scales_both_sides_allowances(folder):
    """At 0.5 the DSO buys 7.5 t at 30, and sells 30 MW at 50. At 2 it would have to buy 104 t."""
    study = strategic_dso_study(load_scenario(folder), variants=["strategic"], strictness=[0.5, 2], scenarios=1)
    assert list(study.expected["planned_profit"] / 24) == pytest.approx([30 * 40 - 7.5 * 30, 300], abs=0.1)


def test_expected_values_weigh_the_scenarios(folder):
    case = load_scenario(folder)
    drawn = day_scenarios(case, 50, 2)
    load_mwh = sum(probability * day.columns["load"].sum() for probability, day in drawn)
    assert drawn[0][0] != 0.5
    assert np.std(drawn[0][1].columns["load"]) == pytest.approx(5, rel=0.5)
    study = strategic_dso_study(case, variants=["centralised"], strictness=[2], scenarios=2, draws=50)
    assert study.expected["resource_cost"].item() == pytest.approx(20 * load_mwh - 24 * 30 * 10, abs=0.1)


def test_reduction_keeps_the_middle_of_each_cluster_with_its_share():
    assert reduce_scenarios(np.array([[0.0], [1], [2], [2.5], [10], [11], [13]]), 2) == pytest.approx(
        {3: 4 / 7, 5: 3 / 7}
    )
    assert reduce_scenarios(np.ones((4, 2)), 3) == {0: 1.0}


@pytest.mark.parametrize(
    ("overrides", "asked", "problem"),
    [
        ({"dso.enabled": False}, {}, "has no feeder"),
        ({}, {"strictness": [0.9]}, "a strictness other than 1 needs an hourly cap"),
        ({}, {"variants": ["greedy"]}, "unknown variant 'greedy'"),
        ({}, {"scenarios": 7, "draws": 3}, "not 7 scenarios of 3 draws"),
    ],
)
def test_bad_input_is_refused(overrides, asked, problem):
    with pytest.raises(InputError, match=problem):
        strategic_dso_study(load_scenario("demo", overrides=overrides), **asked)
