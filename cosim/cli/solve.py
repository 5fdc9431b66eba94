"""`cosim solve`: a multi-level problem given as matrices."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option, echo

from cosim.errors import InputError

from .options import Json
from .printing import print_json
from .trilevel import refuse_if_trilevel, solve_trilevel_file

if TYPE_CHECKING:
    from cosim.mimlsf import Result


def solve(
    file: Annotated[Path, Argument(metavar="FILE", help="A JSON file of the levels' matrices.")],
    method: Annotated[
        str,
        Option(
            metavar="NAME",
            help="benders, single-level or enumerate; for a weak trilevel problem, strong-duality or complementarity.",
        ),
    ] = "benders",
    solver: Annotated[
        str | None,
        Option(metavar="NAME", help="highs (the default) or gurobi; for a trilevel method, scip or gurobi."),
    ] = None,
    gap: Annotated[float, Option(metavar="G", help="Relative gap at which a solution counts as optimal.")] = 1e-7,
    time_limit: Annotated[float, Option(metavar="SECONDS", help="Ends the search with its best answer.")] = math.inf,
    gamma: Annotated[float, Option(metavar="G", help="The weight γ of the single-level model.")] = 0.9999,
    as_json: Json = False,
) -> None:
    """Solve a multi-level problem given as matrices."""
    from cosim import mimlsf

    if method not in (known := (*mimlsf.METHOD_NAMES, *mimlsf.REFORMULATIONS)):
        raise InputError(f"unknown method {method!r}: choose from {', '.join(known)}")
    if method in mimlsf.REFORMULATIONS:
        return solve_trilevel_file(file, method, solver, gap, time_limit, as_json)
    try:
        problem = mimlsf.read_problem(file)
    except InputError:
        refuse_if_trilevel(file)
        raise
    result = mimlsf.solve(problem, method, solver=solver or "highs", gap=gap, time_limit_s=time_limit, gamma=gamma)
    for warning in result.warnings:
        echo(f"warning: {warning}", err=True)
    if as_json:
        print_json(_answer(result))
    else:
        print(_text(result))
    if not result.found:
        raise Exit(1)


def _answer(result: Result) -> dict[str, Any]:
    found, levels = result.found, result.levels
    return {
        "status": str(result.status),
        "objective": result.objective,
        "bound": result.bound,
        "z": result.z.astype(int).tolist() if found else None,
        "x": [level.primal["x"].tolist() for level in levels] if found else None,
        "y": [level.dual["rows"].tolist() for level in levels] if found else None,
        "gap": result.gap,
        "bound_conditions": result.bound_conditions,
        "duality_gaps": [level.duality_gap for level in levels] if found else None,
        "method": result.method,
        "case": result.case,
        "seconds": result.seconds,
        "warnings": result.warnings,
        "history": [step._asdict() for step in result.history],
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
