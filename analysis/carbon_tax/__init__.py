"""The study of Herrala et al.: which carbon tax a regulator sets for Cournot producers."""

from .presentation import carbon_tax_text, write_carbon_tax_report
from .study import carbon_tax_study

__all__ = ["carbon_tax_study", "carbon_tax_text", "write_carbon_tax_report"]
