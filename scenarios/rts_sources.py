"""The keys of `[rts_gmlc]`."""

from cosim.markets import Rules


class RtsGmlc(Rules):
    """Builds all tables from the RTS-GMLC data."""
