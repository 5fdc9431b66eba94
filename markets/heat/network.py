"""District heating: zones, the pipes between them, and tanks. Pipes have no losses and no delay."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class HeatPipe:
    name: str
    from_zone: str
    to_zone: str
    limit_mw: float = np.inf
    """In either direction."""


@dataclass(frozen=True)
class HeatNetwork:
    zones: tuple[str, ...]
    pipes: tuple[HeatPipe, ...] = ()


@dataclass(frozen=True)
class Tank:
    """Its content rises by `charge × charge_efficiency` and falls by `discharge / discharge_efficiency`."""

    name: str
    zone: str
    size_mwh: float
    charge_mw: float
    discharge_mw: float
    initial_mwh: float
    """Also the least content with which every day's plan has to end."""
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
