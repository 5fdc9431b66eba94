"""Measures of market power, and their study."""
