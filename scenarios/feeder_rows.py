"""The columns of the feeders' tables."""

from .rows import NamedRow


class FeederRow(NamedRow):
    """Feeders."""


class FeederNodeRow(NamedRow):
    """Their nodes."""


class FeederGeneratorRow(NamedRow):
    """Their generators."""


class FeederStorageRow(NamedRow):
    """Their stores."""
