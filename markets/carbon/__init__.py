"""The daily allowance market."""
