"""The strategy that a scenario gives an owner."""

from cosim.markets import Rules


class StrategyChoice(Rules):
    kind: str = "cost-based"
