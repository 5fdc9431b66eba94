"""`cosim solve`: a multi-level problem given as matrices."""

from __future__ import annotations

import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .trilevel import solve_trilevel_file

if TYPE_CHECKING:
    from cosim.mimlsf import Result


def solve(
    file: Annotated[Path, typer.Argument(help="A JSON file of the leader's and the followers' matrices.")],
    method: Annotated[
        str,
        typer.Option(
            help="benders, single-level or enumerate; for a weak trilevel problem, strong-duality or complementarity."
        ),
    ] = "benders",
    solver: Annotated[str | None, typer.Option(help="highs or gurobi; scip or gurobi for a trilevel method.")] = None,
    gap: Annotated[float, typer.Option(help="Relative gap at which a solution counts as optimal.")] = 1e-7,
    time_limit: Annotated[float, typer.Option(help="Seconds after which the best solution is returned.")] = math.inf,
    gamma: Annotated[float, typer.Option(help="The weight γ of the single-level model.")] = 0.9999,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Solve a problem of one binary leader and linear followers that clear in order."""
    from cosim import mimlsf

    if method in mimlsf.REFORMULATIONS:
        return solve_trilevel_file(file, method, solver, gap, time_limit, as_json)
    problem = mimlsf.read_problem(file)
    result = mimlsf.solve(problem, method, solver=solver or "highs", gap=gap, time_limit_s=time_limit, gamma=gamma)
    for warning in result.warnings:
        typer.echo(f"warning: {warning}", err=True)
    typer.echo(json.dumps(_answer(result), allow_nan=False) if as_json else _text(result))
    if not result.found:
        raise typer.Exit(1)


def _answer(result: Result) -> dict[str, Any]:
    found, levels = result.found, result.levels
    return {
        "status": str(result.status),
        "objective": _finite(result.objective),
        "bound": _finite(result.bound),
        "z": result.z.astype(int).tolist() if found else None,
        "x": [level.primal["x"].tolist() for level in levels] if found else None,
        "y": [level.dual["rows"].tolist() for level in levels] if found else None,
        "gap": _finite(result.gap),
        "bound_conditions": result.bound_conditions,
        "duality_gaps": [level.duality_gap for level in levels] if found else None,
        "method": result.method,
        "case": result.case,
        "seconds": result.seconds,
        "warnings": result.warnings,
        "history": [{key: _finite(value) for key, value in step._asdict().items()} for step in result.history],
    }


def _text(result: Result) -> str:
    method = result.method + (f", Case {result.case}" if result.case else "")
    lines = [("status", f"{result.status} ({method}, {result.seconds:.2f} s)")]
    if result.found:
        lines += [("objective", f"{result.objective:.10g}"), ("bound", f"{result.bound:.10g} (gap {result.gap:.4%})")]
    lines += [("if", condition) for condition in result.bound_conditions]
    if result.found:
        lines.append(("z", _numbers(result.z)))
    for index, level in enumerate(result.levels, start=1):
        lines += [(f"x{index}", _numbers(level.primal["x"])), (f"y{index}", _numbers(level.dual["rows"]))]
    return "\n".join(f"{label:<10}{text}" for label, text in lines)


def _numbers(values: Any) -> str:
    return " ".join(f"{round(value, 9) + 0.0:.6g}" for value in values)


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
