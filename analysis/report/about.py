"""Where the results came from."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from cosim.scenarios import load_scenario
from cosim.simulation import INPUTS

from .outcome import Outcome


class About(NamedTuple):
    name: str
    description: str
    labels: dict[str, str]
    """The provenance in words: sources, and what is synthetic or assumed."""
    records: dict[str, str]
    """The figures that built the tables."""
    settings: dict[str, str]
    designs: dict[str, str]
    versions: str


def describe(outcome: Outcome) -> About:
    first = next(iter(outcome.runs.values()))
    scenario = load_scenario(first.folder / INPUTS)
    provenance = scenario.settings.provenance
    tables = {key: value for key, value in provenance.items() if isinstance(value, Mapping)}
    labels = {key.replace("_", " ").capitalize(): str(value) for key, value in provenance.items() if key not in tables}
    settings = dict(_leaves(first.manifest["settings"]))
    for design, run in outcome.runs.items():
        own = run.manifest.get("design_rules", {}).get("settings", {})
        settings |= {f"{key} under {design}": value for key, value in _leaves(own)}
    designs = {name: scenario.designs[name].description if name in scenario.designs else "" for name in outcome.runs}
    name, description = scenario.settings.name, scenario.settings.description
    return About(name, description, labels, dict(_leaves(tables)), settings, designs, _versions(outcome))


def _versions(outcome: Outcome) -> str:
    used: list[Mapping[str, str]] = []
    for run in outcome.runs.values():
        resumed = run.manifest.get("resumed_with", [])
        used += [run.manifest.get("versions", {}), *(resumed if isinstance(resumed, list) else [resumed])]
    return ", ".join(dict.fromkeys(f"{name} {version}" for versions in used for name, version in versions.items()))


def _leaves(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _leaves(value, f"{prefix}{key}.")
        elif value is not None:
            yield f"{prefix}{key}", str(value).lower() if isinstance(value, bool) else str(value)
