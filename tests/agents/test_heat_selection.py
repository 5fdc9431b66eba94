import numpy as np
import pytest

from .tiny_heat import TinyHeat

SEEDS = range(20)


@pytest.mark.parametrize("method", ["daily", "benders", "single-level", "enumerate"])
@pytest.mark.parametrize("seed", SEEDS)
def test_selection_against_enumeration_by_hand(seed, method):
    hour = TinyHeat(seed)
    schedule, best = hour.plan(method), hour.enumerated_best()
    assert hour.is_valid(np.array([use.heat_mw[0] for use in schedule.chosen.uses()[:3]]))
    assert schedule.chosen.method in (method, "myopic")
    assert schedule.myopic.proven_bound <= best + 1e-3 <= schedule.chosen.plan.objective + 2e-3
    if method != "daily":
        assert schedule.chosen.plan.objective == pytest.approx(best, abs=1e-3)


def test_most_of_those_hours_need_a_selection():
    assert sum(not TinyHeat(seed).is_valid(TinyHeat(seed).heat_mw([1, 1, 1])) for seed in SEEDS) > len(SEEDS) / 2
