"""`cosim explain`."""

import re
import shutil
import textwrap
from typing import Annotated, Any

from typer import Option

import cosim

from .options import Json, RunOrComparison, RunStrategies
from .printing import print_json

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_INDENT = " " * 7


def explain(
    folder: RunOrComparison,
    day: Annotated[str, Option(metavar="YYYY-MM-DD", help="The day of delivery.")],
    design: Annotated[str | None, Option(metavar="NAME", help="One design of a comparison. Default: each.")] = None,
    agent: Annotated[str | None, Option(metavar="NAME", help="Only this agent's part, message by message.")] = None,
    run_strategies: RunStrategies = False,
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
