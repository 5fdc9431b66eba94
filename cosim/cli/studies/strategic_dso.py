"""`cosim study strategic-dso`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from ..options import Data, Json, Seed, Set, Solver, parse_settings
from ..printing import print_json
from .axes import parse_axes


def strategic_dso(
    scenario: Annotated[str, Option(metavar="NAME", help="dso-34, dso-123, or any scenario with a feeder.")] = "dso-34",
    variants: Annotated[
        str | None,
        Option(metavar="A,B", help="Of strategic, capped-purchases, no-carbon-trade and centralised. Default: all."),
    ] = None,
    strictness: Annotated[str, Option(metavar="A,B", help="Factors on the hourly cap. Lower is stricter.")] = "1",
    scenarios: Annotated[int, Option(metavar="N", help="Scenarios kept. 1 takes the day as it is.")] = 5,
    draws: Annotated[int, Option(metavar="N", help="Scenarios of load and renewable power to choose from.")] = 100,
    start: Annotated[str | None, Option(metavar="YYYY-MM-DD", help="The day. Default: the scenario's first.")] = None,
    seed: Seed = None,
    data: Data = None,
    assignments: Set = None,
    solver: Solver = None,
    report: Annotated[Path | None, Option(metavar="FILE", help="Also write an HTML page with charts.")] = None,
    as_json: Json = False,
) -> None:
    """What a DSO gains by moving prices. These are the prices of power and allowances."""
    from cosim.analysis import strategic_dso_rows, strategic_dso_study, write_strategic_dso
    from cosim.scenarios import load_scenario

    from ..tables import print_table

    factors = parse_axes(strictness=strictness)["strictness"]
    settings = parse_settings(assignments, start=start, days=1, seed=seed, solver=solver)
    case = load_scenario(scenario, data=data, overrides=settings)
    study = strategic_dso_study(
        case,
        variants=None if variants is None else [name.strip() for name in variants.split(",")],
        strictness=factors,
        scenarios=scenarios,
        draws=draws,
        tell=lambda line: print(line, file=sys.stderr),
    )
    if as_json:
        about = {"study": "strategic-dso", "scenario": case.settings.name, "date": str(case.settings.start)}
        tables = {"rows": study.expected, "scenarios": study.days, "hours": study.hours}
        print_json(about | {name: table.to_dict("records") for name, table in tables.items()})
    else:
        for title, cells in strategic_dso_rows(study).items():
            print(title)
            print_table(cells.reset_index(), numbers_from=1)
    if report:
        print(f"Report: {write_strategic_dso(study, report)}", file=sys.stderr)
    if not study.is_proven:
        print("Some plans are not proven within dso.gap: see the gap of each.", file=sys.stderr)
        raise Exit(1)
