"""A MATPOWER case as one hour of the power market, exactly."""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from cosim.errors import InputError
from cosim.markets import DcLink, DemandBid, GridHour, Line, PowerNetwork, Producer, Transfer

from ..formats.matpower import GeneratorCost
from .curves import of_quadratic
from .imported import Notes
from .matpower_parts import (
    LARGEST_MW,
    REFERENCE,
    SMALLEST_REACTANCE_PU,
    Parts,
    cost_curve,
    flow_range_mw,
    power_range_mw,
    rating_mw,
    reactance_pu,
    read_parts,
)

_TIE_MW_PER_RAD = 1000.0
# Tables with which a file adds constraints and costs of its own, reserves or interface limits to the problem.
_EXTENSIONS = ("A", "N", "reserves", "if", "softlims", "storage", "switch")


def read_grid_hour(path: Path, notes: Notes) -> GridHour:
    parts = read_parts(path, notes)
    if not parts.case.costs:
        raise InputError(f"{path}: has no gencost, so there is nothing to minimise")
    unread = (name for name, rows in parts.case.extras.items() if rows and name.partition(".")[0] in _EXTENSIONS)
    notes.add_each("tables that extend the problem are not read", unread)
    producers = [
        Producer(
            gen.name, gen.row.text("gen_bus"), cost_curve(gen, parts.cost(gen), *power_range_mw(gen, notes), notes)
        )
        for gen in parts.generators
    ]
    demands = [DemandBid(bus, bus, np.array([row.number("pd") + row.number("gs")])) for bus, row in parts.buses.items()]
    links = []
    for line in parts.dc_lines:
        link = DcLink(f"{line.name}-from", f"{line.name}-to", line.row.number("loss0"), line.row.number("loss1"))
        least_mw, most_mw = power_range_mw(line, notes)
        sending = cost_curve(line, _mirrored(parts.dc_cost(line)), -most_mw, -least_mw, notes)
        arriving_mw = sorted(sent * (1 - link.loss_share) - link.loss_mw for sent in (least_mw, most_mw))
        producers.append(Producer(link.sender, line.row.text("f_bus"), sending))
        producers.append(Producer(link.receiver, line.row.text("t_bus"), of_quadratic(0, 0, 0, *arriving_mw)))
        links.append(link)
    lines, transfers = _branches(parts, notes)
    network = PowerNetwork(tuple(parts.buses), tuple(lines), tuple(transfers))
    least_flow_mw, most_flow_mw = np.array(list(lines.values())).reshape(-1, 2).T
    return GridHour(network, least_flow_mw, most_flow_mw, producers, demands, links)


def _branches(parts: Parts, notes: Notes) -> tuple[dict[Line, tuple[float, float]], list[Transfer]]:
    """Each line with its range of flow. A line held at no flow fixes the angle between its ends."""
    lines, transfers, base_mva = {}, [], parts.case.base_mva
    for name, row, _ in parts.branches:
        ends, shift_rad = (row.text("f_bus"), row.text("t_bus")), math.radians(row.number("shift"))
        if abs(reactance_pu(row)) >= SMALLEST_REACTANCE_PU:
            lines[Line(name, *ends, base_mva / reactance_pu(row), shift_rad)] = flow_range_mw(row, base_mva)
        else:
            notes.add("branches without reactance join their ends at one angle", name)
            lines[Line(name, *ends, _TIE_MW_PER_RAD, shift_rad)] = (0.0, 0.0)
            limit_mw = min(rating_mw(row), LARGEST_MW)
            transfers.append(Transfer(name, *ends, limit_mw, limit_mw))
    # MATPOWER holds every reference bus at the angle that the file gives it.
    angles = [(bus, row.number("va")) for bus, row in parts.buses.items() if row.number("bus_type") == REFERENCE]
    for bus, angle_deg in angles[1:]:
        apart_rad = math.radians(angle_deg - angles[0][1])
        lines[Line(f"reference-{bus}", bus, angles[0][0], _TIE_MW_PER_RAD, apart_rad)] = (0.0, 0.0)
    return lines, transfers


def _mirrored(cost: GeneratorCost) -> GeneratorCost:
    """The cost of a flow, as that of the negative output at its sending end."""
    polynomial = tuple(coefficient * (-1) ** power for power, coefficient in enumerate(cost.polynomial))
    return replace(cost, polynomial=polynomial, points=tuple((-mw, value) for mw, value in reversed(cost.points)))
