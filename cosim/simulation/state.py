"""What crosses midnight."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any


@dataclass(frozen=True)
class State:
    next_day: date
    agents: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Each agent's memory, by address."""
    cash: Mapping[str, float] = field(default_factory=dict)
