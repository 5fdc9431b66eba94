"""Prices by day, as duration curves, and through one day."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .drawing import price_lines
from .outcome import NothingToShowError, Outcome, chosen
from .shell import Chart

UNITS = {"power": "$/MWh", "heat": "$/MWh", "gas": "$/MMBtu", "carbon": "$/t CO2", "real-time": "$/MWh"}
_NODES = {"power": ("buses", "buses"), "heat": ("heat_zones", "heat zones"), "real-time": ("real_time_buses", "buses")}
_ALL_JUNCTIONS = "mean of all junctions"
_CURVE_POINTS, _EXACT_ENDS = 1000, 200


def gas_zones(outcome: Outcome) -> list[str]:
    """The dearest first. A network without zones counts as one."""
    means = [rows.groupby("zone")["price_per_mmbtu"].mean() for rows in outcome.tables("gas_zones").values()]
    zones = list(pd.concat(means).groupby(level=0).mean().sort_values(ascending=False).index) if means else []
    return zones or [_ALL_JUNCTIONS] * outcome.has("gas_junctions")


def by_day(outcome: Outcome, market: str, zone: str | None = None) -> Chart:
    title, prices = _prices(outcome, market, zone, ["date"])
    caption = {"gas": "The mean of each day's hours.", "carbon": "The cost of one more tonne on each day."}.get(market)
    caption = caption or f"The mean over each day's hours and {_NODES[market][1]}, weighted by demand, without uplift."
    return Chart(title, caption, price_lines(prices, outcome.pens, UNITS[market]), half_width=True)


def duration(outcome: Outcome, market: str, zone: str | None = None) -> Chart:
    period = "day" if market == "carbon" else "hour"
    title, prices = _prices(outcome, market, zone, ["date"] if market == "carbon" else ["date", "hour"])
    hours = len(prices)
    # The curve's ends hold the spikes, so only its middle is thinned out.
    ranks = np.arange(hours)
    ranks = ranks[(np.minimum(ranks, ranks[::-1]) < _EXACT_ENDS) | (ranks % max(hours // _CURVE_POINTS, 1) == 0)]
    shares = pd.Index((100 * (ranks + 1) / hours).round(4), name=f"Share of {period}s (%)")
    curves = pd.DataFrame(-np.sort(-prices.to_numpy(), axis=0)[ranks], index=shares, columns=prices.columns)
    figure = price_lines(curves, outcome.pens, UNITS[market])
    return Chart(f"{title}, duration curve", f"Every {period}, from the dearest to the cheapest.", figure, True)


def by_hour(day: Outcome, market: str, zone: str | None = None) -> Chart:
    title, prices = _prices(day, chosen("market", market, ["power", "real-time", "gas", "heat"]), zone, ["hour"])
    return Chart(f"{title}, by hour", "", price_lines(prices, day.pens, UNITS[market]), half_width=True)


def weighted(nodes: pd.DataFrame, by: list[str]) -> pd.Series[float]:
    """The price of buses or heat zones, weighted by positive demand. Where there is none, they count alike."""
    weight = nodes["demand_mw"].clip(lower=0) + 1e-12
    sums = nodes[by].assign(value=weight * nodes["price_per_mwh"], weight=weight).groupby(by).sum()
    return sums["value"] / sums["weight"]


def _prices(outcome: Outcome, market: str, zone: str | None, by: list[str]) -> tuple[str, pd.DataFrame]:
    """A title, and a column for each design."""
    title = f"{chosen('market', market, list(UNITS)).capitalize()} price"
    if market == "power" and outcome.has("real_time_buses"):
        title = "Day-ahead power price"
    if market != "gas" and zone is not None:
        raise NothingToShowError(f"only gas prices are drawn by zone, not {market} prices")
    if market in _NODES:
        return title, pd.DataFrame({d: weighted(rows, by) for d, rows in outcome.needed(_NODES[market][0]).items()})
    if market == "carbon":
        tables, column = outcome.needed("carbon"), "price_per_t"
    else:
        zones, column = gas_zones(outcome), "price_per_mmbtu"
        zone = chosen("zone", zone, zones) if zones else _ALL_JUNCTIONS
        title += f": {zone}"
        in_zone = {design: rows[rows["zone"] == zone] for design, rows in outcome.tables("gas_zones").items()}
        tables = outcome.needed("gas_junctions") if zone == _ALL_JUNCTIONS else in_zone
    return title, pd.DataFrame({design: rows.groupby(by)[column].mean() for design, rows in tables.items()})
