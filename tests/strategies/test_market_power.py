"""The measures and the study, against figures worked out by hand."""

import json

import pandas as pd
import pytest
from typer.testing import CliRunner

from cosim.analysis.market_power.misstating import PLACEBO, verdicts
from cosim.cli import app
from cosim.errors import InputError
from cosim.strategies import measure_market_power

from .markets import HEADER, market, stored

GAS_PLANT = "name,bus,capacity_mw,cost_per_mwh,heat_rate_mmbtu_per_mwh,owner\na1,b,100,0,5,a\nz1,b,100,50,,z\n"


def study(case, out, *arguments):
    command = ["study", "market-power", "--scenario", case, "--out", out, "--jobs", 1, *arguments]
    return CliRunner().invoke(app, list(map(str, command)), catch_exceptions=False).stdout


def test_the_measures_of_a_withholding_owner(tmp_path):
    """The load is 250 MW in one hour and 180 MW after it. `a` has 200 MW at 20 and 30, and `z` has 200 MW at 50."""
    case = market(tmp_path, HEADER + "a1,b,100,20,a\na2,b,100,30,a\nz1,b,200,50,z\n", load_mw=[250, 180], days=2)
    runs = {
        "scarce": stored(case, tmp_path / "scarce", a={"kind": "withholding", "share": 0.25}),
        "plain": stored(case, tmp_path / "plain", z={"kind": "cost-based"}),
    }
    power = measure_market_power(runs, end="2025-01-01")
    plain_price, output_mwh = (250 * 50 + 23 * 180 * 30) / 4390, 24 * 150
    assert power.markets.loc["scarce"].to_dict() == pytest.approx(
        {
            "mean_price_per_mwh": 50,
            "hhi_capacity": 5000,
            "hhi_output": (100 * output_mwh / 4390) ** 2 + (100 - 100 * output_mwh / 4390) ** 2,
            "pivotal_hours": 1,
            "competitive_design": "plain",
            "competitive_price_per_mwh": plain_price,
            "mark_up": 50 / plain_price - 1,
        }
    )
    profit, competitive_profit = 24 * 75 * (30 + 20), 100 * (30 + 20) + 23 * 100 * 10
    owner = power.owners.set_index(["design", "owner"]).loc["scarce", "a"]
    figures = ["profit", "competitive_profit", "pivotal_hours", "lowest_residual_supply"]
    assert owner[figures].tolist() == pytest.approx([profit, competitive_profit, 1, 200 / 250])
    (deviation,) = power.deviations.to_numpy().tolist()
    assert deviation == [
        "scarce",
        "plain",
        "a",
        "withholding",
        "cost-based",
        pytest.approx(profit - competitive_profit),
    ]
    assert measure_market_power(runs, start="2025-01-02").markets["pivotal_hours"].tolist() == [0, 0]

    (runs["plain"].folder / "state" / "2025-01-02.json").unlink()
    pd.testing.assert_frame_equal(measure_market_power(runs).owners, power.owners)


def test_a_run_of_another_market_is_no_benchmark(tmp_path):
    dear = stored(market(tmp_path / "one"), tmp_path / "dear", a={"kind": "mark-up"})
    other = stored(market(tmp_path / "two", load_mw=[81]), tmp_path / "other")
    power = measure_market_power({"dear": dear, "other": other})
    assert power.markets["mark_up"].isna().tolist() == [True, False]
    assert power.deviations.empty


def test_validity_spares_an_understating_plant_its_loss(tmp_path):
    """Its cost is 20 and its honest offer 23. At 11.5 it sets the price and loses, unless validity keeps it off."""
    answer = json.loads(study(market(tmp_path, GAS_PLANT), tmp_path / "out", "--mark-ups", "-0.5,1", "--json"))
    mwh, (under, over) = 80 * 24, answer["verdicts"]
    assert [under["gain_without"], under["gain_with"]] == pytest.approx([-11.5 * mwh, -3 * mwh], rel=1e-3)
    assert [over["gain_without"], over["gain_with"]] == pytest.approx([23 * mwh, 23 * mwh])
    assert [under["validity"], over["validity"]] == ["rewards", "no clear effect"]
    assert len(pd.read_csv(tmp_path / "out" / "table.csv")) == len(answer["rows"]) == 8
    assert "no clear effect" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_an_effect_must_pass_the_placebo():
    gains = {PLACEBO: (30, -20), 0.1: (100, 140), 0.2: (100, 40), 0.3: (100, 160)}
    rows = [(design, "u", share, pair[n]) for share, pair in gains.items() for n, design in enumerate("xy")]
    table = verdicts(pd.DataFrame(rows, columns=["design", "unit", "mark_up", "unit_gain"]), "x", "y")
    assert table["validity"].tolist() == ["no clear effect", "curbs", "rewards"]


def test_each_owners_gain_from_deviating_alone(tmp_path):
    """`z` sets the price for 150 MW, so only its own mark-up pays it: $10 on 50 MW."""
    case = market(tmp_path, load_mw=[150], toml='[strategies]\na.kind = "mark-up"\nz.kind = "mark-up"\n')
    answer = json.loads(study(case, tmp_path / "out", "--deviations", "--designs", "myopic", "--json"))
    gains = {(row["owner"], row["rivals"]): row["gain"] for row in answer["deviations"]}
    expected = {
        (owner, rivals): gain for owner, gain in {"a": 0, "z": 12000}.items() for rivals in ("cost-based", "strategic")
    }
    assert gains == pytest.approx(expected, abs=1e-6)
    assert "12,000" in study(case, tmp_path / "out", "--deviations", "--designs", "myopic")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--units", "z1"], "'z1' is no gas plant or CHP; choose from a1"),
        (["--mark-ups", "a lot"], "write numbers with commas"),
        (["--mark-ups", "nan"], "must lie between -1"),
        (["--designs", "myopic"], "name two"),
        (["--designs", "myopic,integrated"], "nobody bids"),
        (["--deviations"], "every owner bids its costs"),
        ([], "already holds something other than this study"),
    ],
)
def test_the_study_refuses_bad_input_and_a_folder_in_use(tmp_path, arguments, message):
    case = market(tmp_path, GAS_PLANT)
    before = sorted(case.iterdir())
    with pytest.raises(InputError, match=message):
        study(case, case, *arguments)
    assert sorted(case.iterdir()) == before
