"""Seeded random systems with every feature at once."""

import numpy as np

from tests.runs import series
from tests.scenarios.cases import write_case

from .random_extras import Dice, add_extras, table


def random_case(folder, seed, *, heat=False, extras=False):
    """`extras` adds what `random_extras` draws, and leaves the rest of a seed's system as it is."""
    random = np.random.default_rng(seed)
    pick = Dice(random).pick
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
    heat_tables = _heat_tables(units, pick) if heat else {}
    wave = np.sin(np.arange(48) / 3.8)
    files = dict(
        toml=f"[power]\nlook_ahead_h = {pick(0, 4)}\n[carbon]\noutside_allowances = {pick('true', 'false')}\n"
        f"[anticipation]\nvalidity = '{pick('reliability-first', 'reliability-first', 'hard')}'\n",
        buses="\n".join(["name", *buses]),
        lines=table(lines),
        loads=table({"name": bus, "bus": bus, "demand_mw": pick(-10, 60, 120), "profile": "load"} for bus in buses),
        gas_junctions="name,min_pressure_bar,max_pressure_bar,zone\n"
        f"well,30,60,\nwest,30,60,z\neast,30,60,{pick('z', '')}",
        gas_pipes=table(pipes),
        gas_supplies="name,junction,index_share,capacity_mmbtu_per_h\nfield,well,1,\nstore,east,2,100\n",
        gas_loads="name,junction,demand_mmbtu_per_h,profile,intensity_t_per_mmbtu,allocation_t_per_h\n"
        + "".join(f"{name},{name},{pick(0, 150, 500)},load,0.05,{pick(0, 30)}\n" for name in junctions),
        **heat_tables,
    )
    hourly = {
        "load": (1 + 0.4 * wave).round(2),
        "wind": random.uniform(-0.2, 1.5, 48).clip(0, 1).round(2),
        "gas_index_per_mmbtu": [4] * 24 + [pick(3, 6)],
    }
    if extras:
        add_extras(Dice(random), files, units, hourly)
    return write_case(folder, **files, units=table(units), series=series(**hourly))


def _heat_tables(units, pick):
    """Also adds the CHPs' power sides to `units`."""
    gas = {"gas_junction": pick("east", "west", None), "intensity_t_per_mwh": pick(0, 0.4)}
    units.append({"name": "chp", "bus": pick("a", "c"), "capacity_mw": 80, "heat_rate_mmbtu_per_mwh": 8, **gas})
    units.append({"name": "waste", "bus": "b", "capacity_mw": 15, "cost_per_mwh": 20})
    switching = {"min_mw": pick(0, 5), "start_cost": pick(0, 200), "min_up_h": pick(0, 4), "initial_h": pick(None, 1)}
    extraction = {
        "power_per_heat": 0.5,
        "power_loss_per_heat": 0.15,
        "min_power_mw": pick(0, 20),
        "gas_mmbtu_per_mwh": 1.2,
    }
    heat_units = [
        {"name": "chp", "kind": "extraction", "unit": "chp", "capacity_mw": 90, **extraction, **gas, **switching},
        {"name": "waste", "kind": "fixed-ratio", "unit": "waste", "capacity_mw": 60, "power_per_heat": 0.3},
        {"name": "pump", "kind": "heat-pump", "bus": pick("a", "b"), "capacity_mw": 30, "cop": 3},
        {"name": "gas", "kind": "boiler", "capacity_mw": 40, "gas_mmbtu_per_mwh": 3.8, **gas},
        {"name": "oil", "kind": "boiler", "capacity_mw": pick(20, 150), "cost_per_mwh": 90, **switching},
    ]
    return {
        "heat_zones": "name\nold\nnew\n",
        "heat_pipes": f"name,from_zone,to_zone,limit_mw\nmain,old,new,{pick('', 25)}\n",
        "heat_units": table({**unit, "zone": pick("old", "new")} for unit in heat_units),
        "heat_tanks": "name,zone,size_mwh,charge_mw,discharge_mw,charge_efficiency\ntank,old,100,20,20,0.95\n",
        "heat_loads": f"name,zone,demand_mw,profile\nold,old,{pick(20, 70)},load\nnew,new,40,load\n",
        "transfers": f"name,from_bus,to_bus,forward_mw,forward_profile\ncable,a,c,{pick(0, 25)},wind\n",
    }
