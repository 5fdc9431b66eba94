"""Units keep to their limits, minimum times and ramps, across midnight and from their initial status."""

from __future__ import annotations

import numpy as np

from .audit import Audit
from .evidence import Evidence
from .operation import Operation
from .tolerances import MW


def check_units(evidence: Evidence, audit: Audit) -> None:
    fleet, operation, limit_mw = evidence.fleet, evidence.operation, evidence.tables["units"]["limit_mw"]
    on, output_mw = operation.on, operation.output_mw
    limits = audit.about("units.limits", fleet.names)
    limits.between("output_mw", output_mw, fleet.lowest_mw * on, fleet.available_mw * on, MW)
    audit.about("units.must_run", fleet.names).require(on, "is off, but must always be on", where=~fleet.committable)
    audit.about("units.iso_limits", fleet.names).at_most("output_mw", output_mw, limit_mw, MW, ~np.isnan(limit_mw))
    _check_minimum_times(operation, audit)
    _check_ramps(operation, audit)


def _check_minimum_times(operation: Operation, audit: Audit) -> None:
    fleet, hours = operation.fleet, operation.hours_before
    up, down = audit.about("units.min_up", fleet.names), audit.about("units.min_down", fleet.names)
    up.at_least("time on before this stop, in hours,", hours, fleet.min_up_h, 0.0, operation.stops)
    starts = operation.starts & fleet.committable
    down.at_least("time off before this start, in hours,", hours, fleet.min_down_h, 0.0, starts)


def _check_ramps(operation: Operation, audit: Audit) -> None:
    ramps = audit.about("units.ramps", operation.fleet.names)
    output_mw, earlier_mw = operation.output_mw, operation.earlier_mw
    known = ~np.isnan(earlier_mw)
    ramps.at_most("the rise in MW", output_mw - earlier_mw, operation.rise_limit_mw, MW, operation.stays_on & known)
    ramps.at_most("the fall in MW", earlier_mw - output_mw, operation.fall_limit_mw, MW, operation.stays_on & known)
    ramps.at_most("output_mw on starting", output_mw, operation.start_limit_mw, MW, operation.starts)
    ramps.at_most("output_mw before this stop", earlier_mw, operation.stop_limit_mw, MW, operation.stops & known)
