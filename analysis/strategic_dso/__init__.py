"""The experiments of Faria et al. (2024) on a DSO that bids strategically for power and allowances."""

from .page import strategic_dso_rows, write_strategic_dso
from .study import DsoStudy, strategic_dso_study

__all__ = ["DsoStudy", "strategic_dso_rows", "strategic_dso_study", "write_strategic_dso"]
