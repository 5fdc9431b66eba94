"""Daily series for the figures: a row for each day and a column for each design."""

from __future__ import annotations

import pandas as pd

from .outcome import Outcome


def gas_prices(outcome: Outcome) -> dict[str, pd.DataFrame]:
    """Each day's mean price in $/MMBtu, by zone. A design without zones gives the mean of its junctions."""
    if not outcome.has("gas_junctions"):
        return {}
    zones: dict[str, dict[str, pd.Series[float]]] = {}
    for design, table in outcome.tables("gas_zones").items():
        for zone, rows in table.groupby("zone"):
            zones.setdefault(str(zone), {})[design] = _daily_gas_price(rows)
    if not zones:
        junctions = outcome.tables("gas_junctions")
        zones["mean of all junctions"] = {design: _daily_gas_price(table) for design, table in junctions.items()}
    return {zone: pd.DataFrame(designs) for zone, designs in zones.items()}


def _daily_gas_price(rows: pd.DataFrame) -> pd.Series[float]:
    return rows.groupby("date")["price_per_mmbtu"].mean()


def weighted_prices(outcome: Outcome, table: str) -> pd.DataFrame:
    """The prices of buses or heat zones in $/MWh, weighted by positive demand."""
    prices = {}
    for design, nodes in outcome.tables(table).items():
        demand_mw = nodes["demand_mw"].clip(lower=0)
        value = (demand_mw * nodes["price_per_mwh"]).groupby(nodes["date"]).sum()
        prices[design] = value / demand_mw.groupby(nodes["date"]).sum()
    return pd.DataFrame(prices)


def daily(outcome: Outcome, table: str, column: str) -> pd.DataFrame:
    """A column of a table that has one row a day."""
    return pd.DataFrame({design: rows.set_index("date")[column] for design, rows in outcome.tables(table).items()})
