"""The checker reads a stretch of days at a time. Stretches of one day must find all that a single stretch does."""

import shutil

import pandas as pd
import pytest

import cosim
from cosim.analysis.checker import procedure

from .heat_runs import HEATED
from .service_runs import RUNS
from .small_runs import DAYS, FEW_ALLOWANCES, WHOLE, alter, edit_json, found, plus, write_scenario

# tables, design, scenario.toml, settings
CASES = {
    "whole": (WHOLE, "myopic", "", {}),
    "fined": (FEW_ALLOWANCES, "myopic", "", {"carbon.outside_allowances": False, "bidding.memory_days": 1}),
    "heated": (HEATED, "myopic", "", {}),
} | {name: RUNS[name] for name in ("stored", "surprised", "fed")}


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    def run(name, tables, design, toml, settings):
        folder = tmp_path_factory.mktemp(name)
        scenario = write_scenario(folder / "scenario", tables, toml)
        return cosim.run(scenario, design, out=folder / "out", settings=settings | {"days": 3}, progress=False).folder

    return {name: run(name, *case) for name, case in CASES.items()}


def at_once_and_day_by_day(folder, monkeypatch):
    at_once = cosim.verify(folder)
    monkeypatch.setattr(procedure, "DAYS_AT_ONCE", 1)
    return at_once, cosim.verify(folder)


@pytest.mark.parametrize("name", CASES)
def test_a_sound_run_passes_the_same_comparisons(originals, monkeypatch, name):
    at_once, by_day = at_once_and_day_by_day(originals[name], monkeypatch)
    assert by_day.passed, by_day.findings.to_string()
    assert by_day.notes == at_once.notes
    # Files are counted by the stretch, and a payment only in those stretches in which it is made or due.
    counts = [
        {check: count for check, count in verdict.checks.items() if not check.startswith(("files.", "ledger."))}
        for verdict in (at_once, by_day)
    ]
    assert counts[0] == counts[1]


FRAIL_AT_MIDNIGHT = "hour == 24 and unit == 'frail'"  # it fails in the first hour of the third day

# What is changed on one day, and the check, hour and subject that only the next day's stretch can show.
ACROSS_MIDNIGHT = [
    ("whole", "units", 1, "hour == 24 and unit == 'coal'", {"output_mw": 50.0}, "units.ramps", 1, "coal"),
    ("whole", "units", 0, "hour == 24 and unit == 'coal'", {"on": True}, "units.min_down", 4, "coal"),
    ("whole", "allowances", 0, "account == 'unit:coal'", {"closing_t": plus(1)}, "carbon.accounts", None, "unit:coal"),
    ("whole", "carbon", 0, "", {"price_per_t": plus(1)}, "offers.energy", None, None),
    ("whole", "gas_junctions", 0, "", {"price_per_mmbtu": plus(1)}, "offers.no_load", None, "ccgt block 1"),
    ("heated", "heat_tanks", 0, "hour == 24", {"content_mwh": plus(1)}, "heat.tanks", 1, "store"),
    ("heated", "buses", 0, "", {"price_per_mwh": plus(1)}, "heat_offers.forecast", 1, "pump"),
    ("stored", "storage", 0, "hour == 24", {"content_mwh": plus(1)}, "storage.content", 1, "battery"),
    ("fed", "feeder_storage", 0, "hour == 24", {"content_mwh": plus(1)}, "dso.storage", 1, "vale storage cell"),
    ("surprised", "real_time_units", 1, FRAIL_AT_MIDNIGHT, {"out": True}, "real_time.outages", 1, "frail"),
]


@pytest.mark.parametrize("case", ACROSS_MIDNIGHT, ids=[case[5] for case in ACROSS_MIDNIGHT])
def test_a_fault_across_midnight_is_found_alike(originals, tmp_path, monkeypatch, case):
    name, table, day, rows, values, check, hour, subject = case
    folder = shutil.copytree(originals[name], tmp_path / name)
    alter(folder, table, day, rows, **values)
    at_once, by_day = (
        verdict.findings.drop(columns="message").sort_values(["date", "hour", "check", "subject"], ignore_index=True)
        for verdict in at_once_and_day_by_day(folder, monkeypatch)
    )
    pd.testing.assert_frame_equal(by_day, at_once)
    next_day = by_day[(by_day["date"] == DAYS[day + 1]) & (by_day["check"] == check)]
    assert len(next_day)
    assert hour is None or hour in next_day["hour"].to_list()
    assert subject is None or subject in next_day["subject"].to_list()


def test_cash_and_the_summary_cover_all_stretches(originals, tmp_path, monkeypatch):
    folder = shutil.copytree(originals["whole"], tmp_path / "whole")
    monkeypatch.setattr(procedure, "DAYS_AT_ONCE", 1)
    edit_json(folder / "state" / f"{DAYS[2]}.json", lambda state: state["cash"].pop("unit:coal"))
    last_day_t = cosim.open_results(folder).summary(DAYS[2])["emissions_t"]
    edit_json(folder / "summary.json", lambda summary: summary.update(emissions_t=last_day_t))
    assert found(folder) == {("ledger.cash", 2, None, "unit:coal"), ("totals.summary", None, None, "emissions_t")}
