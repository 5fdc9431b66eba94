"""The matgas format of GasModels.jl."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from cosim.errors import InputError

from ..problems import refuse
from .matlab import Matrix, Record, broken_references, read_assignments, repeated_keys

_ARC = "id fr_junction to_junction"
# The order of the required columns, for a table that has no header.
_COLUMNS = {
    "junction": "id p_min p_max p_nominal junction_type status",
    "pipe": f"{_ARC} diameter length friction_factor p_min p_max status",
    "compressor": f"{_ARC} c_ratio_min c_ratio_max power_max flow_min flow_max inlet_p_min inlet_p_max outlet_p_min "
    "outlet_p_max status",
    "short_pipe": f"{_ARC} status",
    "resistor": f"{_ARC} drag diameter status",
    "regulator": f"{_ARC} reduction_factor_min reduction_factor_max flow_min flow_max status",
    "loss_resistor": f"{_ARC} p_loss status",
    "valve": f"{_ARC} status",
    "receipt": "id junction_id injection_min injection_max injection_nominal is_dispatchable status",
    "delivery": "id junction_id withdrawal_min withdrawal_max withdrawal_nominal is_dispatchable status",
    "transfer": "id junction_id withdrawal_min withdrawal_max withdrawal_nominal is_dispatchable status",
}
_JUNCTION_COLUMNS = ("fr_junction", "to_junction", "junction_id")
_GAS_CONSTANT_J_PER_MOL_K = 8.314
_AIR_KG_PER_MOL = 0.02896


@dataclass(frozen=True)
class MatgasCase:
    """Values as the file has them, in its own units."""

    constants: Record
    tables: Mapping[str, tuple[Record, ...]]
    """The columns of a `NAME_data` table are joined to the rows of `NAME`."""

    def in_service(self, table: str) -> tuple[Record, ...]:
        return tuple(row for row in self.tables.get(table, ()) if row.values.get("status", 1) != 0)

    @property
    def is_per_unit(self) -> bool:
        return bool(self.constants.values.get("is_per_unit", 0))

    @property
    def sound_speed_m_per_s(self) -> float:
        given = self.constants
        if "sound_speed" in given.values:
            return given.positive("sound_speed")
        if "gas_molar_mass" in given.values:
            kg_per_mol = given.positive("gas_molar_mass")
        else:
            kg_per_mol = given.positive("gas_specific_gravity") * _AIR_KG_PER_MOL
        j_per_mol = given.positive("compressibility_factor") * _GAS_CONSTANT_J_PER_MOL_K * given.positive("temperature")
        return math.sqrt(j_per_mol / kg_per_mol)

    def weymouth(self, pipe: Record) -> float:
        """The w of `w × (from pressure² − to pressure²) = flow²`, in the file's units of pressure and flow."""
        given = self.constants
        diameter_m = pipe.positive("diameter")
        area_m2 = math.pi * diameter_m**2 / 4
        if "drag" in pipe.values:  # a resistor's drag stands for a pipe's friction × length ÷ diameter
            w, base_length = area_m2**2 / pipe.positive("drag"), 1.0
        else:
            w = diameter_m * area_m2**2 / (pipe.positive("friction_factor") * pipe.positive("length"))
            base_length = given.positive("base_length") if self.is_per_unit else 1.0
        if self.is_per_unit:
            w *= (given.positive("base_pressure") / given.positive("base_flow")) ** 2 / base_length
        return w / self.sound_speed_m_per_s**2


def read_matgas(path: str | Path) -> MatgasCase:
    constants, matrices = read_assignments(Path(path))
    if "junction" not in matrices:
        raise InputError(f"{path}: is not a matgas case: it lacks mgc.junction")
    if constants.values.get("units", "si") != "si":
        raise InputError(f"{path}: units is {constants.text('units')!r}; only 'si' is read")
    tables = {name: _records(name, matrix) for name, matrix in matrices.items()}
    for name in [name for name in tables if f"{name}_data" in tables]:
        rows, more = tables[name], tables.pop(f"{name}_data")
        if len(more) != len(rows):
            raise InputError(f"{matrices[f'{name}_data'].place}: has {len(more)} rows, but {name} has {len(rows)}")
        tables[name] = tuple(Record(a.place, {**a.values, **b.values}) for a, b in zip(rows, more, strict=True))
    problems = []
    for name in sorted(tables.keys() & _COLUMNS.keys()):
        ends = [column for column in _COLUMNS[name].split() if column in _JUNCTION_COLUMNS]
        problems += repeated_keys(tables[name], "id") + broken_references(tables[name], ends, tables["junction"], "id")
    refuse(problems)
    return MatgasCase(constants, tables)


def _records(name: str, matrix: Matrix) -> tuple[Record, ...]:
    standard = _COLUMNS.get(name, "").split()
    if matrix.declares_columns or matrix.heading[:1] == ("id",):
        return matrix.records(matrix.heading, min(len(standard), len(matrix.heading)))
    return matrix.records(standard, len(standard))
