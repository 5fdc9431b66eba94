"""Runs one scenario under several sets of strategies."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from cosim.agents import StrategyChoice
from cosim.errors import InputError
from cosim.scenarios import Scenario
from cosim.simulation import Run, continue_runs, prepare_run, write_whole

from .measures import MarketPower, measure_market_power
from .owners import COST_BASED

_MARKER = "study.json"
_STUDY = {"format_version": 1, "study": "market-power"}


class Variant(NamedTuple):
    design: str
    strategies: Mapping[str, StrategyChoice]
    """In place of all that the scenario and the design give."""


@dataclass(frozen=True)
class VariantRunner:
    case: Scenario
    out: Path
    jobs: int = 1
    tell: Callable[[str], None] = lambda line: None

    def run(self, variants: Mapping[str, Variant]) -> dict[str, Run]:
        """Each into `out/runs/<its name>`, from where it stopped."""
        cases = {name: self._case(variant) for name, variant in variants.items()}
        self._claim_folder()
        folders = {name: self.out / "runs" / _folder_name(name) for name in variants}
        for name, variant in variants.items():
            prepare_run(folders[name], cases[name], variant.design)

        def on_progress(folder: Path, days: int) -> None:
            if days == self.case.settings.days:
                self.tell(f"{folder.name}: {days} days, done")

        continue_runs(list(folders.values()), self.jobs, on_progress)
        return {name: Run(folder) for name, folder in folders.items()}

    def _case(self, variant: Variant) -> Scenario:
        self.case.for_design(variant.design)  # which refuses an unknown one
        if self.case.designs[variant.design].clearing == "joint":
            raise InputError(f"design {variant.design}: clears jointly, so nobody bids and no strategy applies")
        designs = {
            name: design.model_copy(
                update={"settings": {k: v for k, v in design.settings.items() if k.split(".")[0] != "strategies"}}
            )
            for name, design in self.case.settings.designs.items()
        }
        changes = {"strategies": dict(variant.strategies), "designs": designs}
        return replace(self.case, settings=self.case.settings.model_copy(update=changes))

    def _claim_folder(self) -> None:
        marker, content = self.out / _MARKER, json.dumps(_STUDY).encode()
        if marker.is_file() and marker.read_bytes() == content:
            return
        if self.out.exists() and (not self.out.is_dir() or any(p.name[0] != "." for p in self.out.iterdir())):
            raise InputError(f"{self.out}: already holds something other than this study. Choose another --out")
        write_whole(marker, content)


def deviation_study(runner: VariantRunner, designs: list[str]) -> MarketPower:
    """Runs the scenario's strategies all together, not at all, each alone, and with each left out."""
    if not designs:
        raise InputError("--designs: name at least one")
    variants = {}
    for design in designs:
        given = runner.case.for_design(design).settings.strategies
        chosen = {owner: choice for owner, choice in given.items() if choice.kind != COST_BASED}
        if not chosen:
            raise InputError(f"under the design {design} every owner bids its costs. Give one a table in [strategies]")
        players = {"competitive": set[str](), "strategic": set(chosen)}
        players |= {f"only {owner}": {owner} for owner in chosen if len(chosen) > 1}
        players |= {f"all but {owner}": set(chosen) - {owner} for owner in chosen if len(chosen) > 2}
        for name, owners in players.items():
            variants[f"{design}, {name}"] = Variant(design, {owner: chosen[owner] for owner in sorted(owners)})
    return measure_market_power(runner.run(variants))


def _folder_name(name: str) -> str:
    """Readable, and distinct on any file system."""
    return f"{re.sub(r'[^a-z0-9.+-]+', '_', name.lower())[:80]}_{sha256(name.encode()).hexdigest()[:6]}"
