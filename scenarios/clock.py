"""The keys of `[clock]`: how the times in a series file are read."""

from cosim.markets import Rules


class Clock(Rules):
    """How the times in the series file are read."""
