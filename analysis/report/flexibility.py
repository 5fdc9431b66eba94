"""Reserves, storage and real time."""

from __future__ import annotations

import pandas as pd

from .daily import per_day
from .drawing import lines, price_lines
from .outcome import Outcome, chosen
from .prices import weighted
from .shell import Chart, Table
from .words import with_changes


def reserve_names(outcome: Outcome) -> list[str]:
    return sorted({name for rows in outcome.tables("reserves").values() for name in rows["reserve"].unique()})


def reserve_price(outcome: Outcome, reserve: str | None = None) -> Chart:
    tables = outcome.needed("reserves")
    reserve = chosen("reserve", reserve, reserve_names(outcome))
    prices = {
        d: rows[rows["reserve"] == reserve].groupby("date")["price_per_mw_h"].mean() for d, rows in tables.items()
    }
    figure = price_lines(pd.DataFrame(prices), outcome.pens, "$/MW per hour")
    return Chart(f"Reserve price: {reserve}", "The mean of each day's hours.", figure, half_width=True)


def reserve_table(outcome: Outcome) -> Table:
    columns = {}
    for design, rows in outcome.needed("reserves").items():
        by_reserve = rows.groupby("reserve")
        columns[design] = {
            "mean requirement (MW)": by_reserve["requirement_mw"].mean(),
            "mean price ($/MW per hour)": by_reserve["price_per_mw_h"].mean(),
            "shortfall (MWh)": by_reserve["short_mw"].sum(),
        }
    return Table(with_changes(by_name(columns), "Reserve", decimals=2))


def stored_energy(outcome: Outcome) -> Chart:
    contents = per_day(outcome, "storage", "content_mwh") / 24
    caption = "In all stores together, as the mean of each day's hours."
    return Chart("Stored energy", caption, lines(contents, outcome.pens, "Content", "MWh"), half_width=True)


def storage_pattern(outcome: Outcome) -> Chart:
    net_mw = {
        design: (rows["discharge_mw"] - rows["charge_mw"]).groupby(rows["hour"]).sum() / len(outcome.dates)
        for design, rows in outcome.needed("storage").items()
    }
    figure = lines(pd.DataFrame(net_mw), outcome.pens, "Net output", "MW")
    return Chart("Storage through the mean day", "Below zero, the stores charge.", figure, half_width=True)


def storage_table(outcome: Outcome) -> Table:
    columns = {}
    for design, rows in outcome.needed("storage").items():
        by_store = rows.groupby("storage")
        columns[design] = {
            "charged (MWh)": by_store["charge_mw"].sum(),
            "discharged (MWh)": by_store["discharge_mw"].sum(),
            "content at the end (MWh)": by_store["content_mwh"].last(),
        }
    return Table(with_changes(by_name(columns), "Store"), rows_shown=12)


def real_time_premium(outcome: Outcome) -> Chart:
    ahead = outcome.tables("buses")
    premiums = {
        design: weighted(rows, ["date"]) - weighted(ahead[design], ["date"])
        for design, rows in outcome.needed("real_time_buses").items()
    }
    figure = lines(pd.DataFrame(premiums), outcome.pens, "Difference", "$/MWh")
    return Chart(
        "Real-time less day-ahead price", "Each is the day's mean, weighted by demand.", figure, half_width=True
    )


def real_time_table(outcome: Outcome) -> Table:
    columns = {}
    for design, actual in outcome.needed("real_time_units").items():
        units = actual.merge(outcome.tables("units")[design], on=["date", "hour", "unit"], suffixes=("", "_ahead"))
        moved_mw = units["output_mw"] - units["output_mw_ahead"]
        buses, ahead, ledger = (outcome.tables(name)[design] for name in ("real_time_buses", "buses", "ledger"))
        columns[design] = {
            "Demand beyond the forecast (MWh)": buses["demand_mw"].sum() - ahead["demand_mw"].sum(),
            "Output raised (MWh)": moved_mw.clip(lower=0).sum(),
            "Output lowered (MWh)": -moved_mw.clip(upper=0).sum(),
            "On without being scheduled (unit-hours)": (units["on"] & ~units["on_ahead"]).sum(),
            "On forced outage (unit-hours)": units["out"].sum(),
            "Shed in real time (MWh)": buses["shed_mw"].sum(),
            "Real-time uplift ($)": ledger.loc[ledger["item"] == "real_time_uplift", "amount"].sum(),
            "Gas imbalance charges ($)": ledger.loc[ledger["item"] == "imbalance_charge", "amount"].sum(),
        }
    return Table(with_changes(pd.DataFrame(columns), "Against the day-ahead schedule"))


def by_name(columns: dict[str, dict[str, pd.Series[float]]]) -> pd.DataFrame:
    """From each design's measures by name, to rows such as `name: measure`."""
    table = pd.DataFrame({design: pd.DataFrame(measures).stack() for design, measures in columns.items()})
    return table.set_axis([f"{name}: {measure}" for name, measure in table.index])
