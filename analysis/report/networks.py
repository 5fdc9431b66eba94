"""Each network's mean prices, and how often its links are congested."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from .outcome import Outcome, chosen
from .places import Place, lay_out

_CENT = 0.01
_AT_LIMIT = 1 - 1e-4


@dataclass(frozen=True)
class Network:
    market: str
    coordinates: dict[str, tuple[float | None, float | None]]
    ends: dict[str, tuple[str, str]]
    """By the link's label, which has its kind: a line and a transfer may share a name."""
    prices: pd.DataFrame
    """Each node's mean, by design."""
    congested: pd.DataFrame
    """Each link's share of the hours, by design."""

    @classmethod
    def of(cls, outcome: Outcome, market: str) -> Network:
        is_power = chosen("network", market, ["power", "gas"]) == "power"
        table, node, price = (
            ("buses", "bus", "price_per_mwh") if is_power else ("gas_junctions", "junction", "price_per_mmbtu")
        )
        prices = {design: _hourly(rows, node, price) for design, rows in outcome.needed(table).items()}
        tables = outcome.scenario(next(iter(prices))).tables.by_name()
        kinds = (
            {"lines": "line", "transfers": "transfer"} if is_power else {"gas_pipes": "pipe", "gas_stations": "station"}
        )
        ends: dict[str, tuple[str, str]] = {}
        shares: dict[str, dict[str, float]] = {design: {} for design in prices}
        for links, kind in kinds.items():
            for design, rows in outcome.tables(links).items():
                flows = _hourly(rows, kind, "flow_mw" if is_power else "flow_mmbtu")
                for link in tables[links]:
                    start, end = getattr(link, f"from_{node}"), getattr(link, f"to_{node}")
                    label = f"{link.name} ({kind}, {start} to {end})"
                    ends[label] = start, end
                    flow, rise = flows[link.name], prices[design][end] - prices[design][start]
                    if kind == "line":  # in a meshed grid, prices differ across lines that are not full too
                        full = (flow.abs() >= _AT_LIMIT * link.limit_mw) & (link.limit_mw > 0)
                    else:
                        full = rise.abs() > _CENT if kind == "transfer" else (rise > _CENT) & (flow > 1e-3)
                    shares[design][label] = float(full.mean())
        means = pd.DataFrame({design: hourly.mean() for design, hourly in prices.items()})
        return cls(market, {row.name: (row.x, row.y) for row in tables[table]}, ends, means, pd.DataFrame(shares))

    @cached_property
    def places(self) -> dict[str, Place]:
        return lay_out(self.coordinates, self.ends.values())


def _hourly(rows: pd.DataFrame, name: str, column: str) -> pd.DataFrame:
    return rows.pivot(index=["date", "hour"], columns=name, values=column)
