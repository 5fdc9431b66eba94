"""The markets cleared once, without agents, for the case files of public libraries."""

from .clearance import Clearance
from .commitment import clear_commitment
from .gas import clear_gas_hour
from .power_flow import CostCurve, DcLink, GridHour, Producer, clear_grid_hour

__all__ = [
    "Clearance",
    "CostCurve",
    "DcLink",
    "GridHour",
    "Producer",
    "clear_commitment",
    "clear_gas_hour",
    "clear_grid_hour",
]
