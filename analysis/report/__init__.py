"""The comparison table, and one HTML file that opens offline."""

from .page import write_report
from .table import comparison_rows

__all__ = ["comparison_rows", "write_report"]
