"""The parts of a MATPOWER case that are in service, read by MATPOWER's conventions for DC optimal power flow."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from cosim.errors import InputError
from cosim.markets import CostCurve

from ..formats.matlab import Record
from ..formats.matpower import GeneratorCost, MatpowerCase, read_matpower
from .curves import above_segments, of_quadratic
from .imported import Notes

REFERENCE, _ISOLATED = 3, 4
LARGEST_MW = 1e7
SMALLEST_REACTANCE_PU = 1e-7
_FULL_TURN_DEG = 360.0
_CONVEXITY_TOLERANCE = 1e-3
_NO_COST = GeneratorCost(0.0, 0.0)


class Part(NamedTuple):
    name: str
    row: Record
    position: int
    """In its table, from 0."""


@dataclass(frozen=True)
class Parts:
    case: MatpowerCase
    buses: dict[str, Record]
    generators: list[Part]
    branches: list[Part]
    dc_lines: list[Part]

    def cost(self, generator: Part) -> GeneratorCost:
        return self.case.costs[generator.position] if self.case.costs else _NO_COST

    def dc_cost(self, line: Part) -> GeneratorCost:
        return self.case.dc_costs[line.position] if self.case.dc_costs else _NO_COST


def read_parts(path: Path, notes: Notes) -> Parts:
    case = read_matpower(path)
    buses = {row.text("bus_i"): row for row in case.buses if row.number("bus_type") != _ISOLATED}
    isolated = (row.text("bus_i") for row in case.buses if row.text("bus_i") not in buses)
    notes.add_each("isolated buses (type 4) are left out, with all that is at them", isolated)

    def in_service(kind: str, rows: Sequence[Record], status: str, *ends: str) -> Iterator[Part]:
        for position, row in enumerate(rows):
            name = f"{kind}-{position + 1}"
            if row.number(status) > 0 and all(row.text(end) in buses for end in ends):
                yield Part(name, row, position)
            else:
                notes.add("parts that are out of service are left out", name)

    parts = Parts(
        case,
        buses,
        list(in_service("gen", case.generators, "gen_status", "gen_bus")),
        list(in_service("branch", case.branches, "br_status", "f_bus", "t_bus")),
        list(in_service("dcline", case.dc_lines, "br_status", "f_bus", "t_bus")),
    )
    if not parts.generators:
        raise InputError(f"{path}: has no generator in service")
    return parts


def power_range_mw(part: Part, notes: Notes) -> tuple[float, float]:
    given = part.row.number("pmin", finite=False), part.row.number("pmax", finite=False)
    if given[0] > given[1]:
        raise InputError(f"{part.row.place}: pmin {given[0]:g} is above pmax {given[1]:g}")
    if max(map(abs, given)) > LARGEST_MW:
        notes.add(f"limits beyond {LARGEST_MW:g} MW are cut to that", part.name)
    least_mw, most_mw = (min(max(limit, -LARGEST_MW), LARGEST_MW) for limit in given)
    return least_mw, most_mw


def cost_curve(part: Part, cost: GeneratorCost, least_mw: float, most_mw: float, notes: Notes) -> CostCurve:
    if points := cost.points:
        if len(points) < 2 or any(right[0] <= left[0] for left, right in pairwise(points)):
            raise InputError(f"{part.row.place}: the cost of {part.name} needs two or more points with rising MW")
        slopes = [(right[1] - left[1]) / (right[0] - left[0]) for left, right in pairwise(points)]
        if any(later < earlier - _CONVEXITY_TOLERANCE for earlier, later in pairwise(slopes)):
            notes.add("costs that are not convex became the highest of their segments, as in MATPOWER", part.name)
        return above_segments(points, least_mw, most_mw)
    constant, linear, square, *higher = (*cost.polynomial, 0.0, 0.0, 0.0)
    if any(higher) or (square < 0 and least_mw < most_mw):
        raise InputError(f"{part.row.place}: the cost of {part.name} must be linear, piecewise or a convex quadratic")
    curve = of_quadratic(constant, linear, square, least_mw, most_mw)
    return curve if least_mw < most_mw else curve._replace(cost_per_mw2_h=0.0)


def reactance_pu(branch: Record) -> float:
    """With its tap."""
    return branch.number("br_x") * (branch.number("tap") or 1.0)


def rating_mw(branch: Record) -> float:
    if (rating := branch.number("rate_a", finite=False)) < 0:
        raise InputError(f"{branch.place}: rate_a must not be negative, but is {rating:g}")
    return rating if 0 < rating <= LARGEST_MW else math.inf


def flow_range_mw(branch: Record, base_mva: float) -> tuple[float, float]:
    """What both the rating and the limits on the difference of angles allow, for a branch that has a reactance."""
    least_deg, most_deg = (branch.get(end, 0.0, finite=False) for end in ("angmin", "angmax"))
    if least_deg > most_deg:
        raise InputError(f"{branch.place}: angmin {least_deg:g} is above angmax {most_deg:g}")
    is_free = least_deg == most_deg == 0
    ends_deg = (
        -math.inf if is_free or least_deg <= -_FULL_TURN_DEG else least_deg,
        math.inf if is_free or most_deg >= _FULL_TURN_DEG else most_deg,
    )
    susceptance = base_mva / reactance_pu(branch)
    least_mw, most_mw = sorted(susceptance * math.radians(end - branch.number("shift")) for end in ends_deg)
    return max(least_mw, -rating_mw(branch)), min(most_mw, rating_mw(branch))
