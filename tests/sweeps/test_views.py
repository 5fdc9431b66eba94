"""`cosim export` and `cosim explain`."""

import csv
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

import cosim
from cosim.analysis.views import workbook
from cosim.analysis.views.messages import figures, in_words, kind_name
from cosim.cli import app
from tests.scenarios.cases import write_case

from .cases import STRATEGY, sweep

NAMES = ["=1+1", "#REF!", "@Zürich"]


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    folder = tmp_path_factory.mktemp("views")
    units = "name,bus,capacity_mw,cost_per_mwh\n" + "".join(f"{n},south,30,{10 * i}\n" for i, n in enumerate(NAMES, 1))
    case = write_case(folder / "case", buses="name\nsouth\n", units=units)
    return cosim.compare(case, out=folder / "out", jobs=1, progress=False)


def test_csv_files_hold_every_table_and_no_formula(both, tmp_path):
    files = cosim.export(both, tmp_path)
    assert {path.stem for path in files} == {"summary", *both.runs["myopic"].table_names}
    with (tmp_path / "units.csv").open(encoding="utf-8", newline="") as file:
        assert {row["unit"] for row in csv.DictReader(file)} == {"'=1+1", "#REF!", "'@Zürich"}
    assert pd.read_csv(tmp_path / "summary.csv")["resource_cost"].tolist() == [48 * (30 * 10 + 10 * 20)] * 2
    assert pd.read_csv(tmp_path / "units.csv")["output_mw"].tolist() == both.table("units")["output_mw"].tolist()
    with pytest.raises(cosim.InputError, match="exists"):
        cosim.export(both, tmp_path)
    cosim.export(both.runs["myopic"], tmp_path, tables="summary", end="2025-01-01", overwrite=True)
    assert pd.read_csv(tmp_path / "summary.csv")[["design", "days"]].to_numpy().tolist() == [["myopic", 1]]


def test_a_long_table_goes_on_in_further_sheets_and_names_stay_text(both, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "ROWS_IN_A_SHEET", 145)
    (path,) = cosim.export(both, tmp_path / "all.xlsx", tables=["units"])
    book = openpyxl.load_workbook(path)
    assert [(sheet.title, sheet.max_row) for sheet in book] == [("units", 145), ("units (2)", 145)]
    rows = [row for sheet in book for row in sheet.iter_rows(min_row=2)]
    assert [row[3].value for row in rows] == both.table("units")["unit"].tolist()
    assert {row[3].data_type for row in rows} == {"s"}
    assert rows[0][1].value == datetime(2025, 1, 1)


def test_a_workbook_takes_what_excel_has_no_value_for(tmp_path):
    table = pd.DataFrame({"=a": [np.inf, np.nan, -2.5], "b": ["bell\a", "", None], "c": [True, False, True]})
    workbook.write_workbook([("odd", table), ("empty", table[:0])], tmp_path / "odd.xlsx")
    book = openpyxl.load_workbook(tmp_path / "odd.xlsx")
    assert list(book["odd"].values)[1:] == [("inf", "bell\ufffd", True), (None, None, False), (-2.5, None, True)]
    assert [(cell.value, cell.data_type) for cell in book["empty"][1]] == [("=a", "s"), ("b", "s"), ("c", "s")]


@pytest.mark.parametrize("out", ["new", "new.xlsx"])
def test_an_unknown_table_is_refused_with_nothing_written(both, tmp_path, out):
    with pytest.raises(cosim.InputError, match="has no table 'unit'"):
        cosim.export(both, tmp_path / out, tables=["summary", "unit"])
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_a_day_is_told_in_order_and_nothing_is_written(both, capsys):
    before = {path: path.stat().st_mtime_ns for path in both.folder.rglob("*")}
    app(["explain", str(both.folder), "--day", "2025-01-02", "--design", "myopic"], standalone_mode=False)
    told = capsys.readouterr().out
    places = [
        told.index(line)
        for line in (
            "3 units -> iso: generator bid",
            "* iso clears power with 2 units: 960 MWh of demand at 20 $/MWh",
            "iso -> 3 units: award",
            f"iso pays 2 units ${960 * 20:,}: energy",
        )
    ]
    assert places == sorted(places)
    assert before == {path: path.stat().st_mtime_ns for path in both.folder.rglob("*")}
    own = cosim.explain(both, "2025-01-02", agent="#REF!")
    assert own.query("kind == 'energy'")[["design", "text"]].to_numpy().tolist() == [
        [design, f"${240 * 20:,}"] for design in both.runs
    ]


def test_under_a_real_time_market_carbon_clears_after_delivery(tmp_path):
    units = "name,bus,capacity_mw,cost_per_mwh,intensity_t_per_mwh\na,south,100,10,0.5\n"
    case = write_case(tmp_path / "case", buses="name\nsouth\n", units=units)
    run = cosim.run(case, out=tmp_path / "out", days=1, settings={"real_time.enabled": True}, progress=False)
    decided = cosim.explain(run, "2025-01-01").query("event == 'decision'")
    assert decided["sender"].tolist() == ["iso", "real_time_operator", "carbon_registry"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"day": "2025-01-03"}, "Its days are 2025-01-01 to 2025-01-02"),
        ({"day": "Monday"}, "YYYY-MM-DD"),
        ({"design": "hedged"}, "has no design"),
        ({"agent": "nobody"}, "has no agent"),
    ],
)
def test_what_the_results_lack_is_named(both, options, cause):
    with pytest.raises(cosim.InputError, match=cause):
        cosim.explain(both, **{"day": "2025-01-01", **options})


def test_no_command_runs_a_folders_strategy_file_unless_it_is_told_to(case, tmp_path, caplog):
    ran = tmp_path / "ran"
    (case / "dice.py").write_text(f"{STRATEGY}\nPath({str(ran)!r}).touch()\n")
    done = sweep(case, tmp_path / "out", ["myopic"])
    (run,) = done.runs.values()
    ran.unlink()
    for results in (done, run):
        assert cosim.verify(results).passed
        assert cosim.report(results).exists()
        assert cosim.export(results)
    with pytest.raises(cosim.InputError, match=r"dice\.py.*--run-strategies"):
        cosim.explain(run, "2025-01-02")
    assert not ran.exists()
    assert "owner:x" in set(cosim.explain(run, "2025-01-02", run_strategies=True)["sender"])
    assert ran.exists()
    assert "replay" not in caplog.text

    checkpoint = run.folder / "state/2025-01-01.json"
    checkpoint.write_text(checkpoint.read_text().replace('"days": 1', '"days": 5'))
    cosim.explain(run, "2025-01-02", run_strategies=True)
    assert "the replay does not give the stored totals" in caplog.text


def test_a_new_kind_of_message_is_told_from_its_fields():
    @dataclass
    class SteamOffer:
        size: int
        price_per_t: np.ndarray
        note: object = print

    offers = [SteamOffer(1, np.array([2.0] * 24 + [99.0] * 6)), SteamOffer(1, np.array([np.inf, 3.5]))]
    assert kind_name(offers[0]) == "steam offer"
    assert in_words([figures(offer, horizon_h=30) for offer in offers], 3) == "price_per_t 2 to 3.5; size 1"
    assert in_words([figures(odd, 30) for odd in (None, "text", object(), (), np.array(["a"]))], 3) == ""
