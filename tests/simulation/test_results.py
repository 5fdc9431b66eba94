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
