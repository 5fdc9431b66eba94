"""Seeded random systems with every feature at once. They must run, and the independent checker must pass them."""

import numpy as np
import pandas as pd
import pytest

import cosim
from tests.runs import series
from tests.scenarios.cases import write_case


def random_case(folder, seed):
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    def table(rows):
        return pd.DataFrame(rows).to_csv(index=False)

    buses, junctions = ["a", "b", "c"], ["east", "west"]
    units = []
    for number in range(6):
        gas, capacity = number < 3, pick(60, 100, 150)
        ramp, initial_h = pick(None, None, 15, 40), pick(None, 1, -1, 20)
        must_run = initial_h != -1 and random.random() < 0.1
        units.append(
            {
                "name": f"unit{number}",
                "bus": pick(*buses),
                "capacity_mw": capacity,
                "cost_per_mwh": pick(0, 3) if gas else pick(-5, 0, 25, 25, 140),
                "profile": pick(None, None, None, "wind"),
                "min_mw": pick(0, 10, 40) or (5 if initial_h == -1 else 0),
                "must_run": must_run,
                "start_cost": pick(0, 400),
                "min_up_h": pick(0, 2.5, 9),
                "min_down_h": pick(0, 3, 26),
                "ramp_up_mw_per_h": ramp,
                "ramp_down_mw_per_h": ramp,
                "initial_h": initial_h,
                "heat_rate_mmbtu_per_mwh": pick(7, 7, 11) if gas else None,
                "heat_curve_mmbtu_per_mw2_h": pick(0, 0.01) if gas else None,
                "no_load_mmbtu_per_h": pick(0, 30) if gas else None,
                "gas_junction": pick(*junctions, *junctions, None) if gas else None,
                "intensity_t_per_mwh": pick(0, 0.4, 0.9),
                "allocation_t_per_h": pick(0, 20, 60),
            }
        )
    lines = [
        {"name": a + b, "from_bus": a, "to_bus": b, "reactance_pu": pick(0.1, 0.2), "limit_mw": pick(0, 0, 30, 80)}
        for a, b in [("a", "b"), ("b", "c"), ("a", "c")][: pick(1, 2, 3, 3)]
    ]
    pipes = [
        {"name": a + b, "from_junction": a, "to_junction": b, "conductance_mmbtu_per_h_bar": random.uniform(8, 25)}
        for a, b in [("well", "west"), ("west", "east"), ("well", "east")][: pick(2, 3)]
    ]
    wave = np.sin(np.arange(48) / 3.8)
    return write_case(
        folder,
        toml=f"[power]\nlook_ahead_h = {pick(0, 4)}\n[carbon]\noutside_allowances = {pick('true', 'false')}\n"
        f"[anticipation]\nvalidity = '{pick('reliability-first', 'reliability-first', 'hard')}'\n",
        buses="\n".join(["name", *buses]),
        units=table(units),
        lines=table(lines),
        loads=table({"name": bus, "bus": bus, "demand_mw": pick(-10, 60, 120), "profile": "load"} for bus in buses),
        gas_junctions="name,min_pressure_bar,max_pressure_bar,zone\n"
        f"well,30,60,\nwest,30,60,z\neast,30,60,{pick('z', '')}",
        gas_pipes=table(pipes),
        gas_supplies="name,junction,index_share,capacity_mmbtu_per_h\nfield,well,1,\nstore,east,2,100\n",
        gas_loads="name,junction,demand_mmbtu_per_h,profile,intensity_t_per_mmbtu,allocation_t_per_h\n"
        + "".join(f"{name},{name},{pick(0, 150, 500)},load,0.05,{pick(0, 30)}\n" for name in junctions),
        series=series(
            load=(1 + 0.4 * wave).round(2),
            wind=random.uniform(-0.2, 1.5, 48).clip(0, 1).round(2),
            gas_index_per_mmbtu=[4] * 24 + [pick(3, 6)],
        ),
    )


@pytest.mark.parametrize("seed", range(8))
def test_a_random_system_runs_and_passes_the_checker(tmp_path, seed):
    cosim.run(random_case(tmp_path / "case", seed), "anticipatory", out=tmp_path / "out", progress=False)
    verdict = cosim.verify(tmp_path / "out")
    assert verdict.passed, verdict.findings.to_string()
