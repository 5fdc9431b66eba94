"""Learners find the known answer in textbook markets."""

import json
from datetime import date

import numpy as np
import pytest

import cosim
from cosim.agents import SHIPPED_STRATEGIES
from cosim.strategies import Offer, Outcome, Today, UnitOutcome
from tests.runs import assert_same_results

from .markets import HEADER, market, stored

COST, CAP, LOAD_MW = 20.0, 5000.0, 100.0
LEARNERS = ["roth-erev", "q-learning"]


def auction(kind, sellers, capacity_mw, days, seed):
    """Daily prices of a uniform-price auction among equal sellers, with ties drawn by lot."""
    random, learner = np.random.default_rng(seed), SHIPPED_STRATEGIES[kind]()
    owners = [Today(str(n), date.min, {}, random, {}) for n in range(sellers)]
    at_cost = Offer("u", "power", "b", np.array([capacity_mw]), np.array([COST]), np.array([capacity_mw]), CAP)
    prices = []
    for _ in range(days):
        for today in owners:
            learner.prepare(today)
        offers = np.array([learner.offer(at_cost, today).price_per_mwh[0] for today in owners])
        rank = np.argsort(np.lexsort([random.random(sellers), offers]))
        sold_mw = np.clip(LOAD_MW - rank * capacity_mw, 0, capacity_mw)
        prices.append(offers[sold_mw > 0].max())
        for today, mw in zip(owners, sold_mw, strict=True):
            unit = UnitOutcome("u", "power", np.array([mw]), (prices[-1] - COST) * mw)
            learner.learn(Outcome((unit,), {"b": np.array(prices[-1:])}), today)
    return np.array(prices)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", LEARNERS)
def test_a_monopolist_reaches_the_price_cap(kind, seed):
    assert (auction(kind, 1, 200, 200, seed)[-100:] == CAP).mean() >= 0.85  # by chance, 1 in 7


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", LEARNERS)
def test_many_small_rivals_bid_near_cost(kind, seed):
    """Half of twenty are needed, so random actions would give a mark-up near 50%."""
    assert np.median(auction(kind, 20, 10, 300, seed)[-100:]) <= 1.1 * COST


def outcome(profit, price=0.0):
    return Outcome((UnitOutcome("u", "power", np.zeros(24), profit),), {"b": np.full(24, price)})


def learnt(learner, steps):
    today = Today("a", date.min, {}, np.random.default_rng(0), {})
    for action, result in steps:
        learner.prepare(today)
        today.memory["action"] = action
        learner.learn(result, today)
    return today.memory


def test_roth_erev_updates_as_by_hand():
    learner = SHIPPED_STRATEGIES["roth-erev"](mark_ups=(0, 1), recency=0.5, experimentation=0.2)
    memory = learnt(learner, [(1, outcome(90)), (0, outcome(-10)), (2, outcome(0))])
    # Rewards of 100, 0 and 10 give [10, 80, 10] / 4 + [1, 1, 8], and 100 / 8 is left of the initial propensity.
    assert learner.propensities(memory) == pytest.approx([16, 33.5, 23])


def test_q_learning_updates_as_by_hand():
    learner = SHIPPED_STRATEGIES["q-learning"](
        mark_ups=(0,), learning_rate=0.75, discount=0.5, price_bands_per_mwh=(50,)
    )
    memory = learnt(learner, [(0, outcome(8, price=60)), (1, outcome(2, price=40)), (0, outcome(1, price=60))])
    # Q(low, 0) = 8, then Q(high, 1) = 2 + 8 / 2, then Q(low, 0) = 8 + 0.75 (1 + 6 / 2 − 8).
    assert memory["values"] == [[5, 0], [0, 6]]


def test_a_monopolist_reaches_the_cap_in_a_real_run(tmp_path):
    case = market(tmp_path, HEADER + "a1,b,100,20,a\n", days=9)
    run = stored(case, tmp_path / "out", a={"kind": "q-learning", "exploration": 0})
    buses = run.table("buses", start="2025-01-08")
    assert buses["price_per_mwh"].tolist() == pytest.approx([4999.99] * 48)
    assert run.summary()["power_shed_mwh"] == 0
    memory = json.loads((run.folder / "state" / "2025-01-09.json").read_bytes())["agents"]["owner:a"]
    assert memory["values"][0] == pytest.approx([24 * 80 * gain for gain in (0, 2, 5, 10, 20, 60, 4979.99)])
    assert cosim.verify(run.folder).passed


def test_what_is_learnt_survives_a_resume(tmp_path):
    case, learners = market(tmp_path, load_mw=[150], days=8), {"a": {"kind": "roth-erev"}, "z": {"kind": "q-learning"}}
    unbroken, broken = (stored(case, tmp_path / name, **learners) for name in ("unbroken", "broken"))
    (broken.folder / "state" / "2025-01-05.json").unlink()
    assert len(broken.dates) == 4
    assert_same_results(stored(case, broken.folder, **learners), unbroken)
    last_state = [(run.folder / "state" / "2025-01-08.json").read_bytes() for run in (unbroken, broken)]
    assert json.loads(last_state[0])["agents"] == json.loads(last_state[1])["agents"]
    assert unbroken.table("offers")["offer_per_mwh"].nunique() > 4
