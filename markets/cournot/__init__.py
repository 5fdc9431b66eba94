"""Cournot producers on a grid, and a regulator who taxes their emissions (Herrala et al.)."""

from .case import CournotCase, CournotDay, CournotPlant, TaxRules
from .equilibrium import CournotEquilibrium, cournot_equilibrium
from .reformulated import ReformulatedTax, reformulated_tax
from .sweep import TaxCurve, TaxPoint, sweep_tax

__all__ = [
    "CournotCase",
    "CournotDay",
    "CournotEquilibrium",
    "CournotPlant",
    "ReformulatedTax",
    "TaxCurve",
    "TaxPoint",
    "TaxRules",
    "cournot_equilibrium",
    "reformulated_tax",
    "sweep_tax",
]
