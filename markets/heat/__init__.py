"""The day-ahead heat market."""
