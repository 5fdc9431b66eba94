"""The day-ahead power market."""
