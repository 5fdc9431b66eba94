"""How every chart looks, and how a design is told from the others."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape
from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go

# Okabe and Ito's colour-blind-safe palette, without the yellow, which is faint on white.
_COLOURS = ("#E69F00", "#0072B2", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#000000")
_DASHES = ("solid", "dot", "dash")
_FEW_DAYS = 21
_DAY_MS = 86_400_000
_GRID = "#e4e7eb"


class Pen(NamedTuple):
    colour: str
    dash: str
    width: float


def design_pens(designs: Iterable[str]) -> dict[str, Pen]:
    """The first is drawn widest, so that it shows from under a design with the same values."""
    return {
        design: Pen(_COLOURS[n % len(_COLOURS)], _DASHES[n // len(_COLOURS) % len(_DASHES)], 1.5 if n else 4.0)
        for n, design in enumerate(designs)
    }


def line_chart(values: pd.DataFrame, pens: dict[str, Pen], axis_title: str, number_format: str = ",.2f") -> go.Figure:
    """A line for each design, over the days of the index."""
    days = pd.DatetimeIndex(values.index).strftime("%Y-%m-%d").tolist()
    few = len(days) <= _FEW_DAYS
    figure = go.Figure(layout=_layout(axis_title))
    for design in values:
        pen = pens[str(design)]
        figure.add_scatter(
            x=days,
            y=values[design].round(4).tolist(),
            name=escape(str(design), quote=False),  # Plotly reads tags in names
            mode="lines+markers" if few else "lines",
            line={"color": pen.colour, "dash": pen.dash, "width": pen.width},
            marker={"size": 3 + 2 * pen.width},
            yhoverformat=number_format,
        )
    if few:
        figure.update_xaxes(tick0=days[0], dtick=_DAY_MS * -(-len(days) // 5), tickformat="%-d %b<br>%Y")
    return figure


def _layout(axis_title: str) -> dict[str, object]:
    axis = {"gridcolor": _GRID, "zerolinecolor": "#9aa3ad", "automargin": True, "ticklabelstandoff": 6}
    return {
        "template": "none",
        "height": 320,
        "margin": {"l": 8, "r": 16, "t": 32, "b": 8},
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": "#1f2933"},
        "hovermode": "x unified",
        "hoverlabel": {"namelength": -1},
        "showlegend": True,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "xaxis": axis | {"type": "date", "title": {"text": "Day", "standoff": 6}, "hoverformat": "%-d %b %Y"},
        "yaxis": axis | {"title": {"text": axis_title, "standoff": 8}, "rangemode": "tozero"},
    }
