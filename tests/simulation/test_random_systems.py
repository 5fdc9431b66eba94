import pytest

import cosim

from .random_systems import random_case

DESIGNS = ["myopic", "electricity-aware", "gas-aware", "anticipatory", "gas-first", "integrated"]


@pytest.mark.parametrize("seed", range(8))
def test_a_random_system_runs_and_passes_the_checker(tmp_path, seed):
    case = random_case(tmp_path / "case", seed, heat=seed % 2 == 1)
    verdict = cosim.verify(cosim.run(case, "anticipatory", out=tmp_path / "out", progress=False))
    assert verdict.passed, verdict.findings.to_string()


@pytest.mark.parametrize("seed", range(100, 106))
def test_no_design_beats_the_integrated_bound_on_a_single_day(tmp_path, seed):
    settings = {"power.look_ahead_h": 0, "carbon.outside_allowances": True}
    case = random_case(tmp_path / "case", seed, heat=True)
    results = cosim.compare(case, DESIGNS, out=tmp_path / "out", days=1, settings=settings, jobs=1, progress=False)

    # A surplus and a tank left short cost nothing in resource_cost, but the bound prices them.
    summary, end_mwh = (
        results.summary(),
        results.table("heat_tanks").query("hour == 24").set_index("design")["content_mwh"],
    )
    priced = 5000 * summary["power_surplus_mwh"] + 500 * (summary["heat_surplus_mwh"] + (50 - end_mwh).clip(lower=0))
    cost, plan = summary["resource_cost"] + priced, results.runs["integrated"].table("commitment").iloc[0]
    assert (cost >= plan["proven_bound"] - 0.05).all()
    # The registry may buy more outside than the pool, and all else is exactly the joint objective.
    assert cost["integrated"] - summary["carbon_cost"]["integrated"] <= plan["objective"] + 0.05
    verdict = cosim.verify(results)
    assert verdict.passed, verdict.findings.to_string()
