"""Markets of one bus in which owners have strategies."""

import pandas as pd

import cosim
from cosim.scenarios import load_scenario
from cosim.simulation import MarketModel
from tests.runs import series
from tests.scenarios.cases import write_case

HEADER = "name,bus,capacity_mw,cost_per_mwh,owner\n"
DUOPOLY = HEADER + "a1,b,100,20,a\nz1,b,100,50,z\n"
EXACT = {"power.look_ahead_h": 0, "power.gap": 0}


def market(folder, units=DUOPOLY, load_mw=(80,), days=1, source=None, **files):
    """Writes the scenario, with `source` as its mine.py."""
    load_mw = [*load_mw, *[load_mw[-1]] * (24 * days - len(load_mw))]
    standard = {
        "buses": "name\nb\n",
        "units": units,
        "loads": "name,bus,demand_mw,profile\ntown,b,1,load\n",
        "series": series(load=load_mw, gas_index_per_mmbtu=[4]),
    }
    case = write_case(folder / "case", **standard | files)
    if source:
        (case / "mine.py").write_text(source, encoding="utf-8")
    return case


def stepped(case, design="myopic", settings=None, **strategies):
    """Each day's tables, without storing them."""
    scenario = load_scenario(case, overrides=_overrides(strategies) | (settings or {}))
    days = []
    with MarketModel(scenario.for_design(design), scenario.designs[design]) as model:
        while model.running:
            model.step()
            days.append({name: pd.DataFrame(table) for name, table in model.tables.items()})
    return days


def stored(case, out, **strategies):
    return cosim.run(case, out=out, settings=_overrides(strategies), progress=False)


def _overrides(strategies):
    return EXACT | {f"strategies.{owner}": choice for owner, choice in strategies.items()}


def of_unit(day, table, column, unit):
    return day[table].loc[day[table]["unit"] == unit, column].tolist()
