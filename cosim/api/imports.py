"""`import_scenario` and `clear`: the public formats."""

from __future__ import annotations

import logging
import math
from pathlib import Path

from cosim.markets import Clearance
from cosim.scenarios import clear_file, import_files

_LOG = logging.getLogger("cosim")


def import_scenario(
    format: str,
    source: str | Path,
    out: str | Path,
    *,
    power: str | Path | None = None,
    link: str | Path | None = None,
    flow_unit_mmbtu_per_h: float | None = None,
) -> Path:
    """Makes a scenario in the new or empty folder `out`, and returns that folder.

    `format` is `matpower`, `matgas`, `pglib-uc`, `rts-gmlc` or `pypsa`. What the scenario leaves out or assumes is
    logged, and listed in its `import-notes.md`. A matgas file may come with a MATPOWER file (`power`), the
    GasPowerModels file that joins the two (`link`), and the energy in one unit of its flow.
    """
    folder = Path(out).expanduser()
    notes = import_files(
        format.lower(),
        Path(source).expanduser(),
        folder,
        power=None if power is None else Path(power).expanduser(),
        link=None if link is None else Path(link).expanduser(),
        flow_unit_mmbtu_per_h=flow_unit_mmbtu_per_h,
    )
    for note in notes:
        _LOG.warning("note: %s", note)
    return folder


def clear(file: str | Path, gap: float = 0.01, *, time_limit_s: float = math.inf, solver: str = "highs") -> Clearance:
    """Clears one MATPOWER, pglib-uc or matgas file. `gap` and `time_limit_s` end the search for a commitment."""
    return clear_file(Path(file).expanduser(), gap, time_limit_s, solver)
