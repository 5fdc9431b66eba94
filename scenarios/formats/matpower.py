"""MATPOWER case files of version 2, with the extra tables that PowerModels declares by `%column_names%`."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from cosim.errors import InputError

from ..problems import refuse
from .matlab import Record, broken_references, read_assignments, repeated_keys

_GEN_OPTIONAL = "pc1 pc2 qc1min qc1max qc2min qc2max ramp_agc ramp_10 ramp_30"
# MATPOWER's own column names in lower case, and how many of them a file must have.
_COLUMNS = {
    "bus": ("bus_i bus_type pd qd gs bs bus_area vm va base_kv zone vmax vmin", 13),
    "gen": ("gen_bus pg qg qmax qmin vg mbase gen_status pmax pmin " + _GEN_OPTIONAL, 10),
    "branch": ("f_bus t_bus br_r br_x br_b rate_a rate_b rate_c tap shift br_status angmin angmax", 11),
    "gencost": ("model startup shutdown ncost", 4),
    "dcline": ("f_bus t_bus br_status pf pt qf qt vf vt pmin pmax qminf qmaxf qmint qmaxt loss0 loss1", 17),
    "dclinecost": ("model startup shutdown ncost", 4),
}
_PIECEWISE_LINEAR, _POLYNOMIAL = 1, 2


@dataclass(frozen=True)
class GeneratorCost:
    """Cost per hour. One of `polynomial` and `points` is empty."""

    startup: float
    shutdown: float
    polynomial: tuple[float, ...] = ()
    """The coefficients of MW⁰, MW¹ and so on: the reverse of the file's order."""
    points: tuple[tuple[float, float], ...] = ()
    """MW and cost."""


@dataclass(frozen=True)
class MatpowerCase:
    """Rows as the file has them, those out of service included."""

    base_mva: float
    buses: tuple[Record, ...]
    generators: tuple[Record, ...]
    branches: tuple[Record, ...]
    costs: tuple[GeneratorCost, ...]
    """Of real power, one for each generator. Empty in a file without `gencost`."""
    extras: Mapping[str, tuple[Record, ...]]
    """All other tables. Columns that are not declared are keyed `1`, `2` and so on."""
    dc_lines: tuple[Record, ...] = ()
    dc_costs: tuple[GeneratorCost, ...] = ()


def read_matpower(path: str | Path) -> MatpowerCase:
    scalars, matrices = read_assignments(Path(path))
    refuse(
        f"{path}: is not a MATPOWER case: it lacks mpc.{name}"
        for name in ("bus", "gen", "branch")
        if name not in matrices
    )
    if "version" in scalars.values and scalars.text("version") != "2":
        raise InputError(f"{path}: is of version {scalars.text('version')}; only version 2 is read")
    tables = {
        name: matrices.pop(name).records(columns.split(), required) if name in matrices else ()
        for name, (columns, required) in _COLUMNS.items()
    }
    buses, generators, branches, costs, dc_lines, dc_costs = tables.values()
    for record in (*buses, *generators, *branches):
        for column, value in record.values.items():
            if (isinstance(value, str) or math.isnan(value)) and not column.isdigit():
                record.number(column, finite=False)
    refuse(
        repeated_keys(buses, "bus_i")
        + broken_references(generators, ["gen_bus"], buses, "bus_i")
        + broken_references(branches + dc_lines, ["f_bus", "t_bus"], buses, "bus_i")
    )
    if len(costs) not in (0, len(generators), 2 * len(generators)):
        raise InputError(f"{costs[0].place}: gencost has {len(costs)} rows for {len(generators)} generators")
    if len(dc_costs) not in (0, len(dc_lines)):
        raise InputError(f"{dc_costs[0].place}: dclinecost has {len(dc_costs)} rows for {len(dc_lines)} DC lines")
    extras = {
        name: matrix.records(matrix.heading if matrix.declares_columns else (), 0) for name, matrix in matrices.items()
    }
    real_costs = tuple(_cost(row) for row in costs[: len(generators)])
    base_mva, line_costs = scalars.positive("baseMVA"), tuple(map(_cost, dc_costs))
    return MatpowerCase(base_mva, buses, generators, branches, real_costs, extras, dc_lines, line_costs)


def _cost(row: Record) -> GeneratorCost:
    model, count = row.number("model"), row.number("ncost")
    if model not in (_PIECEWISE_LINEAR, _POLYNOMIAL):
        raise InputError(f"{row.place}: the cost model must be 1 or 2, not {model:g}")
    needed = int(count) * (2 if model == _PIECEWISE_LINEAR else 1)
    if not count.is_integer() or not 0 <= needed <= len(row.values) - 4:
        raise InputError(f"{row.place}: ncost is {count:g}, but {len(row.values) - 4} values follow it")
    values = [row.number(str(position)) for position in range(5, 5 + needed)]
    startup, shutdown = row.number("startup"), row.number("shutdown")
    if model == _POLYNOMIAL:
        return GeneratorCost(startup, shutdown, polynomial=tuple(reversed(values)))
    return GeneratorCost(startup, shutdown, points=tuple(zip(values[::2], values[1::2], strict=True)))
