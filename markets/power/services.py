"""The rows of reserves, stores, price-responsive bids and the hourly emission cap."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cosim.optim import Constraint, Expr, Floats, Ints, Model

from ..graph import column, positions
from ..ties import TIE_RANGE, tie_costs
from .bids import TRACE_MW
from .extras import EmissionCap, PriceBid, ReserveBid, StorageBid
from .fleet import Fleet


@dataclass(frozen=True, eq=False)
class Reserves:
    """`held_mw` has a row for each offer of each reserve, and `up_mw` and `down_mw` one for each unit."""

    reserve: Ints
    unit: Ints
    offer_per_mw_h: Floats
    held_mw: Expr
    short_mw: Expr
    up_mw: Expr
    down_mw: Expr
    requirement: Constraint


def add_reserves(model: Model, fleet: Fleet, bids: Sequence[ReserveBid]) -> Reserves:
    hours, units = fleet.available_mw.shape[1], len(fleet.units)
    offers = [offer for bid in bids for offer in bid.reserve.offers]
    reserve = np.repeat(np.arange(len(bids)), [len(bid.reserve.offers) for bid in bids])
    unit = positions((offer.unit for offer in offers), [each.name for each in fleet.units])
    is_up = column(bid.reserve.direction == "up" for bid in bids)[reserve] > 0
    up, down = column(u.ramp_up_mw_per_h for u in fleet.units), column(u.ramp_down_mw_per_h for u in fleet.units)
    response_h = column(bid.reserve.response_min / 60 for bid in bids)[reserve]
    reach_mw = np.multiply(
        np.where(is_up, up[unit], down[unit]), response_h, where=np.isfinite(response_h), out=response_h + np.inf
    )
    most_mw = np.minimum(
        np.minimum(reach_mw, column(o.most_mw for o in offers)), (fleet.ceiling_mw - fleet.floor_mw)[unit]
    )

    rank, cost = tie_costs([offer.unit for offer in offers])[:, None], column(o.offer_per_mw_h for o in offers)
    held = model.variables("reserve_mw", (len(offers), hours), upper=most_mw, tie_cost=rank)
    short = add_shortage(model, "reserve_short_mw", hours, column(b.reserve.shortage_price_per_mw_h for b in bids))
    needed_mw = np.array([bid.requirement_mw[:hours] for bid in bids]).reshape(-1, hours)
    requirement = model.constrain("reserve", held.summed_by(reserve, len(bids)) + short >= needed_mw, trace=TRACE_MW)
    model.minimise(held * cost)
    up_mw, down_mw = (held[way].summed_by(unit[way], units) for way in (is_up[:, 0], ~is_up[:, 0]))
    return Reserves(reserve, unit, cost, held, short, up_mw, down_mw, requirement)


def add_shortage(
    model: Model, name: str, hours: int, price: Floats, most: Floats | float = np.inf, rank: Floats | float = 0.0
) -> Expr:
    """An infinite price allows none."""
    allowed = np.isfinite(price)
    short = model.variables(name, (price.size, hours), upper=np.where(allowed, most, 0.0), tie_cost=rank)
    model.minimise(short * np.where(allowed, price, 0.0))
    return short


@dataclass(frozen=True, eq=False)
class Stores:
    charge_mw: Expr
    discharge_mw: Expr
    content_mwh: Expr


def add_stores(
    model: Model, bids: Sequence[StorageBid], charging: Expr | None, hours: int, lost_load_per_mwh: float
) -> Stores:
    stores, shape = [bid.storage for bid in bids], (len(bids), hours)
    most_in, most_out = column(s.charge_mw for s in stores), column(s.discharge_mw for s in stores)
    gained, drawn = column(s.charge_efficiency for s in stores), column(1 / s.discharge_efficiency for s in stores)
    rank = tie_costs([store.name for store in stores])[:, None]
    charge = model.variables("charge_mw", shape, upper=most_in, tie_cost=TIE_RANGE + rank)
    discharge = model.variables("discharge_mw", shape, upper=most_out, tie_cost=TIE_RANGE + rank)
    content = model.variables("content_mwh", shape, upper=column(s.size_mwh for s in stores))
    inflow_mw = np.array([bid.inflow_mw[:hours] for bid in bids]).reshape(shape)
    caught = model.variables("inflow_mw", shape, upper=inflow_mw, tie_cost=-TIE_RANGE / 10)
    kept = content.shifted([bid.content_mwh for bid in bids]) * column(1 - s.loss_per_h for s in stores)
    model.constrain("storing", content == kept + charge * gained - discharge * drawn + caught)
    if charging is not None and charging.size:
        model.constrain("charging", charge <= charging * most_in)
        model.constrain("discharging", discharge <= (1 - charging) * most_out)
    model.minimise(discharge * column(s.cost_per_mwh for s in stores))

    # Below the value of lost load, so that a store is emptied before load is shed.
    short = add_shortage(model, "unfilled_mwh", 1, lost_load_per_mwh / 2 / drawn)
    model.constrain("refilling", content[:, -1:] + short >= column(s.final_mwh for s in stores))
    return Stores(charge, discharge, content)


def add_price_bids(model: Model, bids: Sequence[PriceBid], hours: int) -> Expr:
    """What each step takes. A purchase costs its value where it is forgone, and a sale where it is made."""
    least, most, value = np.concatenate([np.zeros((3, 0, hours)), *(steps_of(bid, hours) for bid in bids)], axis=1)
    rank = tie_costs([bid.name for bid in bids for _ in steps_of(bid, hours)[0]])[:, None]
    taken = model.variables("taken_mw", least.shape, lower=least, upper=most, tie_cost=-rank / 10)
    model.minimise((np.maximum(most, 0.0) - taken) * value)
    return taken


def steps_of(bid: PriceBid, hours: int) -> Floats:
    """Its least, most and value, each as steps by hours."""
    return np.array(np.broadcast_arrays(*np.atleast_2d(bid.least_mw, bid.most_mw, bid.value_per_mwh)))[..., :hours]


@dataclass(frozen=True, eq=False)
class Cap:
    taken_t: Expr
    excess_t: Expr
    limit: Constraint


def add_cap(model: Model, cap: EmissionCap, fleet: Fleet, output_mw: Expr) -> Cap:
    hours = output_mw.shape[1]
    rows = [np.array(np.broadcast_arrays(bid.least_t, bid.most_t, bid.value_per_t))[:, :hours] for bid in cap.bids]
    least, most, value = np.array(rows).reshape(-1, 3, hours).transpose(1, 0, 2)
    taken = model.variables("taken_t", least.shape, lower=least, upper=most)
    excess = add_shortage(model, "excess_t", hours, np.array([[cap.fine_per_t]]), rank=TIE_RANGE)[0]
    emitted = (output_mw * column(cap.intensity_t_per_mwh.get(unit.name, 0.0) for unit in fleet.units)).sum(axis=0)
    limit = model.constrain("emission_cap", excess - emitted - taken.sum(axis=0) >= -cap.cap_t[:hours], trace=TRACE_MW)
    model.minimise((np.maximum(most, 0.0) - taken) * value)
    return Cap(taken, excess, limit)
