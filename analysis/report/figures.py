"""The report's figures. Each function gives none if the scenario lacks its market."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go

from . import series
from .outcome import BID_TABLES, Outcome
from .style import design_pens, line_chart

_WIDE_RANGE = 20


class Figure(NamedTuple):
    title: str
    caption: str
    chart: go.Figure


def all_figures(outcome: Outcome) -> list[Figure]:
    makers = (gas_prices, power_prices, heat_prices, carbon_price, invalid_bid_losses)
    return [figure for make in makers for figure in make(outcome)] if outcome.shown else []


def gas_prices(outcome: Outcome) -> Iterator[Figure]:
    for zone, prices in series.gas_prices(outcome).items():
        yield Figure(f"Gas price: {zone}", "The mean of each day's hours.", _price_chart(outcome, prices, "$/MMBtu"))


def power_prices(outcome: Outcome) -> Iterator[Figure]:
    caption = "The mean over each day's hours and buses, weighted by demand. Uplift is not included."
    yield Figure("Power price", caption, _price_chart(outcome, series.weighted_prices(outcome, "buses"), "$/MWh"))


def heat_prices(outcome: Outcome) -> Iterator[Figure]:
    if outcome.has("heat_zones"):
        caption = "The mean over each day's hours and heat zones, weighted by demand. Uplift is not included."
        yield Figure(
            "Heat price", caption, _price_chart(outcome, series.weighted_prices(outcome, "heat_zones"), "$/MWh")
        )


def carbon_price(outcome: Outcome) -> Iterator[Figure]:
    if outcome.has("carbon"):
        chart = _price_chart(outcome, series.daily(outcome, "carbon", "price_per_t"), "$/t CO2")
        yield Figure("Carbon price", "The cost of one more tonne on each day.", chart)


def invalid_bid_losses(outcome: Outcome) -> Iterator[Figure]:
    if outcome.has(*BID_TABLES):
        losses = series.daily(outcome, "totals", "invalid_bid_loss").cumsum()
        scale, unit = (1e6, "$ million") if losses.to_numpy().max() >= 1e6 else (1.0, "$")
        chart = line_chart(losses / scale, design_pens(outcome.runs), f"Loss so far ({unit})")
        caption = "Added up from the first day, overrides included. A steep step is a day of large losses."
        yield Figure("Losses from invalid bids", caption, chart)


def _price_chart(outcome: Outcome, prices: pd.DataFrame, unit: str) -> go.Figure:
    # On a linear axis, a few days of shortage would flatten the rest of the year.
    lowest, usual, highest = prices.min().min(), prices.median().median(), prices.max().max()
    logarithmic = lowest > 0 and highest > _WIDE_RANGE * usual
    chart = line_chart(prices, design_pens(outcome.runs), f"Price ({unit}{', log scale' if logarithmic else ''})")
    if logarithmic:
        ticks = [step * 10.0**power for power in range(-2, 7) for step in (1, 2, 5)]
        chart.update_yaxes(type="log", tickvals=ticks, tickformat=",")
    return chart
