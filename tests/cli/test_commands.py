import json
import sys

import pandas as pd
import pytest

from cosim.cli import main
from tests.scenarios.cases import GAS, write_case


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["cosim", *map(str, arguments)])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code, *capsys.readouterr()

    return run


def test_from_a_copy_of_the_demo_to_a_verified_comparison(command, tmp_path):
    assert command("init", "mine", "--start", "2025-01-13", "--days", 1)[0] == 0
    assert command("check", "mine")[0] == 0

    status, output, errors = command("compare", "mine", "--jobs", 1)
    assert status == 0
    assert "Resource cost" in output
    assert "anticipatory: 1/1 days" in errors
    assert pd.read_parquet("results/mine/myopic/units")["hour"].max() == 24

    status, output, _ = command("compare", "mine", "--designs", "gas-aware", "--json")
    assert list(json.loads(output)["designs"]) == ["myopic", "anticipatory", "gas-aware"]
    assert json.loads(output)["designs"]["myopic"] == json.loads(
        (tmp_path / "results/mine/myopic/summary.json").read_text()
    )

    (tmp_path / "results/mine/report.html").unlink()
    assert command("report", "results/mine")[0] == 0
    assert "gas-aware" in (tmp_path / "results/mine/report.html").read_text(encoding="utf-8")

    assert command("verify", "results/mine")[0] == 0
    units = tmp_path / "results/mine/myopic/units/2025-01-13.parquet"
    pd.read_parquet(units).eval("output_mw = output_mw + 5").to_parquet(units)
    assert command("verify", "results/mine")[0] == 1
    status, output, _ = command("verify", "results/mine", "--json")
    assert (status, json.loads(output)["passed"]) == (1, False)


def test_run_prints_its_summary_as_json(command, tmp_path):
    status, output, _ = command("run", write_case(tmp_path / "case"), "--design", "myopic", "--out", "out", "--json")
    assert (status, json.loads(output)["resource_cost"]) == (0, pytest.approx(48 * 40 * 50))


def test_list_names_what_ships(command):
    shipped = json.loads(command("list", "--json")[1])
    assert {"demo", "northeast-2014"} <= set(shipped["scenario"])
    assert {"myopic", "anticipatory", "gas-aware"} <= set(shipped["design"])
    assert "cost-based" in command("list")[1]


UNITS = "name,bus,capacity_mw,cost_per_mwh\na,north,100,10\n"


@pytest.mark.parametrize("verb", ["check", "run", "compare"])
@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"toml": "[power]\ngapp = 0.1\n"}, ["scenario.toml", "gapp", "unknown key"]),
        ({"units": "name,bus\na,north\n"}, ["units.csv", "row 1", "capacity_mw"]),
        ({"units": UNITS + "b,east,100,10\n"}, ["units.csv", "row 3", "unknown bus", "east"]),
        ({"units": UNITS + "b,north,-5,10\n"}, ["units.csv", "row 3", "capacity_mw", "-5"]),
        ({"units": UNITS + "b,north,5,NaN\n"}, ["units.csv", "row 3", "cost_per_mwh", "NaN"]),
        ({"toml": "days = 3\n"}, ["scenario.toml", "days", "2025-01-02"]),
    ],
)
def test_a_bad_scenario_is_refused_before_anything_is_written(command, tmp_path, verb, files, words):
    status, output, errors = command(verb, write_case(tmp_path / "case", **files))
    assert (status, output) == (2, "")
    assert all(word in errors for word in words), errors
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        (["compare", "--set", "margin"], "KEY=VALUE"),
        (["compare", "--designs", "myopic,psychic"], "psychic"),
        (["compare", "--start", "2024-12-31", "--days", 1], "2024-12-31"),
        (["compare", "--solver", "abacus"], "abacus"),
        (["compare", "--jobs", 0], "jobs"),
        (["check", "demo", "--seed", -1], "seed: "),
        (["resume", "nowhere"], "nowhere"),
        (["verify", "nowhere"], "nowhere"),
        (["report", "."], "manifest.json"),
        (["fetch", "atlantis"], "atlantis"),
    ],
)
def test_a_bad_argument_is_named(command, tmp_path, arguments, word):
    status, _, errors = command(*arguments)
    assert (status, word in errors) == (2, True), errors
    assert not list(tmp_path.iterdir())


def test_a_wrong_command_line_still_answers_in_json(command):
    status, output, _ = command("compare", "--days", "two", "--json")
    assert (status, list(json.loads(output))) == (2, ["errors"])


def test_a_tilde_is_the_home_folder(command, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    assert command("init", "~/copy", "--from", write_case(tmp_path / "case"))[0] == 0
    assert command("run", "~/copy", "--out=~/out")[0] == 0
    assert command("verify", "~/out")[0] == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["case", "home"]


@pytest.mark.parametrize(
    ("files", "scenario", "words"),
    [
        ({}, "./demo", "2 islands"),
        ({}, "demo", "write ./demo"),
        ({"units": GAS["units"]}, "./demo", "no gas network"),
        ({**GAS, "gas_pipes": None}, "./demo", "no supply reaches 1 of the gas junctions (city)"),
    ],
)
def test_what_is_allowed_but_unusual_gets_a_note(command, tmp_path, caplog, files, scenario, words):
    write_case(tmp_path / "demo", **files)
    assert command("check", scenario)[0] == 0
    assert words in caplog.text
