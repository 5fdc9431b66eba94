"""Stored results in other forms: CSV files, workbooks, and one day told in order."""

from .explain import explain_day
from .export import export_tables

__all__ = ["explain_day", "export_tables"]
