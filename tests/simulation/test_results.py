import shutil

import pytest

import cosim
from tests.scenarios.cases import write_case


@pytest.fixture
def both(tmp_path):
    return cosim.compare(write_case(tmp_path / "case"), out=tmp_path / "out", jobs=1, progress=False)


def test_a_comparison_sums_only_the_days_that_all_designs_have(both):
    (both.folder / "anticipatory/state/2025-01-02.json").unlink()
    assert both.summary()["resource_cost"].tolist() == pytest.approx([24 * 40 * 50] * 2)


@pytest.mark.parametrize("period", [("2026-01-01", None), ("2025-01-02", "2025-01-01")])
def test_a_period_without_results_is_refused(both, period):
    with pytest.raises(cosim.InputError, match="Its days are 2025-01-01 to 2025-01-02"):
        both.summary(*period)


def test_deleting_a_designs_folder_drops_it(both):
    shutil.rmtree(both.folder / "anticipatory")
    assert list(cosim.open_results(both).runs) == ["myopic"]
    assert cosim.verify(both).passed


def test_a_folder_in_which_no_day_was_finished_can_take_another_run(tmp_path):
    with pytest.raises(cosim.CosimError, match="2,000"):
        cosim.compare(out=tmp_path, days=1, solver="gurobi", jobs=1, progress=False)
    assert cosim.compare(out=tmp_path, days=1, jobs=1, progress=False).summary()["days"].tolist() == [1, 1]
    assert cosim.verify(tmp_path).passed


def test_a_table_that_only_some_days_have_is_read_over_any_period(tmp_path):
    run = cosim.run(design="anticipatory", start="2025-01-08", days=6, out=tmp_path, progress=False)
    having = sorted(path.stem for path in tmp_path.glob("held_back/*.parquet"))
    assert having
    assert "2025-01-08" not in having
    assert sorted(set(run.table("held_back")["date"].astype(str))) == having
    assert list(run.table("held_back", end="2025-01-08").columns) == list(run.table("held_back").columns)
    assert run.table("held_back", end="2025-01-08").empty


def test_a_checkpoint_cannot_name_a_table_outside_the_folder(both):
    checkpoint = both.folder / "myopic/state/2025-01-01.json"
    checkpoint.write_text(checkpoint.read_text().replace('"units"', '"../units"'))
    with pytest.raises(cosim.InputError, match="no table's name"):
        both.table("buses")
