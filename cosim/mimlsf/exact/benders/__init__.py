"""The dedicated Benders decomposition. `docs/mimlsf-cuts.md` derives its cuts."""

from .tree import benders

__all__ = ["benders"]
