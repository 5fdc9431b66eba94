"""The comparison table, and one HTML file that opens offline. Sweeps and studies write their pages on its shell."""

from . import charts as report_charts
from .contents import write_report
from .shell import Chart as Chart
from .shell import Folded as Folded
from .shell import Page as Page
from .shell import Part as Part
from .shell import Picker as Picker
from .shell import Table as Table
from .shell import Terms as Terms
from .shell import Text as Text
from .style import chart_layout as chart_layout
from .style import design_pens as design_pens
from .style import plain_text as plain_text
from .table import comparison_rows

__all__ = ["comparison_rows", "report_charts", "write_report"]
