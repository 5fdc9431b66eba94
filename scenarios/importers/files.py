"""Imports and clears public files, whatever their format."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from cosim.errors import InputError
from cosim.markets import Clearance, clear_commitment, clear_grid_hour

from ..formats.matgas import read_matgas
from ..formats.text import read_text
from ..problems import unknown
from .gas_directions import directed
from .gas_hour import LARGEST_FLOW_MMBTU_PER_H, read_gas_hour
from .imported import Imported, Notes, write_imported
from .matgas import import_matgas
from .matpower import import_matpower
from .matpower_hour import read_grid_hour
from .pglib_uc import import_pglib_uc, read_commitment_case
from .pypsa import import_pypsa
from .rts_gmlc import import_rts_gmlc

IMPORT_FORMATS = ("matpower", "matgas", "pglib-uc", "rts-gmlc", "pypsa")
_IMPORTERS: dict[str, Callable[[Path], Imported]] = {
    "matpower": import_matpower,
    "pglib-uc": import_pglib_uc,
    "rts-gmlc": import_rts_gmlc,
    "pypsa": import_pypsa,
}
_GAS_TABLE = re.compile(r"(?m)(?:^|;)[ \t]*+\w++\.junction[ \t]*+=")


def import_files(
    kind: str,
    source: Path,
    folder: Path,
    *,
    power: Path | None = None,
    link: Path | None = None,
    flow_unit_mmbtu_per_h: float | None = None,
) -> tuple[str, ...]:
    """Writes a scenario into a new or empty folder, and returns in short what it leaves out or assumes."""
    if kind not in IMPORT_FORMATS:
        raise InputError(unknown("format", kind, IMPORT_FORMATS))
    if kind == "matgas":
        if flow_unit_mmbtu_per_h is not None and not 0 < flow_unit_mmbtu_per_h <= LARGEST_FLOW_MMBTU_PER_H:
            raise InputError(f"the flow unit must be above 0 and at most {LARGEST_FLOW_MMBTU_PER_H:g} MMBtu/h")
        gas, found_power, found_link = _gas_power_files(source) if source.is_dir() else (source, None, None)
        imported = import_matgas(gas, power or found_power, link or found_link, flow_unit_mmbtu_per_h)
    elif power or link or flow_unit_mmbtu_per_h is not None:
        raise InputError(f"--power, --link and --flow-unit are for matgas, not for {kind}")
    else:
        imported = _IMPORTERS[kind](source)
    write_imported(imported, kind, source, folder)
    return imported.notes.lines()


def clear_file(path: Path, gap: float, time_limit_s: float = math.inf, solver: str = "highs") -> Clearance:
    """The content tells the format. Only a pglib-uc case has a gap and a time limit."""
    if not 0 <= gap < 1:
        raise InputError(f"the gap is a fraction from 0 to below 1, such as 0.005 for 0.5%, not {gap:g}")
    if not time_limit_s > 0:
        raise InputError(f"the time limit must be above 0 seconds, not {time_limit_s:g}")
    notes, text = Notes(), read_text(path)
    if text.lstrip().startswith("{") or path.suffix.lower() == ".json":
        case = read_commitment_case(path, notes)
        clearance = clear_commitment(case.bids, case.demand, case.reserve, gap, time_limit_s, solver)
    elif _GAS_TABLE.search(text):
        clearance = directed(read_gas_hour(read_matgas(path), notes), notes, solver=solver).clearance
    else:
        clearance = clear_grid_hour(read_grid_hour(path, notes), solver)
    return replace(clearance, notes=notes.lines() + clearance.notes)


def _gas_power_files(folder: Path) -> tuple[Path, Path | None, Path | None]:
    cases = sorted(folder.glob("*.m"))
    gas = [path for path in cases if _GAS_TABLE.search(read_text(path))]
    power, links = [path for path in cases if path not in gas], sorted(folder.glob("*.json"))
    if len(gas) != 1 or len(power) > 1 or len(links) > 1:
        raise InputError(
            f"{folder}: holds {len(gas)} matgas, {len(power)} other .m and {len(links)} JSON files; "
            "name the matgas file, and the others with --power and --link"
        )
    return gas[0], next(iter(power), None), next(iter(links), None)
