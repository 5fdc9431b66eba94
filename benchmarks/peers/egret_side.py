"""A pglib-uc file cleared by Egret's tight formulation, through Pyomo's HiGHS interface."""

from pathlib import Path

from egret.models.unit_commitment import create_tight_unit_commitment_model
from egret.parsers.pglib_uc_parser import create_ModelData
from pyomo.contrib.solver.solvers.highs import Highs


def clear(path: Path, gap: float) -> tuple[float, float]:
    """Egret is spared the second solve, which prices need."""
    model = create_tight_unit_commitment_model(create_ModelData(path), network_constraints="copperplate_power_flow")
    result = Highs().solve(model, rel_gap=gap, threads=1)
    return result.incumbent_objective, 1 - result.objective_bound / result.incumbent_objective
