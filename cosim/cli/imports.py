"""`cosim import` and `cosim clear`."""

import math
import shlex
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, echo

import cosim

from .options import Json, Solver
from .printing import print_json


def import_scenario(
    kind: Annotated[str, Argument(metavar="FORMAT", help="matpower, matgas, pglib-uc, rts-gmlc or pypsa.")],
    source: Annotated[Path, Argument(metavar="SOURCE", help="The file, or for rts-gmlc and pypsa the folder.")],
    out: Annotated[Path, Option(metavar="DIR", help="A new or empty folder.")],
    power: Annotated[Path | None, Option(metavar="FILE", help="For matgas: the MATPOWER file of its grid.")] = None,
    link: Annotated[Path | None, Option(metavar="FILE", help="For matgas: the GasPowerModels link file.")] = None,
    flow_unit: Annotated[
        float | None, Option(metavar="MMBTU_PER_H", help="For matgas: one unit of its flow. Default: from the file.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Make a scenario folder from a public format. What it leaves out is listed."""
    from cosim.scenarios import NOTES_FILE

    folder = cosim.import_scenario(kind, source, out, power=power, link=link, flow_unit_mmbtu_per_h=flow_unit)
    if as_json:
        lines = (folder / NOTES_FILE).read_text(encoding="utf-8").splitlines()
        print_json({"folder": str(folder), "notes": [line[2:] for line in lines if line.startswith("- ")]})
    else:
        scenario = shlex.quote(str(folder) if folder.is_absolute() else f"./{folder}")
        print(f"Wrote {folder}. Read its {NOTES_FILE}, then: cosim compare {scenario}")


def clear(
    file: Annotated[Path, Argument(metavar="FILE", help="A MATPOWER, pglib-uc or matgas file.")],
    gap: Annotated[float, Option(metavar="G", help="Relative gap that a commitment must prove.")] = 0.01,
    time_limit: Annotated[float, Option(metavar="SECONDS", help="Ends the search with its best answer.")] = math.inf,
    solver: Solver = None,
    as_json: Json = False,
) -> None:
    """Clear one file, and print its cost and prices."""
    result = cosim.clear(file, gap, time_limit_s=time_limit, solver=solver or "highs")
    for note in result.notes:
        echo(f"note: {note}", err=True)
    if as_json:
        print_json(asdict(result))
    else:
        print(f"status  {result.status}")
        if prices := [price for series in result.prices.values() for price in series]:
            print(f"cost    {result.cost:,.3f}\nbound   {result.bound:,.3f}")
            print(f"prices  {min(prices):,.4f} to {max(prices):,.4f} (--json gives each)")
    if result.status == "infeasible":
        raise Exit(1)
