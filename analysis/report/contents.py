"""Puts the report together."""

from __future__ import annotations

import json
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, StrictUndefined
from plotly.offline import get_plotlyjs

from cosim.simulation import Comparison, Run, write_whole

from .about import describe
from .figures import all_figures
from .outcome import Outcome
from .sentences import headlines, period, progress
from .style import design_pens
from .table import SHARE_OF_VALUE, WITHIN_TOLERANCE, outcome_rows
from .units import invalid_bids_by_unit


def write_report(results: Run | Comparison) -> Path:
    """Writes `report.html` into the results' folder, and returns its path."""
    outcome = Outcome.of(results)
    figures, table = all_figures(outcome), outcome_rows(outcome)
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string(files(__package__).joinpath("report.html.j2").read_text(encoding="utf-8"))
    page = template.render(
        about=describe(outcome),
        period=period(outcome.dates),
        progress=progress(outcome),
        headlines=headlines(outcome),
        table=table,
        has_tolerance_label=any(WITHIN_TOLERANCE in cell for cell in table.to_numpy().flat),
        has_gas_plants=outcome.has("gas_plants"),
        has_heat=outcome.has("heat_units"),
        has_share=SHARE_OF_VALUE in table.index,
        by_unit=invalid_bids_by_unit(outcome),
        pens=design_pens(outcome.runs),
        figures=figures,
        charts=[json.loads(figure.chart.to_json()) for figure in figures],
        plotly=get_plotlyjs() if figures else "",
    )
    path = results.folder / "report.html"
    write_whole(path, page.encode())
    return path
