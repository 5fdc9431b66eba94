"""`cosim study stress-grid` and `cosim study gamma`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from ..options import Data, Json, Out, Seed, Set, Solver, parse_settings
from ..printing import print_json
from .axes import parse_axes

if TYPE_CHECKING:
    from cosim.analysis import Study, StudyPlan

_Numbers = Annotated[str | None, Option(metavar="A,B", help="Default: the paper's.")]
_Scenario = Annotated[str, Option(help="A shipped scenario's name, or a scenario folder.")]
_TimeLimit = Annotated[float, Option(metavar="SECONDS", help="For each solve.")]
_Gap = Annotated[float, Option(help="Relative gap at which a solve stops.")]


def stress_grid(
    out: Out = None,
    scenario: _Scenario = "northeast-2014",
    power_loads: _Numbers = None,
    gas_loads: _Numbers = None,
    risk_factors: _Numbers = None,
    methods: Annotated[str | None, Option(metavar="A,B", help="Default: benders,single-level.")] = None,
    time_limit: _TimeLimit = 30.0,
    gap: _Gap = 1e-3,
    seed: Seed = None,
    data: Data = None,
    assignments: Set = None,
    solver: Solver = None,
    as_json: Json = False,
) -> None:
    """The exact methods over power and gas loads. Repeating the command resumes it."""
    from cosim import analysis

    axes = parse_axes(power_loads=power_loads, gas_loads=gas_loads, risk_factors=risk_factors, methods=methods)
    settings = parse_settings(assignments, seed=seed, solver=solver)
    plan = _plan(out or Path("results", "stress-grid"), scenario, data, settings, time_limit, gap)
    _show("stress-grid", plan, analysis.stress_grid(plan, **axes), as_json)


def gamma(
    out: Out = None,
    scenario: _Scenario = "northeast-2014",
    power_loads: _Numbers = None,
    gammas: _Numbers = None,
    time_limit: _TimeLimit = 30.0,
    gap: _Gap = 1e-3,
    seed: Seed = None,
    data: Data = None,
    assignments: Set = None,
    solver: Solver = None,
    as_json: Json = False,
) -> None:
    """How the single-level model depends on its weight γ. Repeating the command resumes it."""
    from cosim.analysis import gamma_study

    axes = parse_axes(power_loads=power_loads, gammas=gammas)
    settings = parse_settings(assignments, seed=seed, solver=solver)
    plan = _plan(out or Path("results", "gamma"), scenario, data, settings, time_limit, gap)
    _show("gamma", plan, gamma_study(plan, **axes), as_json)


def _plan(
    out: Path, scenario: str, data: Path | None, settings: dict[str, object], time_limit_s: float, gap: float
) -> StudyPlan:
    from cosim.analysis import StudyPlan
    from cosim.scenarios import load_scenario

    case = load_scenario(scenario, data=data, overrides=settings)
    return StudyPlan(case, out, time_limit_s, gap, lambda line: print(line, file=sys.stderr))


def _show(name: str, plan: StudyPlan, done: Study, as_json: bool) -> None:
    from cosim.analysis import readable

    if as_json:
        print_json({"study": name, **done.summary, "rows": done.table.to_dict("records"), "report": str(done.report)})
    else:
        for title, table in done.tables.items():
            print(f"{title}\n{readable(table).to_string()}\n")
        print(f"All rows: {plan.out / 'table.csv'}\nPlots: {done.report}")
    if done.table["status"].isin(["stopped", "infeasible", "unbounded"]).any():
        raise Exit(1)
