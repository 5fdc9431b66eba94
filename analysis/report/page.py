"""Puts the report together."""

from pathlib import Path

from cosim.simulation import Comparison, Run, write_whole

from .table import comparison_rows


def write_report(results: Run | Comparison) -> Path:
    path = results.folder / "report.html"
    write_whole(path, comparison_rows(results).to_html().encode())
    return path
