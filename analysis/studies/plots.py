"""The studies' figures, on one page that needs no network."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from .runner import GAS_INDEX_PER_MMBTU, StudyPlan

_COLOURS = ("#d55e00", "#0072b2", "#009e73", "#cc79a7")
_MEASURES = {
    "paper_total_cost": "Total cost as the paper counts it ($)",
    "power_cost": "Power cost, shed load included ($)",
    "gas_cost": "Gas cost ($)",
    "carbon_cost": "Carbon cost ($)",
    "invalid_bid_loss": "Losses from invalid bids ($)",
    "gas_shed_mmbtu": "Gas load shed (MMBtu)",
    "power_shed_mw": "Power load shed (MW)",
    "seconds": "Time (s)",
    "gap": "Gap (share of the objective)",
}
_STYLE = (
    "body{font-family:system-ui,sans-serif;max-width:70rem;margin:2rem auto;padding:0 1rem}div{overflow-x:auto}"
    "table{border-collapse:collapse}td,th{padding:.3rem .8rem;text-align:right;border-bottom:1px solid #ddd}"
)


def stress_grid_figures(table: pd.DataFrame) -> dict[str, Any]:
    """A panel for each power load and a line for each method, at the risk factor nearest to 1."""
    risk_factor = min(table["risk_factor"].unique(), key=lambda factor: abs(factor - 1))
    shown = table[table["risk_factor"] == risk_factor]
    zones = {name: f"Gas price, {_words(name.removesuffix('_per_mmbtu'))} ($/MMBtu)" for name in _zone_columns(table)}
    return {
        f"{title}, α = {risk_factor:g}": _panels(shown, "gas_load", {method: (rows, name) for method, rows in lines})
        for name, title in (_MEASURES | zones).items()
        if (lines := list(shown.groupby("method", sort=False)))
    }


def gamma_figures(table: pd.DataFrame, measures: Sequence[str]) -> dict[str, Any]:
    figure = _panels(table.astype({"gamma": str}), "gamma", {_words(name): (None, name) for name in measures})
    figure.update_xaxes(type="category").update_yaxes(type="log", exponentformat="power")
    return {"Duality gaps and the difference in total cost, as shares (a zero is not drawn)": figure}


def write_page(plan: StudyPlan, title: str, tables: Mapping[str, pd.DataFrame], figures: Mapping[str, Any]) -> Path:
    parts = [
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title><style>{_STYLE}</style>',
        f"<h1>{title}</h1><p>One hour of {escape(plan.scenario.settings.name)}, with its assumed bids and an assumed "
        f"gas index of ${GAS_INDEX_PER_MMBTU:g}/MMBtu. Each solve stops at a gap of {plan.gap:.2%} or after "
        f"{plan.time_limit_s:g} s.</p>",
    ]
    for heading, table in tables.items():
        parts.append(f"<h2>{escape(heading)}</h2><div>{readable(table).to_html(border=0)}</div>")
    for number, (heading, figure) in enumerate(figures.items()):
        parts += [f"<h2>{escape(heading)}</h2>", figure.to_html(full_html=False, include_plotlyjs=number == 0)]
    path = plan.out / "report.html"
    path.write_text("\n".join([*parts, "</html>"]), encoding="utf-8")
    return path


def readable(table: pd.DataFrame) -> pd.DataFrame:
    """The table as text, with shares in per cent."""

    def shown(name: str, value: float) -> str:
        if name.endswith(("gap", "difference")) or name in ("measured", "paper"):
            return f"{value:.2%}"
        return f"{value:,.1f}" if name.endswith("seconds") else f"{value:,.0f}"

    cells = {_words(str(name)): [shown(str(name), value) for value in table[name]] for name in table}
    return pd.DataFrame(cells, index=[_words(str(label)) for label in table.index])


def _panels(table: pd.DataFrame, x: str, lines: Mapping[Any, tuple[pd.DataFrame | None, str]]) -> Any:
    """`lines` gives each line's rows, if they are not the whole table, and its column."""
    loads = sorted(table["power_load"].unique())
    titles = [f"power load × {load:g}" for load in loads]
    figure = make_subplots(cols=len(loads), shared_yaxes=True, subplot_titles=titles)
    for panel, load in enumerate(loads, start=1):
        for (label, (own, name)), colour in zip(lines.items(), _COLOURS, strict=False):
            rows = table if own is None else own
            rows = rows[rows["power_load"] == load].sort_values(x)
            if rows[name].notna().any():
                style = {"line_color": colour, "legendgroup": label, "showlegend": panel == 1}
                figure.add_trace(go.Scatter(x=list(rows[x]), y=list(rows[name]), name=label, **style), 1, panel)
    figure.update_xaxes(title_text=_words(x))
    return figure.update_layout(template="simple_white", height=340, margin={"t": 40, "b": 40})


def _zone_columns(table: pd.DataFrame) -> list[str]:
    return [name for name in table.columns if name.endswith("_per_mmbtu")]


def _words(name: str) -> str:
    return name.replace("_", " ")
