"""Stored results as spreadsheets, and one day in words."""
