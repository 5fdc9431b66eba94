"""What a DSO owns, and its settable behaviour."""

from dataclasses import dataclass

from cosim.markets import Rules


class DsoRules(Rules):
    """The DSO's settings."""


@dataclass(frozen=True)
class Feeder:
    name: str
