"""The table of the units that ran on invalid bids."""

from __future__ import annotations

import pandas as pd

from .outcome import BID_TABLES, Outcome


def invalid_bids_by_unit(outcome: Outcome) -> pd.DataFrame:
    """Strings, with a column for each design. The unit with the largest loss under any of them comes first."""
    cells: dict[str, dict[str, str]] = {}
    largest_loss: dict[str, float] = {}
    for table, market in zip(BID_TABLES, ("power", "heat"), strict=True):
        for design, bids in outcome.tables(table).items():
            for unit, losses in bids[bids["invalid"]].groupby("unit")["invalid_bid_loss"]:
                label, loss = f"{unit} ({market})", float(losses.sum())
                cells.setdefault(label, {})[design] = f"${loss:,.0f} in {len(losses):,} h"
                largest_loss[label] = max(largest_loss.get(label, 0.0), loss)
    labels = sorted(cells, key=lambda label: (-largest_loss[label], label))
    rows = [[cells[label].get(design, "0") for design in outcome.shown] for label in labels]
    return pd.DataFrame(rows, index=pd.Index(labels, name="Unit"), columns=list(outcome.shown))
