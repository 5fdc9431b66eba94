"""Runs one day for each way of trading, strictness of the cap and scenario, and takes expected values."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cosim.agents import DsoBidding
from cosim.errors import InputError
from cosim.exchange import Table
from cosim.markets import AllowanceTrade
from cosim.scenarios import Scenario
from cosim.simulation import MarketModel

from .draws import day_scenarios


class Variant(NamedTuple):
    bidding: DsoBidding
    allowance_trade: AllowanceTrade


VARIANTS = {
    "strategic": Variant("strategic", "free"),
    "capped-purchases": Variant("strategic", "own-use"),
    "no-carbon-trade": Variant("strategic", "none"),
    "centralised": Variant("competitive", "free"),
}
_MOST_DRAWS = 5000
_KEYS = ["strictness", "variant"]
_HOURLY = ["price_per_mwh", "price_per_t", "awarded_mw", "awarded_t"]


@dataclass(frozen=True, eq=False)
class DsoStudy:
    """Several DSOs are added up, and their prices averaged."""

    case: Scenario
    days: pd.DataFrame
    """A row for each strictness, variant and scenario."""
    hours: pd.DataFrame
    """Expected prices and exchanges for each strictness, variant and hour."""

    @property
    def expected(self) -> pd.DataFrame:
        """A row for each strictness and variant. `gap` is the scenarios' worst, and `seconds` their sum."""
        figures = self.days.columns.drop([*_KEYS, "scenario", "probability", "gap", "seconds"])
        others = self.days.groupby(_KEYS, sort=False).agg({"gap": "max", "seconds": "sum"})
        return _expected(self.days, _KEYS, list(figures)).join(others).reset_index()

    @property
    def is_proven(self) -> bool:
        return not (self.days["gap"] > self.case.settings.dso.gap).any()


def strategic_dso_study(
    case: Scenario,
    *,
    variants: Sequence[str] | None = None,
    strictness: Sequence[float] = (1.0,),
    scenarios: int = 5,
    draws: int = 100,
    tell: Callable[[str], None] = lambda line: None,
) -> DsoStudy:
    """The first day of `case`. `strictness` scales the hourly cap and the feeders' own allowances.

    As in the paper the DSO bids for each scenario apart, so the scenarios are independent days.
    """
    has_cap = case.settings.power.emission_cap_t_per_h is not None
    if variants is None:
        variants = [name for name, variant in VARIANTS.items() if has_cap or variant.allowance_trade == "free"]
    if problems := list(_problems(case, variants, strictness, scenarios, draws)):
        raise InputError(problems)
    days, hours, drawn = [], [], day_scenarios(case, draws, scenarios)
    for factor in dict.fromkeys(strictness):
        for name in dict.fromkeys(variants):
            for number, (probability, series) in enumerate(drawn, 1):
                varied, began = replace(_varied(case, VARIANTS[name], factor), series=series), perf_counter()
                with MarketModel(varied, case.designs["myopic"]) as model:
                    model.step()
                labels: dict[str, Any] = {"strictness": factor, "variant": name}
                labels |= {"scenario": number, "probability": probability}
                days.append(labels | _figures(model.tables) | {"seconds": perf_counter() - began})
                hours.append(_by_hour(model.tables["dso_hours"]).assign(**labels))
                tell(f"{name} at strictness {factor:g}: scenario {number} of {len(drawn)} done")
    return DsoStudy(case, pd.DataFrame(days), _expected(pd.concat(hours), [*_KEYS, "hour"], _HOURLY).reset_index())


def _problems(
    case: Scenario, variants: Sequence[str], strictness: Sequence[float], scenarios: int, draws: int
) -> Iterator[str]:
    if not case.system.feeders:
        yield f"scenario {case.settings.name}: has no feeder, or dso.enabled is false. Try dso-34"
    if not variants or not strictness:
        yield "the study needs at least one variant and one strictness"
    yield from (
        f"unknown variant {name!r}; choose from {', '.join(VARIANTS)}" for name in variants if name not in VARIANTS
    )
    yield from (
        f"a strictness must be from 0 to 1000, not {factor:g}" for factor in strictness if not 0 <= factor <= 1000
    )
    if not 1 <= scenarios <= draws <= _MOST_DRAWS:
        yield f"needs 1 ≤ scenarios ≤ draws ≤ {_MOST_DRAWS}, not {scenarios} scenarios of {draws} draws"
    limited = [name for name in variants if name in VARIANTS and VARIANTS[name].allowance_trade != "free"]
    if case.settings.power.emission_cap_t_per_h is None and (limited or set(strictness) - {1.0}):
        asked = f"the variant {limited[0]}" if limited else "a strictness other than 1"
        yield f"scenario {case.settings.name}: {asked} needs an hourly cap; set power.emission_cap_t_per_h"


def _varied(case: Scenario, variant: Variant, strictness: float) -> Scenario:
    power, dso = case.settings.power, case.settings.dso.model_copy(update=variant._asdict())
    if power.emission_cap_t_per_h is not None:
        power = power.model_copy(update={"emission_cap_t_per_h": power.emission_cap_t_per_h * strictness})
    feeders = tuple(
        replace(feeder, bidding=variant.bidding, cap_t_per_h=feeder.cap_t_per_h * strictness)
        for feeder in case.system.feeders
    )
    settings = case.settings.model_copy(update={"power": power, "dso": dso})
    return replace(case, settings=settings, system=replace(case.system, feeders=feeders))


def _figures(tables: Mapping[str, Table]) -> dict[str, Any]:
    day, hours, totals = tables["dso_days"], tables["dso_hours"], tables["totals"]
    spare_t = np.maximum(hours["awarded_t"] - np.maximum(hours["emitted_t"] - hours["held_t"], 0.0), 0.0)
    return {
        **{name: float(day[name].sum()) for name in ("planned_profit", "settled_profit", "price_taker_profit")},
        "power_revenue": -float(hours["awarded_mw"] @ hours["price_per_mwh"]),
        "allowance_revenue": -float(hours["awarded_t"] @ hours["price_per_t"]),
        "dso_generation_cost": float(day["generation_cost"].sum()),
        "resource_cost": float(totals["resource_cost"][0]),
        "emissions_t": float(totals["emissions_t"][0]),
        "mean_price_per_mwh": float(hours["price_per_mwh"].mean()),
        "mean_price_per_t": float(hours["price_per_t"].mean()),
        "unneeded_allowances_t": float(spare_t.sum()),
        "pivotal_hours": float(day["pivotal_hours"].sum()),
        "violation_hours": float(day["violation_hours"].sum()),
        "gap": max((gap for gap in day["gap"].tolist() if not math.isnan(gap)), default=math.nan),
    }


def _by_hour(hours: Table) -> pd.DataFrame:
    ways = {name: "mean" if name.startswith("price") else "sum" for name in _HOURLY}
    return pd.DataFrame(hours).groupby("hour").agg(ways).reset_index()


def _expected(rows: pd.DataFrame, keys: list[str], figures: list[str]) -> pd.DataFrame:
    weighted = rows[keys].assign(**{name: rows[name] * rows["probability"] for name in figures})
    return weighted.groupby(keys, sort=False).sum()
