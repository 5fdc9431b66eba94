"""`cosim sweep`, `cosim export` and `cosim explain`."""

from __future__ import annotations

import json
import re
import shutil
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

import cosim
from cosim.errors import InputError

from .options import Data, Days, Json, Out, Results, Scenario, Set, Solver, Start, parse_settings
from .printing import print_json
from .runs import resumable

if TYPE_CHECKING:
    import pandas as pd

Seeds = Annotated[int, Option(metavar="N", help="How many seeds to run.")]
FirstSeed = Annotated[int | None, Option(metavar="N", help="The first seed. Default: the scenario's.")]
Workers = Annotated[int | None, Option(metavar="N", help="Local workers. Default: one for each core.")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="A running Dask scheduler, in place of local workers.")
]

_TOKEN = re.compile(r""""[^"]*"|'[^']*'|.""", re.DOTALL)
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_INDENT = " " * 7


def sweep(
    scenario: Scenario = "demo",
    vary: Annotated[list[str] | None, Option(metavar="KEY=A,B", help="A setting's values. Can be repeated.")] = None,
    seeds: Seeds = 1,
    designs: Annotated[str, Option(metavar="A,B", help="The first is the reference.")] = "myopic,anticipatory",
    out: Out = None,
    start: Start = None,
    days: Days = None,
    seed: FirstSeed = None,
    data: Data = None,
    assignments: Set = None,
    solver: Solver = None,
    jobs: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Run designs over a grid of settings and seeds, and compare them in pairs. Repeating the command resumes it."""
    from cosim.analysis import sweep_text

    axes, settings = _axes(vary or []), parse_settings(assignments, start=start, days=days, seed=seed, solver=solver)
    with resumable():
        done = cosim.sweep(
            scenario,
            designs,
            vary=axes,
            seeds=seeds,
            out=out,
            data=data,
            settings=settings,
            jobs=jobs,
            scheduler=scheduler,
        )
    if as_json:
        tables = {"runs": done.summary().to_dict("records"), "differences": done.differences().to_dict("records")}
        print_json({"folder": str(done.folder), "failures": done.failures, **tables})
    else:
        print_findings(*sweep_text(done))
        print(f"Runs:    {done.folder / 'runs.csv'}\nReport:  {done.folder / 'report.html'}")
    if done.failures:
        raise Exit(1)


def export(
    folder: Results,
    out: Annotated[Path | None, Option(metavar="PATH", help="A folder, or FILE.xlsx. Default: in DIR.")] = None,
    kind: Annotated[str | None, Option("--format", metavar="csv|xlsx", help="Default: by the name of PATH.")] = None,
    tables: Annotated[str | None, Option(metavar="A,B", help="Default: all, or of a sweep its own two.")] = None,
    start: Start = None,
    end: Annotated[str | None, Option(metavar="YYYY-MM-DD", help="The last day.")] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace files that exist.")] = False,
    as_json: Json = False,
) -> None:
    """Write stored results as CSV files or as an Excel workbook."""
    files = cosim.export(folder, out, format=kind, tables=tables, start=start, end=end, overwrite=overwrite)
    print(json.dumps({"files": list(map(str, files))}) if as_json else "\n".join(map(str, files)))


def explain(
    folder: Results,
    day: Annotated[str, Option(metavar="YYYY-MM-DD", help="The day of delivery.")],
    design: Annotated[str | None, Option(metavar="NAME", help="One design of a comparison. Default: each.")] = None,
    agent: Annotated[str | None, Option(metavar="NAME", help="Only this agent's part, message by message.")] = None,
    run_strategies: Annotated[
        bool, Option("--run-strategies", help="Let the replay run the Python strategy files in DIR.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Replay one day, and print its messages and decisions in order."""
    rows = cosim.explain(folder, day, design=design, agent=agent, run_strategies=run_strategies)
    if as_json:
        print_json({"day": day, "events": rows.to_dict("records")})
        return
    width = shutil.get_terminal_size((160, 0)).columns
    for name, events in rows.groupby("design", sort=False):
        print(_plain(f"{day} under {name}. Hours count from the start of the day before."))
        for hour, together in events.groupby("hour"):
            for place, event in enumerate(together.to_dict("records")):
                label = _INDENT if place else f"{hour:5g}  "
                print(
                    "\n" * (not place)
                    + textwrap.fill(_line(event), width, initial_indent=label, subsequent_indent=_INDENT + "    ")
                )
        print()


def print_findings(tables: Mapping[str, pd.DataFrame], sentences: Sequence[str]) -> None:
    from .tables import print_table

    for title, table in tables.items():
        if len(table):
            print(title)
            print_table(table, numbers_from=list(table.columns).index("Design") + 1)
            print()
    print(*sentences, "", sep="\n")


def _line(event: dict[Any, Any]) -> str:
    if not event["recipient"]:
        return _plain(f"* {event['sender']} {event['text']}")
    verb = "pay" if event["sender"][:1].isdigit() else "pays"
    ends = f"{event['sender']} {verb if event['event'] == 'payment' else '->'} {event['recipient']}"
    if event["event"] == "payment":
        return _plain(f"{ends} {event['text']}: {event['kind']}")
    return _plain(f"{ends}: {event['kind']}" + (f" ({event['text']})" if event["text"] else ""))


def _plain(text: str) -> str:
    """Names in somebody else's results must not steer the terminal."""
    return _CONTROL.sub("?", text)


def _axes(assignments: list[str]) -> dict[str, list[str]]:
    axes: dict[str, list[str]] = {}
    for assignment in assignments:
        key, _, text = (part.strip() for part in assignment.partition("="))
        if not key or not all(values := _split(text)):
            raise InputError(f"--vary {assignment}: write it as KEY=A,B, such as bidding.margin=0.1,0.2")
        axes.setdefault(key, []).extend(values)
    return axes


def _split(text: str) -> list[str]:
    """At the commas outside brackets and quotes, since a value may be a list."""
    values, depth = [""], 0
    for token in _TOKEN.findall(text):
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if token == "," and depth == 0:
            values.append("")
        else:
            values[-1] += token
    return [value.strip() for value in values]
