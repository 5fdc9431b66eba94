"""What is made of stored results: the independent checker and the report."""

from .checker import Verdict, check_results
from .report import comparison_rows, write_report

__all__ = ["Verdict", "check_results", "comparison_rows", "write_report"]
