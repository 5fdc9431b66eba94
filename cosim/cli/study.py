"""`cosim study`: the papers' experiments."""

import json
import math
import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from cosim.errors import InputError

from . import options

_Numbers = Annotated[str | None, Option(metavar="A,B", help="Default: the paper's.")]
_AXES = {"stress-grid": ("power_loads", "gas_loads", "risk_factors", "methods"), "gamma": ("power_loads", "gammas")}


def study(
    name: Annotated[str, Argument(metavar="NAME", help="stress-grid or gamma.")],
    out: options.Out = None,
    scenario: Annotated[str, Option(help="A shipped scenario's name, or a scenario folder.")] = "northeast-2014",
    power_loads: _Numbers = None,
    gas_loads: _Numbers = None,
    risk_factors: _Numbers = None,
    gammas: _Numbers = None,
    methods: Annotated[str | None, Option(metavar="A,B", help="Default: benders,single-level.")] = None,
    time_limit: Annotated[float, Option(metavar="SECONDS", help="For each solve.")] = 30.0,
    gap: Annotated[float, Option(help="Relative gap at which a solve stops.")] = 1e-3,
    seed: options.Seed = None,
    data: options.Data = None,
    assignments: options.Set = None,
    solver: options.Solver = None,
    as_json: options.Json = False,
) -> None:
    """Run one of the papers' experiments. Repeating the command resumes it."""
    from cosim.analysis import StudyPlan, gamma_study, readable, stress_grid
    from cosim.scenarios import load_scenario

    if name not in _AXES:
        raise InputError(f"unknown study {name!r}: choose from {', '.join(_AXES)}")
    given = {"power_loads": power_loads, "gas_loads": gas_loads, "risk_factors": risk_factors, "gammas": gammas}
    axes = {key: _listed(name, key, text) for key, text in (given | {"methods": methods}).items() if text is not None}
    case = load_scenario(scenario, data=data, overrides=options.parse_settings(assignments, seed=seed, solver=solver))
    plan = StudyPlan(case, out or Path("results", name), time_limit, gap, lambda line: print(line, file=sys.stderr))
    done = stress_grid(plan, **axes) if name == "stress-grid" else gamma_study(plan, **axes)
    if as_json:
        rows = done.table.to_dict("records")
        print(json.dumps(_finite({"study": name, **done.summary, "rows": rows, "report": str(done.report)})))
    else:
        for title, table in done.tables.items():
            print(f"{title}\n{readable(table).to_string()}\n")
        print(f"All rows: {plan.out / 'table.csv'}\nPlots: {done.report}")
    if done.table["status"].isin(["stopped", "infeasible", "unbounded"]).any():
        raise Exit(1)


def _listed(name: str, key: str, text: str) -> Any:
    flag, parts = "--" + key.replace("_", "-"), [part.strip() for part in text.split(",")]
    if key not in _AXES[name]:
        raise InputError(f"{flag} does not apply to the study {name}")
    try:
        return tuple(parts) if key == "methods" else tuple(map(float, parts))
    except ValueError:
        raise InputError(f"{flag} {text}: write numbers with commas between them, such as 1,1.2") from None


def _finite(value: Any) -> Any:
    """JSON has no NaN."""
    if isinstance(value, dict):
        return {key: _finite(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_finite(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
