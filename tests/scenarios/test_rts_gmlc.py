"""The shipped scenario against the figures and the PLEXOS solution that are published with its data."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.rts_gmlc import PLEXOS_COST, PLEXOS_FILES, items
from cosim.scenarios import load_scenario


def test_the_year_has_the_published_fleet_and_energy(data):
    case = load_scenario("rts-gmlc", data=data)
    tables, series = case.tables, case.series.columns
    assert (case.settings.days, len(tables.buses.rows), len(tables.lines.rows), len(tables.units.rows)) == (
        366,
        73,
        120,
        153,
    )
    assert (len(tables.reserves.rows), [link.forward_mw for link in tables.transfers]) == (7, [100])
    assert [(store.size_mwh, store.charge_mw) for store in tables.storage] == [(1200, 0), (150, 50)]
    load_mw, actual_mw = (
        sum(row.demand_mw * series[row.profile + end] for row in tables.loads) for end in ("", "_actual")
    )
    assert (load_mw.sum() / 1e6, load_mw.max()) == pytest.approx((37.656, 8192), rel=1e-4)
    assert 0 < np.abs(actual_mw - load_mw).mean() < 0.03 * load_mw.mean()
    for kind, twh, is_fixed in (
        ("WIND", 7.149, False),
        ("_PV", 3.752, False),
        ("RTPV", 2.148, True),
        ("HYDRO", 4.082, True),
    ):
        units = [unit for unit in tables.units if kind in unit.name]
        assert sum(unit.capacity_mw * series[unit.profile].sum() for unit in units) / 1e6 == pytest.approx(
            twh, abs=1e-3
        )
        assert {unit.min_profile == unit.profile for unit in units} == {is_fixed}
        assert {f"{unit.profile}_actual" in series for unit in units} == {kind == "WIND"}
    assert sum(unit.outage_rate > 0 for unit in tables.units) == 73
    assert sum(unit.fast_start for unit in tables.units) == 39


def test_plexoss_own_schedule_costs_what_plexos_reports(data):
    if not (data / PLEXOS_FILES).is_dir():
        pytest.skip("the PLEXOS solution is not in the data folder")
    case = load_scenario("rts-gmlc", data=data, overrides={"rts_gmlc.like_plexos": True})
    schedule = [pd.read_csv(data / PLEXOS_FILES / f"PLEXOS_DA_solution_{n}.csv") for n in ("commitment", "generation")]
    totals = items(*schedule, case.system.generators)
    assert totals[totals.index.str.endswith("$")].sum() == pytest.approx(PLEXOS_COST, rel=1e-5)
    assert not case.tables.storage.rows
    assert not any(unit.outage_rate for unit in case.tables.units)
