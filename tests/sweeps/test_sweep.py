import json
import shutil

import pandas as pd
import pytest

import cosim
from cosim.cli.sweeps import _axes
from cosim.simulation import legs
from tests.analysis.browser import PHONE, open_page
from tests.runs import assert_same_results

from .cases import FAULT, SAVING, STRATEGY, TOML, dice_case, stamps, sweep

MARGIN = "bidding.margin"


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    return sweep(dice_case(folder / "case"), folder / "out", vary={MARGIN: [0.1, "0.10", 0.15]}, seeds=2)


@pytest.fixture
def copy(done, tmp_path):
    return shutil.copytree(done.folder, tmp_path / "copy")


def test_the_tables_hold_each_run_and_the_difference_worked_out_by_hand(done):
    runs = pd.read_csv(done.folder / "runs.csv")
    assert runs[[MARGIN, "seed", "design", "status"]].to_numpy().tolist() == [
        [margin, seed, design, "done"] for margin in (0.1, 0.15) for seed in (0, 1) for design in ("myopic", "generous")
    ]
    costs = pd.read_csv(done.folder / "differences.csv").query("measure == 'resource_cost'")
    assert costs["difference"].tolist() == pytest.approx([-SAVING] * 2)
    assert set(costs["verdict"]) == {"lower"}
    assert set(done.differences("generous").query("measure == 'resource_cost'")["verdict"]) == {"higher"}
    assert done.table("totals").groupby([MARGIN, "seed", "design"], sort=False)[
        "resource_cost"
    ].sum().tolist() == pytest.approx(runs["resource_cost"].tolist())
    assert isinstance(cosim.open_results(done), cosim.Sweep)


def test_a_run_in_legs_of_a_day_equals_a_plain_run(case, tmp_path, monkeypatch):
    monkeypatch.setattr(legs, "LEG_SECONDS", 0)
    (in_legs,) = sweep(case, tmp_path / "out", ["generous"], seeds=[7]).runs.values()
    assert_same_results(in_legs, cosim.run(case, "generous", seed=7, out=tmp_path / "plain", progress=False))


def test_a_grid_grows_without_running_anything_again(case, copy):
    before = stamps(copy)
    grown = sweep(case, copy, vary={MARGIN: ["0.10"], FAULT: ["none"]}, seeds=[0], designs=["gas-aware"])
    assert len(grown.runs) == 9
    grown = sweep(case, copy, vary={MARGIN: ["0.10"], "bidding.memory_days": [7, 3]}, seeds=[1], designs=["myopic"])
    assert len(grown.runs) == 10
    assert grown.summary()["bidding.memory_days"].value_counts().to_dict() == {7: 9, 3: 1}
    assert before.items() < stamps(copy).items()
    assert cosim.verify(copy).passed


@pytest.mark.parametrize(
    ("file", "text", "options", "cause"),
    [
        ("dice.py", STRATEGY, {"days": 1}, "days is 2 there and 1 here"),
        ("dice.py", STRATEGY.replace("integers(10)", "integers(9)"), {}, "dice.py differs"),
        ("scenario.toml", TOML.replace("20", "21"), {}, "the design generous has changed"),
    ],
    ids=["setting", "strategy", "design"],
)
def test_a_different_sweep_is_refused_and_left_alone(case, copy, file, text, options, cause):
    (case / file).write_text(text)
    before = {path: path.read_bytes() for path in copy.rglob("*") if path.is_file()}
    with pytest.raises(cosim.InputError, match=f"holds a different sweep.*{cause}"):
        sweep(case, copy, **options)
    assert before == {path: path.read_bytes() for path in copy.rglob("*") if path.is_file()}
    with pytest.raises(cosim.InputError, match="already holds a sweep"):
        cosim.run(case, out=copy)


