"""The demo system and its synthetic weather."""

from datetime import date

import numpy as np
import pytest

from cosim.scenarios import load_scenario


def columns(**overrides):
    return load_scenario("demo", overrides=overrides).series.columns


def test_the_demo_is_a_labelled_synthetic_year():
    demo = load_scenario("demo")
    system = demo.system
    assert "synthetic" in demo.settings.description
    assert (demo.settings.start, demo.settings.days) == (date(2025, 1, 1), 365)
    assert (len(system.power_network.buses), len(system.generators), len(system.gas_network.junctions)) == (12, 25, 15)
    assert system.gas_network.zones == ("East", "West")


def test_the_seed_alone_sets_the_weather():
    first = load_scenario("demo").checksums
    assert load_scenario("demo", overrides={"start": "2025-06-01", "power.gap": 0.1}).checksums == first
    assert load_scenario("demo", overrides={"seed": 1}).checksums["series"] != first["series"]


def test_more_years_leave_the_first_alone():
    one, two = columns(), columns(**{"weather.years": 2})
    assert all(two[name].size == 2 * 8760 and np.array_equal(two[name][:8760], one[name]) for name in one)


def test_a_year_from_a_leap_day_ends_with_february():
    assert load_scenario("demo", overrides={"weather.first_day": "2024-02-29"}).series.days == 366


@pytest.mark.parametrize("seed", range(3))
def test_cold_spells_come_in_winter_and_raise_demand(seed):
    cold, mild = columns(seed=seed), columns(seed=seed, **{"weather.cold_spells_per_year": 0})
    chilled = cold["temperature_c"] < mild["temperature_c"]
    days = np.flatnonzero(chilled[::24])
    assert 9 <= days.size <= 45
    assert not np.any((days > 66) & (days < 334))
    for name in ("gas_load", "power_load"):
        assert np.all(cold[name][chilled] > mild[name][chilled])


def test_the_sun_is_down_at_night_and_higher_in_summer():
    solar = columns()["solar"].reshape(365, 24)
    assert not solar[:, [0, 1, 2, 3, 20, 21, 22, 23]].any()
    assert solar[151:181].sum() > 2 * solar[334:364].sum()
