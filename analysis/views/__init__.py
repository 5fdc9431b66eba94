"""Stored results in other forms: CSV files, workbooks, and one day told in order."""

from .explain import explain_day
from .export import csv_bytes, export_tables, write_csv

__all__ = ["explain_day", "export_tables"]