def test_a_varied_strategy_file_is_found_from_the_working_folder_and_must_stay_as_it_was(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (case / "scenario.toml").write_text("")
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/other.py").write_text(STRATEGY)
    options = {"designs": ["myopic"], "vary": {"strategies.x.kind": ["mine/other.py:Dice"]}}
    assert len(sweep(case, "out", **options).runs) == 1
    (tmp_path / "mine/other.py").write_text(STRATEGY + "# changed\n")
    with pytest.raises(cosim.InputError, match=r"other\.py has changed"):
        sweep(case, "out", **options)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"vary": {MARGIN: [0.1, -5]}}, "setting bidding.margin"),
        ({"vary": {"bidding.margn": [0.1]}}, "did you mean"),
        ({"vary": {MARGIN: 0.1}}, "must be a list"),
        ({"vary": {MARGIN: []}}, "needs from 1"),
        ({"vary": {MARGIN: [0.1]}, "settings": {MARGIN: 0.2}}, "both set and varied"),
        ({"designs": ["myopic", "nonesuch"]}, "unknown design"),
        ({"scheduler": ""}, "must be an address"),
        ({"seeds": 0}, "seeds"),
        ({"seeds": [-1]}, "seeds"),
        ({"seeds": 60_000}, "120,000 runs"),
    ],
)
def test_bad_input_is_found_before_anything_is_written(case, tmp_path, options, cause):
    with pytest.raises(cosim.InputError, match=cause):
        sweep(case, tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_values_are_split_outside_brackets_only():
    assert _axes(["a.b = [1,2], [3]", "c=x", "c=y"]) == {"a.b": ["[1,2]", "[3]"], "c": ["x", "y"]}
    with pytest.raises(cosim.InputError, match="KEY=A,B"):
        _axes(["a.b"])


def test_a_failed_run_is_reported_and_the_others_finish(case, tmp_path):
    mixed = sweep(case, tmp_path / "out", ["myopic"], vary={FAULT: ["raise", "none"]})
    assert mixed.summary()["status"].tolist() == ["failed", "done"]
    ((folder, error),) = mixed.failures.items()
    assert "stopped on 2025-01-02" in error
    assert "dice.py, line 16: ValueError: no dice" in error
    assert len(cosim.open_results(mixed.folder / folder).dates) == 1
    assert "no dice" in (mixed.folder / "report.html").read_text(encoding="utf-8")
    assert f"{folder}: was not checked: it is failed" in cosim.verify(mixed).notes
    assert not sweep(case, mixed.folder, ["myopic"], vary={FAULT: ["none"]}).failures


@pytest.mark.parametrize(
    "damaged",
    [
        "runs/base/seed-1/myopic/units/2025-01-02.parquet",
        "runs/base/seed-1/myopic/summary.json",
        "runs/base/seed-1/myopic/manifest.json",
        "runs.csv",
        "sweep.json",
    ],
)
def test_a_truncated_file_is_named_and_restored_by_repeating(done, case, copy, damaged):
    (copy / damaged).write_bytes((copy / damaged).read_bytes()[:100])
    try:
        told = cosim.verify(copy).findings.to_string()
    except cosim.InputError as error:
        told = str(error)
    assert damaged.rpartition("/")[2] in told
    before = stamps(copy)
    sweep(case, copy, vary={MARGIN: [0.1, 0.15]}, seeds=2)
    assert (copy / "runs.csv").read_bytes() == (done.folder / "runs.csv").read_bytes()
    assert (copy / damaged).read_bytes() == (done.folder / damaged).read_bytes()
    assert len(before.items() - stamps(copy).items()) == damaged.endswith(".parquet")


def test_the_checker_notices_a_figure_or_a_label_that_is_not_the_runs(copy):
    record = json.loads((copy / "sweep.json").read_text())
    record["runs"][0]["summary"]["resource_cost"] += 1
    record["runs"][1]["changes"][MARGIN] = 0.3
    (copy / "sweep.json").write_text(json.dumps(record))
    messages = cosim.verify(copy).findings["message"].tolist()
    assert messages[0].startswith("resource_cost is")
    assert messages[1] == "bidding.margin is 0.3 in the sweep's table, but 0.1 in the run"
    record["runs"][0]["folder"] = "runs/../seed-0/myopic"
    (copy / "sweep.json").write_text(json.dumps(record))
    with pytest.raises(cosim.InputError, match=r"damaged at runs\.0\.folder"):
        cosim.verify(copy)


def test_the_report_opens_offline_and_says_what_the_intervals_cover(copy, browser):
    (copy / "report.html").unlink()
    with open_page(browser, cosim.report(copy), PHONE) as page:
        text = page.inner_text("body")
        assert "Against myopic, generous costs less at 2 of the 2 settings" in text
        assert f"${SAVING:,}" in text
        assert "The seeds share one weather" in text
        assert page.eval_on_selector(".chart", "chart => chart.data[0].x") == pytest.approx([-SAVING] * 2)
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
