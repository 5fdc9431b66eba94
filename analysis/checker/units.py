"""Units keep to their limits, minimum times and ramps, across midnight and from their initial status."""

from __future__ import annotations

import numpy as np

from .audit import Audit, Check
from .evidence import Evidence
from .operation import Operation
from .tolerances import MW


def check_units(evidence: Evidence, audit: Audit) -> None:
    check_operation("units", evidence.operation, audit)
    output_mw, limit_mw = evidence.operation.output_mw, evidence.tables["units"]["limit_mw"]
    limits = audit.about("units.iso_limits", evidence.fleet.names)
    limits.at_most("output_mw", output_mw, limit_mw, MW, ~np.isnan(limit_mw))


def check_operation(family: str, operation: Operation, audit: Audit) -> None:
    fleet, on = operation.fleet, operation.on
    limits, must_run, up, down, ramps = (
        audit.about(f"{family}.{name}", fleet.names) for name in ("limits", "must_run", "min_up", "min_down", "ramps")
    )
    limits.between("output_mw", operation.output_mw, operation.lowest_mw * on, operation.available_mw * on, MW)
    must_run.require(on, "is off, but must always be on", where=~fleet.committable)
    _check_minimum_times(operation, up, down)
    _check_ramps(operation, ramps)


def _check_minimum_times(operation: Operation, up: Check, down: Check) -> None:
    fleet, hours = operation.fleet, operation.hours_before
    up.at_least("time on before this stop, in hours,", hours, fleet.min_up_h, 0.0, operation.stops)
    starts = operation.starts & fleet.committable
    down.at_least("time off before this start, in hours,", hours, fleet.min_down_h, 0.0, starts)


def _check_ramps(operation: Operation, ramps: Check) -> None:
    output_mw, earlier_mw = operation.output_mw, operation.earlier_mw
    known = ~np.isnan(earlier_mw)
    ramps.at_most("the rise in MW", output_mw - earlier_mw, operation.rise_limit_mw, MW, operation.stays_on & known)
    ramps.at_most("the fall in MW", earlier_mw - output_mw, operation.fall_limit_mw, MW, operation.stays_on & known)
    ramps.at_most("output_mw on starting", output_mw, operation.start_limit_mw, MW, operation.starts)
    ramps.at_most("output_mw before this stop", earlier_mw, operation.stop_limit_mw, MW, operation.stops & known)
