"""The few sentences on top of the report, each computed from the results."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date

from .coordination import BASELINE, IDEAL, Coordination
from .outcome import BID_TABLES, Outcome
from .table import percent, share_of_value

_SHORTAGES = {
    "power_shed_mwh": "shed {} MWh of power",
    "heat_shed_mwh": "shed {} MWh of heat",
    "gas_shed_mmbtu": "shed {} MMBtu of gas",
    "last_resort_gas_mmbtu": "used {} MMBtu of last-resort gas",
    "power_surplus_mwh": "could not absorb {} MWh of output",
    "heat_surplus_mwh": "could not absorb {} MWh of heat",
}


def headlines(outcome: Outcome) -> list[str]:
    """A paragraph each on cost, the value of coordination, invalid bids and shortage."""
    if not outcome.shown:
        return []
    paragraphs = (" ".join(write(outcome)) for write in (_costs, _coordination, _invalid_bids, _shortages))
    return [paragraph for paragraph in paragraphs if paragraph]


def progress(outcome: Outcome) -> str:
    """Empty when every design is finished."""
    days = {design: (len(run.dates), run.manifest["settings"]["days"]) for design, run in outcome.runs.items()}
    if all(done >= planned for done, planned in days.values()):
        return ""
    counts = ", ".join(f"{design} has {done} of {_count(planned, 'day')}" for design, (done, planned) in days.items())
    scope = f" Everything below covers the first {_count(len(outcome.dates), 'day')}." if outcome.dates else ""
    return f"Unfinished: {counts}.{scope} Repeat the command that began the run to resume it."


def period(dates: list[date]) -> str:
    if not dates:
        return "No finished day"
    ends = dict.fromkeys(f"{day.day} {day:%B %Y}" for day in (dates[0], dates[-1]))
    return f"{' to '.join(ends)} ({_count(len(dates), 'day')})"


def _costs(outcome: Outcome) -> Iterator[str]:
    reference, *others = outcome.shown
    base = outcome.summaries[reference]["resource_cost"]
    yield f"The resource cost is {_money(base)} under {reference}."
    for design in others:
        change = outcome.summaries[design]["resource_cost"] - base
        if round(change) == 0:
            yield f"Under {design} it is the same."
            continue
        relative = f" ({percent(abs(change) / base)})" if base > 0 else ""
        yield f"Under {design} it is {_money(abs(change))}{relative} {'higher' if change > 0 else 'lower'}."
        if outcome.within_tolerance("resource_cost", design):
            tolerance = _money(outcome.cost_tolerance(design))
            yield f"That is within the solver's tolerance of {tolerance}, so it does not rank the two."


def _coordination(outcome: Outcome) -> Iterator[str]:
    if (coordination := Coordination.of(outcome)) is None:
        return
    value = _money(coordination.value)
    if not coordination.is_established:
        why = "not above zero" if coordination.value <= 0 else "within the solver's tolerance"
        yield f"The value of coordination is not established: {BASELINE} less {IDEAL} is {value}, which is {why}."
        return
    yield f"The value of coordination, {BASELINE} less {IDEAL}, is {value}."
    for design in outcome.shown:
        if design not in (BASELINE, IDEAL):
            yield f"The share that {design} achieves is {share_of_value(coordination, design)}."


def _invalid_bids(outcome: Outcome) -> Iterator[str]:
    bidder = "unit" if outcome.has("heat_units") else "gas plant"
    for design, summary in outcome.summaries.items() if outcome.has(*BID_TABLES) else ():
        hours, overrides = summary["invalid_bid_hours"], summary["override_hours"]
        if not hours:
            yield f"Under {design}, no {bidder} ran on an invalid bid."
            continue
        kept = f" ({_count(overrides, 'override')})" if overrides else ""
        loss = _money(summary["invalid_bid_loss"])
        yield f"Under {design}, {bidder}s lost {loss} on invalid bids in {_count(hours, 'unit-hour')}{kept}."
        if heat_hours := summary.get("invalid_heat_bid_hours"):
            heat_loss = _money(summary["invalid_heat_bid_loss"])
            yield f"Heat bids account for {heat_loss} and {_count(heat_hours, 'unit-hour')} of that."


def _shortages(outcome: Outcome) -> Iterator[str]:
    for design, summary in outcome.summaries.items():
        if not summary["shortage_days"]:
            yield f"Under {design}, all demand was served."
            continue
        parts = [text.format(f"{summary[key]:,.0f}") for key, text in _SHORTAGES.items() if summary.get(key, 0) > 0.5]
        what = " and ".join(parts) or "fell short by less than 1 MWh or MMBtu"
        yield f"Under {design}, the system {what}, on {_count(summary['shortage_days'], 'day')}."


def _money(amount: float) -> str:
    sign, size = "-" if amount < 0 else "", abs(amount)
    for scale, word in ((1e9, "billion"), (1e6, "million")):
        if size >= scale:
            return f"{sign}${size / scale:,.2f} {word}"
    return f"{sign}${size:,.0f}"


def _count(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"
