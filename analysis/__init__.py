"""What is made of stored results: the independent checker and the report; and the papers' studies."""

from .checker import Verdict, check_results
from .report import comparison_rows, write_report
from .studies import Study, StudyPlan, gamma_study, readable, stress_grid

__all__ = [
    "Study",
    "StudyPlan",
    "Verdict",
    "check_results",
    "comparison_rows",
    "gamma_study",
    "readable",
    "stress_grid",
    "write_report",
]
