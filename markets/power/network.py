"""The transmission grid, in the DC approximation."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import networkx as nx
import numpy as np

from cosim.optim import Bools, Floats


@dataclass(frozen=True)
class Line:
    """Carries `susceptance × (angle at from_bus − angle at to_bus − shift)`. A tap is part of the susceptance."""

    name: str
    from_bus: str
    to_bus: str
    susceptance_mw_per_rad: float
    shift_rad: float = 0.0
    limit_mw: float = np.inf


@dataclass(frozen=True)
class Transfer:
    """A flow that the market sets freely within its limits, as between price zones. A profile scales a limit."""

    name: str
    from_bus: str
    to_bus: str
    forward_mw: float
    backward_mw: float
    forward_profile: str | None = None
    backward_profile: str | None = None


@dataclass(frozen=True)
class PowerNetwork:
    buses: tuple[str, ...]
    lines: tuple[Line, ...] = ()
    transfers: tuple[Transfer, ...] = ()
    transfer_shares: Floats | None = field(default=None, compare=False)
    """The day's profiles, as direction (forward, backward) by transfer by hour. None leaves the limits flat."""

    @cached_property
    def is_reference(self) -> Bools:
        """One bus of each group that lines join, whose angle is zero."""
        graph: nx.Graph[str] = nx.Graph()
        graph.add_nodes_from(self.buses)
        graph.add_edges_from((line.from_bus, line.to_bus) for line in self.lines)
        references = {min(island) for island in nx.connected_components(graph)}
        return np.array([bus in references for bus in self.buses])
