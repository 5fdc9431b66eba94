"""The comparison table, and one HTML file that opens offline."""

from . import charts as report_charts
from .contents import write_report
from .shell import Chart, Folded, Page, Part, Picker, Table, Terms, Text
from .style import OTHER_COLOURS, chart_layout, design_pens, plain_text
from .table import comparison_rows

__all__ = ["comparison_rows", "report_charts", "write_report"]
