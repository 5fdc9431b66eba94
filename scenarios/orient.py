"""Finds the direction of flow in a gas network whose file lists its arcs in no particular direction."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import spsolve

from cosim.errors import InputError
from cosim.optim import Bools

_TRACE_SHARE = 1e-4
_STATION_RESISTANCE_SHARE = 1e-2
_ROUNDS = 60


class Arc(NamedTuple):
    tail: str
    head: str
    conductance: float | None
    """None for a compressor or regulator, which has next to no resistance."""


def runs_backwards(arcs: Sequence[Arc], sources: Collection[str], demand: Mapping[str, float]) -> Bools:
    """Whether each arc carries gas from head to tail in the flow that minimises Σ |flow|³ / conductance².

    That is the Weymouth flow with all sources at one pressure. Every junction also takes a trace of gas, so each is
    reached from a source, and since gas runs down the pressure, no cycle arises.
    """
    graph: nx.Graph[str] = nx.Graph([(arc.tail, arc.head) for arc in arcs])
    for island in nx.connected_components(graph):
        if island.isdisjoint(sources):
            raise InputError(f"gas junction {min(island)} is connected to no supply")
    free = sorted(set(graph) - set(sources))
    incidence = [[(arc.head == name) - (arc.tail == name) for arc in arcs] for name in free]
    inflow = csr_array(np.array(incidence, dtype=float))
    taken = np.array([demand.get(name, 0.0) for name in free])
    taken = taken / (taken.sum() or 1.0) + _TRACE_SHARE
    widest = max((arc.conductance for arc in arcs if arc.conductance), default=1.0)
    resistance = np.array(
        [(widest / arc.conductance) ** 2 if arc.conductance else _STATION_RESISTANCE_SHARE for arc in arcs]
    )

    # Each round solves the linear network whose resistances are those of the last rounds' flows.
    size = flow = np.ones(len(arcs))
    for _ in range(_ROUNDS):
        ease = 1 / (resistance * np.maximum(size, _TRACE_SHARE / 100))
        flow = ease * (inflow.T @ spsolve(inflow @ diags_array(ease) @ inflow.T, taken))
        size = (size + np.abs(flow)) / 2
    return np.asarray(flow < -_TRACE_SHARE / 1000)
