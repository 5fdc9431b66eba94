"""Public formats."""
