"""The keys of `[dso_case]`."""

from cosim.markets import Rules


class DsoCase(Rules):
    """Builds all tables from the public grid and feeder."""
