"""Does bid validity curb or reward a gas plant or CHP that misstates its bids?"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from cosim.agents import StrategyChoice, System
from cosim.errors import InputError
from cosim.simulation import Run

from ..periods import Period
from .owners import account_owners, account_profits
from .variants import Variant, VariantRunner

MARK_UPS = (-0.4, -0.2, 0.2, 0.5)
PLACEBO = 0.001
"""A mark-up too small to matter. What it seems to gain shows how far the commitment's gap moves profits."""
_LEAST_EFFECT = 1.0


@dataclass(frozen=True)
class Plant:
    """A gas plant, or both sides of a CHP."""

    unit: str
    heat_unit: str | None = None

    @property
    def accounts(self) -> list[str]:
        return [f"unit:{self.unit}", *([f"heat_unit:{self.heat_unit}"] if self.heat_unit else [])]


@dataclass(frozen=True, eq=False)
class Misstating:
    rows: pd.DataFrame
    """For each design, unit and mark-up. A mark-up of 0 is the run in which all bid their costs."""
    verdicts: pd.DataFrame
    """For each unit and mark-up: its gain under both designs, and what the second does to it."""


def misstating_study(
    runner: VariantRunner, designs: Sequence[str], units: Sequence[str] = (), mark_ups: Sequence[float] | None = None
) -> Misstating:
    """`designs` are one without bid validity and one with it. Each unit deviates alone, by each mark-up in turn."""
    if len(set(designs)) != 2 or len(designs) != 2:
        raise InputError("--designs: name two, first one without bid validity and then one with it")
    mark_ups = MARK_UPS if mark_ups is None else mark_ups
    if not mark_ups or not all(-1 <= mark_up <= 1e6 and abs(mark_up) > PLACEBO for mark_up in mark_ups):
        raise InputError(f"--mark-ups: each must lie between -1 and 1e6, and more than {PLACEBO} from 0")
    systems = [runner.case.for_design(design).system for design in designs]
    candidates = {name: plant for name, plant in _plants(systems[0]).items() if _plants(systems[1]).get(name) == plant}
    if not candidates:
        raise InputError("the scenario has no gas plant or CHP, so no bid can be invalid")
    if strangers := [unit for unit in units if unit not in candidates]:
        raise InputError(f"--units: {strangers[0]!r} is no gas plant or CHP; choose from {', '.join(candidates)}")

    honest = runner.run({design: Variant(design, {}) for design in designs})
    plants = list(dict.fromkeys(candidates[unit] for unit in units)) or _most_exposed(candidates, honest[designs[0]])
    owner_of, shares = account_owners(systems[0]), sorted({*mark_ups, PLACEBO})
    trials = {
        f"{design}, {plant.unit}, {share:+}": (design, plant, share)
        for design in designs
        for plant in plants
        for share in shares
    }
    runs = runner.run(
        {name: Variant(design, _marking_up(plant, share, owner_of)) for name, (design, plant, share) in trials.items()}
    )
    measured = [(design, plant, 0.0, honest[design]) for design in designs for plant in plants]
    measured += [(*trial, runs[name]) for name, trial in trials.items()]
    rows = pd.DataFrame(
        {"design": design, "unit": plant.unit, "mark_up": share, **_figures(run, plant, owner_of)}
        for design, plant, share, run in measured
    )
    base = rows.groupby(["design", "unit"])[["unit_profit", "owner_profit", "resource_cost"]].transform("first")
    rows[["unit_gain", "owner_gain", "added_resource_cost"]] = rows[base.columns] - base
    rows = rows.sort_values(["unit", "mark_up"], kind="stable", ignore_index=True)
    return Misstating(rows, verdicts(rows, *designs))


def verdicts(rows: pd.DataFrame, without: str, with_validity: str) -> pd.DataFrame:
    """An effect counts if it passes the placebo's gains under the two designs together."""
    gains = rows.pivot(index=["unit", "mark_up"], columns="design", values="unit_gain")
    table = pd.DataFrame({"gain_without": gains[without], "gain_with": gains[with_validity]}).reset_index()
    placebo = table[table["mark_up"] == PLACEBO].set_index("unit")
    table = table[~table["mark_up"].isin([0.0, PLACEBO])].reset_index(drop=True)
    table["effect"] = table["gain_with"] - table["gain_without"]
    table["noise"] = table["unit"].map(placebo["gain_without"].abs() + placebo["gain_with"].abs())
    is_clear = table["effect"].abs() > table["noise"].clip(lower=_LEAST_EFFECT)
    table["validity"] = table["effect"].gt(0).map({True: "rewards", False: "curbs"}).where(is_clear, "no clear effect")
    return table


def _plants(system: System) -> dict[str, Plant]:
    """By the name of either side."""
    chps = [
        Plant(each.power.unit, each.plant.unit.name) for each in system.heat_units if each.power and each.power.unit
    ]
    gas_plants = {each.unit.name: Plant(each.unit.name) for each in system.generators if each.gas}
    return {str(chp.heat_unit): chp for chp in chps} | gas_plants | {chp.unit: chp for chp in chps}


def _most_exposed(candidates: dict[str, Plant], run: Run) -> list[Plant]:
    """The gas plant and the CHP that lose most on invalid bids, or else make most power."""
    output_mwh = run.table("units").groupby("unit")["output_mw"].sum()
    kinds = [[each for each in candidates.values() if bool(each.heat_unit) == is_chp] for is_chp in (False, True)]
    loss = {plant: _validity(run, plant)["invalid_bid_loss"].sum() for plant in set(candidates.values())}
    return [max(kind, key=lambda plant: (loss[plant], output_mwh[plant.unit])) for kind in kinds if kind]


def _marking_up(plant: Plant, share: float, owner_of: dict[str, str]) -> dict[str, StrategyChoice]:
    units: dict[str, list[str]] = {}
    for account in plant.accounts:
        units.setdefault(owner_of[account], []).append(account.partition(":")[2])
    return {
        owner: StrategyChoice.model_validate({"kind": "mark-up", "mark_up": share, "units": own})
        for owner, own in units.items()
    }


def _validity(run: Run, plant: Plant) -> pd.DataFrame:
    sides = {"gas_plants": plant.unit, "heat_units": plant.heat_unit}
    tables = {name: run.table(name) for name in sides if name in run.table_names}
    return pd.concat(
        table.loc[table["unit"] == sides[name], ["invalid", "invalid_bid_loss"]] for name, table in tables.items()
    )


def _figures(run: Run, plant: Plant, owner_of: dict[str, str]) -> dict[str, float]:
    profits = pd.Series(Period(run, run.dates).sums(account_profits), dtype=float)
    units, ledger = run.table("units"), run.table("ledger")
    owners = {owner_of[account] for account in plant.accounts}
    uplift = ledger[ledger["payee"].isin(plant.accounts) & ledger["item"].str.endswith("uplift")]
    return {
        "unit_profit": float(profits.reindex(plant.accounts).sum()),
        "owner_profit": float(profits.reindex([account for account in owner_of if owner_of[account] in owners]).sum()),
        "uplift": float(uplift["amount"].sum()),
        "power_mwh": float(units.loc[units["unit"] == plant.unit, "output_mw"].sum()),
        "invalid_hours": int(_validity(run, plant)["invalid"].sum()),
        "resource_cost": run.summary()["resource_cost"],
    }
