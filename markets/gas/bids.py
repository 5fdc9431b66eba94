"""What suppliers and buyers submit to the gas market."""

from dataclasses import dataclass

from cosim.optim import Floats


@dataclass(frozen=True)
class GasOffer:
    """One step of a junction's supply curve, for every hour of the day."""

    name: str
    junction: str
    capacity_mmbtu_per_h: float
    offer_per_mmbtu: float


@dataclass(frozen=True, eq=False)
class GasDemand:
    name: str
    junction: str
    demand_mmbtu: Floats
    """For each hour."""
    backup_per_mmbtu: float | None = None
    """A dual-fuel plant takes no gas above this price."""
