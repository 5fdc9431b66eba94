"""Sweeps, exports and explanations."""
