"""scenario.toml, overrides and designs."""

from datetime import date

import numpy as np
import pytest

from cosim.errors import InputError
from cosim.scenarios import load_scenario, shipped_designs, shipped_scenarios

from .cases import GAS, load_case, problems_of, series_text, write_case

TEN_DAYS = series_text([f"2025-01-{day:02}" for day in range(1, 11)], shape=1)


@pytest.mark.parametrize(
    ("toml", "overrides", "first", "days"),
    [
        ("", {}, 1, 10),
        ("start = 2025-01-03", {}, 3, 8),
        ("", {"start": "2025-01-08"}, 8, 3),
        ("start = 2025-01-03\ndays = 4", {"start": date(2025, 1, 5)}, 5, 2),
        ("start = 2025-01-03\ndays = 4", {"start": "2025-01-01"}, 1, 6),
        ("days = 4", {"start": "2025-01-02"}, 2, 3),
        ("start = 2025-01-03\ndays = 4", {"days": "2"}, 3, 2),
        ("days = 4", {"start": "2025-01-09", "days": np.int64(2)}, 9, 2),
    ],
)
def test_period(tmp_path, toml, overrides, first, days):
    settings = load_case(tmp_path, overrides, toml=toml, series=TEN_DAYS).settings
    assert (settings.start, settings.days) == (date(2025, 1, first), days)


@pytest.mark.parametrize(
    ("toml", "overrides", "expected"),
    [
        ("format_version = 2\nnew = 1", {}, "scenario.toml, key format_version: is 2, but this version of cosim"),
        ("name = ", {}, "scenario.toml: is not valid TOML"),
        ("sede = 1", {}, "scenario.toml, key sede: unknown key 'sede'; did you mean 'seed'?"),
        ("margin = 1", {}, "scenario.toml, key margin: unknown key 'margin'; did you mean 'bidding.margin'?"),
        ("[power]\ndays = 1", {}, "scenario.toml, key power.days: unknown key 'days' here; it belongs at the top"),
        ("[power]\ngap = nan", {}, "scenario.toml, key power.gap: must be a finite number"),
        ("[bidding]\nmargin = true", {}, "scenario.toml, key bidding.margin: must be a number, not true"),
        ("[gas]\nshed_price_per_mmbtu = 300", {}, "scenario.toml, key gas: last_resort_price_per_mmbtu must be above"),
        (
            "start = 2024-12-31",
            {},
            "scenario.toml, key start: 2024-12-31 is beyond the data, which run from 2025-01-01",
        ),
        ("start = 2025", {}, "scenario.toml, key start: must be a date"),
        ("days = 11", {}, "scenario.toml, key days: 11 days from 2025-01-01 go beyond the data"),
        ("days = 2", {"start": "2025-01-03"}, "setting start: 2025-01-03 is after the scenario's 2 days"),
        ("days = 9", {"start": "2025-01-32"}, "setting start: '2025-01-32' is not a day of the calendar"),
        ("start = 2025-01-09", {"days": "x"}, "setting days: must be a whole number, not 'x'"),
        ("", {"days": 0}, "setting days: must be at least 1, not 0"),
        ("", {"start": "1/2/2025"}, "setting start: '1/2/2025' leaves the order of day, month and year open"),
        ("", {"solver": "hihgs"}, "setting solver: unknown solver 'hihgs'; did you mean 'highs'?"),
        ("[power]\ngap = 0.1", {"power.gap": "2"}, "setting power.gap: must be below 1, not '2'"),
        ("[power]\ngap = 2", {"power.look_ahead_h": 1}, "scenario.toml, key power.gap: must be below 1"),
        ("", {"pwer.gap": 0.1}, "setting pwer.gap: unknown key 'pwer'; did you mean 'power'?"),
        ("", {"power": "1"}, "setting power: must be a table"),
        ("", {"weather.years": 2}, "setting weather.years: this scenario has no [weather] table"),
        ("", {"provenance.by": object()}, "setting provenance.by: must hold only what TOML can"),
        ("[weather]\nfirst_day = 2025-01-01", {}, "series.csv: is not read, because [weather]"),
        ('[designs."../up"]', {}, "scenario.toml, key designs.../up: a design's name becomes a folder"),
        ("[designs.nul]", {}, "scenario.toml, key designs.nul: a design's name becomes a folder"),
        ("[designs.myopic]", {}, "scenario.toml, key designs.myopic: is a shipped design"),
        ("[designs.x]\nlook_ahead = {}", {}, "scenario.toml, key designs.x.look_ahead: unknown key 'look_ahead'; did"),
        ("[designs.x]\nsettings.power.gap = 5", {}, "scenario.toml, key designs.x.settings.power.gap: must be below 1"),
        ("[designs.x]\nsettings.seed = 5", {}, "scenario.toml, key designs.x.settings.seed: is the same for all"),
    ],
)
def test_a_bad_setting_names_where_it_was_given(tmp_path, toml, overrides, expected):
    (problem,) = problems_of(tmp_path, overrides, toml=toml, series=TEN_DAYS, loads="name,bus,demand_mw\nx,south,8\n")
    assert problem.startswith(expected)


