"""The tight commitment model against enumeration, with each commitment's dispatch written in plain inequalities."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from cosim.markets import (
    DemandBid,
    Extras,
    PowerNetwork,
    Reserve,
    ReserveBid,
    ReserveOffer,
    SupplyBid,
    Unit,
    UnitStatus,
    add_commitment,
    add_dispatch,
)
from cosim.optim import Model, open_session

HOURS, SHED, SHORT = 4, 90.0, 35.0


def drawn(random):
    least = random.choice([0.0, 20.0, 40.0])
    up, down = random.choice([15.0, 45.0, 85.0, np.inf], 2)
    first, last = (random.choice([None, least, least + 10, 100.0]) for _ in range(2))
    unit = Unit("A", "b", (30.0, 30.0, 40.0), least, True, *random.integers(1, 3, 2), up, down, (), 0.0, first, last)
    on = bool(random.integers(2))
    status = UnitStatus(on, 9, random.uniform(least, 100) if on else 0.0)
    return SupplyBid(unit, status, np.array([10.0, 20.0, 30.0]), random.uniform(0, 900), np.full(HOURS, 100.0))


def plain_cost(bid, on, load, reserve):
    """The columns are three blocks, reserve, shed, surplus and short reserve, for each hour."""
    unit, column = bid.unit, np.eye(7 * HOURS).reshape(7, HOURS, -1)
    output, held, rows, states = column[:3].sum(axis=0), column[3], [], [bid.status.on, *on]
    first = max(unit.min_mw, unit.ramp_up_mw_per_h) if unit.startup_mw is None else unit.startup_mw
    last = max(unit.min_mw, unit.ramp_down_mw_per_h) if unit.shutdown_mw is None else unit.shutdown_mw
    for t in range(HOURS):
        before, constant = (output[t - 1], 0.0) if t else (0 * output[0], bid.status.output_mw)
        rows += [(output[t] + held[t], 100.0 * on[t]), (-output[t], -unit.min_mw * on[t])]
        rows += [(-held[t] - column[6, t], -reserve[t])]
        if on[t] != states[t] and len(set(on[t : t + int(unit.min_up_h if on[t] else unit.min_down_h)])) > 1:
            return np.inf
        if on[t] and states[t]:
            rows += [(output[t] + held[t] - before, unit.ramp_up_mw_per_h + constant)]
            rows += [(before - output[t], unit.ramp_down_mw_per_h - constant)]
        elif on[t]:
            rows += [(output[t] + held[t], min(first, unit.min_mw + unit.ramp_up_mw_per_h))]
        elif states[t]:
            rows += [(before + held[t - 1] * (t > 0), last - constant)]
            rows += [(before, unit.min_mw + unit.ramp_down_mw_per_h - constant)]
    matrix, limits = zip(*(row for row in rows if np.isfinite(row[1])), strict=True)
    bounds = [(0, most) for most in np.repeat([30, 30, 40, *[np.inf] * 4], HOURS)]
    cost = np.repeat([10, 20, 30, 0, SHED, SHED, SHORT], HOURS)
    result = linprog(cost, matrix, limits, output + column[4] - column[5], load, bounds)
    return result.fun + bid.no_load_offer_per_h * sum(on) if result.success else np.inf


@pytest.mark.parametrize("seed", range(60))
def test_the_optimum_is_that_of_enumeration(seed):
    random = np.random.default_rng(seed)
    bid, load = drawn(random), random.choice([0.0, 0.0, 25.0, 70.0, 110.0], HOURS)
    reserve = random.choice([0.0, 30.0], HOURS) * (seed % 2)
    extras = Extras(reserves=[ReserveBid(Reserve("spin", "up", 1, (ReserveOffer("A"),), SHORT), reserve)] * (seed % 2))
    model = Model()
    market = PowerNetwork(("b",)), [bid], [DemandBid("town", "b", load)], add_commitment(model, [bid], HOURS), SHED
    add_dispatch(model, *market, commitment_model=model, extras=extras)
    best = min(plain_cost(bid, on, load, reserve) for on in product([False, True], repeat=HOURS))
    assert open_session(model.program()).solve_milp(0.0).objective == pytest.approx(best, abs=0.01)
