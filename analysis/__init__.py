"""What is made of stored results: the independent checker and the report; and the papers' studies."""

from .carbon_tax import *
from .checker import Verdict, check_results
from .market_power import *
from .report import *
from .report import comparison_rows, write_report
from .strategic_dso import *
from .studies import Study, StudyPlan, gamma_study, readable, stress_grid
from .sweeps import *
from .views import *
