"""The experiments of Xia et al., section 5."""

from .gamma import gamma_study
from .plots import readable
from .runner import Study, StudyPlan
from .stress_grid import stress_grid

__all__ = ["Study", "StudyPlan", "gamma_study", "readable", "stress_grid"]