def test_command_line_text_is_read_by_the_settings_type(tmp_path):
    overrides = {"name": "007", "seed": "7", "carbon.enabled": "false", "designs.x.looks_ahead.power": '["gas"]'}
    settings = load_case(tmp_path, overrides).settings
    assert (settings.name, settings.seed, settings.carbon.enabled) == ("007", 7, False)
    assert settings.designs["x"].looks_ahead == {"power": ("gas",)}


def test_a_design_changes_settings_and_system_of_a_copy(tmp_path):
    toml = '[designs.dear]\nsettings = { "bidding.margin" = 0.5, gas.enabled = false }'
    case = load_case(tmp_path, {"power.gap": 0.2}, toml=toml, **GAS)
    dear = case.for_design("dear")
    assert (dear.system.generators[0].margin, dear.system.gas_network, dear.settings.power.gap) == (0.5, None, 0.2)
    assert case.system.generators[0].margin == 0.15
    assert case.for_design("myopic").settings == case.settings
    with pytest.raises(InputError, match=r"unknown design 'cheap'; choose from myopic, .*dear"):
        case.for_design("cheap")


def test_what_ships():
    assert {"demo", "northeast-2014"} <= shipped_scenarios().keys()
    ahead = {name: design.looks_ahead for name, design in shipped_designs().items()}
    assert ahead["myopic"] == {}
    assert ahead["anticipatory"] == {"heat": ("power", "gas", "carbon"), "power": ("gas", "carbon")}
    assert ahead["gas-aware"] == {"power": ("gas",)}


def test_a_source_is_a_name_a_folder_or_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_case(tmp_path / "demo", toml='name = "mine"')
    names = [load_scenario(source).settings.name for source in ("demo", "./demo", "demo/scenario.toml")]
    assert names == ["demo", "mine", "mine"]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("dmo", "no such folder, and not one of demo"),
        (".", "it has no scenario.toml"),
        ("a/units.csv", "not a scenario"),
    ],
)
def test_a_bad_source(tmp_path, monkeypatch, source, expected):
    monkeypatch.chdir(tmp_path)
    write_case(tmp_path / "a")
    with pytest.raises(InputError, match=expected):
        load_scenario(source)


def test_another_kind_of_strategy_leaves_the_old_parameters_behind(tmp_path):
    toml = '[strategies.a]\nkind = "mark-up"\nmark_up = 0.3\n'
    for kind, parameters in ("cost-based", {}), ("mark-up", {"mark_up": 0.3}):
        case = load_case(tmp_path, {"strategies.a.kind": kind}, toml=toml)
        assert case.settings.strategies["a"].parameters == parameters
