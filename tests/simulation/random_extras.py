"""Reserves, stores, bids, outages, policies, real time, strategies and feeders for a random system."""

import json

import pandas as pd

BUSES = ("a", "b", "c")


class Dice:
    def __init__(self, random):
        self.random = random

    def pick(self, *options):
        return options[self.random.integers(len(options))]

    def chance(self, share):
        return self.random.random() < share


def table(rows):
    return pd.DataFrame(rows).to_csv(index=False)


def add_extras(dice, files, units, hourly):
    """Changes its arguments. Each feature is there in about half of the systems."""
    for unit in units[:6]:
        _vary_unit(dice, unit)
    for name, highest in (("load", 2), ("wind", 1)):
        hourly[f"{name}_actual"] = (hourly[name] + dice.random.normal(0, 0.1, 48)).clip(0, highest).round(2)
    hourly["least"] = (hourly["wind"] * 0.5).round(2)
    for tables in (_reserves, _stores, _demand_bids, _feeder):
        files |= tables(dice) if dice.chance(0.5) else {}
    settings = _settings(dice) | _strategies(dice, units, "demand_bids" in files)
    for key, value in settings.items():
        section, _, name = key.rpartition(".")
        files["toml"] += "" if f"[{section}]\n" in files["toml"] else f"[{section}]\n"
        files["toml"] = files["toml"].replace(f"[{section}]\n", f"[{section}]\n{name} = {json.dumps(value)}\n")


def _vary_unit(dice, unit):
    pick = dice.pick
    unit |= {
        "owner": pick("north", "south", None),
        "stop_cost": pick(0, 0, 150),
        "cost_per_mw2_h": pick(0, 0, 0.05),
        "startup_mw": pick(None, None, unit["min_mw"] + 5, 200),
        "shutdown_mw": pick(None, None, unit["min_mw"] + 5, 200),
        "fast_start": pick(False, True),
        "outage_rate": pick(0, 0, 0.2),
        "repair_h": pick(2, 12),
    }
    if unit["heat_rate_mmbtu_per_mwh"]:
        unit["backup_fuel_per_mmbtu"] = pick(None, None, 5, 15)
    if unit["ramp_up_mw_per_h"] is None:
        unit["min_profile"] = pick(None, None, "least", unit["profile"])


def _reserves(dice):
    pick = dice.pick
    reserves = [
        {
            "name": name,
            "direction": direction,
            "requirement_mw": pick(0, 10, 30),
            "profile": pick(None, "load"),
            "response_min": pick(None, 10, 30),
            "shortage_price_per_mw_h": pick(60, 1000),
        }
        for name, direction in (("spin", "up"), ("raise", "up"), ("lower", "down"))
    ]
    offers = [
        {"reserve": name, "unit": f"unit{number}", "offer_per_mw_h": pick(0, 2, 9), "most_mw": pick(None, 8)}
        for name in ("raise", "lower")
        for number in range(pick(0, 1), 6, 2)
    ]
    return {"reserves": table(reserves), "reserve_offers": table(offers)}


def _stores(dice):
    pick = dice.pick
    stores = [
        {
            "name": name,
            "bus": pick(*BUSES),
            "size_mwh": pick(20, 200),
            "discharge_mw": pick(10, 40),
            "charge_mw": pick(None, None, 0, 25),
            "charge_efficiency": pick(1, 0.9),
            "discharge_efficiency": pick(1, 0.85),
            "loss_per_h": pick(0, 0.02),
            "cost_per_mwh": pick(0, 3),
            "final_mwh": pick(None, 0, 20),
            "inflow_mw": pick(0, 0, 15),
            "profile": pick(None, "wind"),
        }
        for name in ("battery", "lake")
    ]
    return {"storage": table(stores)}


def _demand_bids(dice):
    pick = dice.pick
    mill = {"name": "mill", "bus": pick(*BUSES), "demand_mw": 60, "value_per_mwh": pick(90, 300), "steps": 4}
    smelter = {"name": "smelter", "bus": pick(*BUSES), "demand_mw": 15, "value_per_mwh": pick(25, 6000), "steps": 1}
    return {"demand_bids": table([mill | {"last_value_per_mwh": pick(-10, 20), "profile": "load"}, smelter])}


def _feeder(dice):
    pick = dice.pick
    feeder = {"name": "town", "bus": pick(*BUSES), "substation_mw": pick(6, 30), "base_mva": 10}
    feeder |= {"voltage_pu": pick(1, 1.03), "allocation_t_per_h": pick(0, 1), "cap_t_per_h": pick(0, 2)}
    nodes = [{"name": "gate", "demand_mw": pick(0, 1)}] + [
        {
            "name": name,
            "parent": parent,
            "resistance_pu": pick(0.005, 0.03),
            "reactance_pu": pick(0, 0.04),
            "tap": pick(1, 1, 1.01),
            "limit_mva": pick(None, None, 5),
            "demand_mw": pick(0, 1, 3),
            "demand_mvar": pick(0, 0.5),
            "profile": pick(None, "load"),
            "shift_share": pick(0, 0.2),
            "capacitor_mvar": pick(0, 0, 0.4),
        }
        for name, parent in (("fork", "gate"), ("hill", "fork"), ("vale", pick("gate", "fork")))
    ]
    engine = {"name": "engine", "node": "hill", "capacity_mw": 4, "rating_mva": 4.5, "cost_per_mwh": pick(20, 70)}
    generators = [
        engine | {"cost_per_mw2_h": pick(0, 3), "intensity_t_per_mwh": pick(0, 0.6)},
        {"name": "solar", "node": "vale", "capacity_mw": pick(1, 8), "profile": "wind", "reactive_mvar": pick(0, None)},
    ]
    store = {"name": "cell", "node": pick("gate", "vale"), "size_mwh": 4, "power_mw": 1, "charge_efficiency": 0.9}
    parts = {"feeder_nodes": nodes, "feeder_generators": generators, "feeder_storage": [store]}
    owned = {name: table({"feeder": "town"} | row for row in rows) for name, rows in parts.items()}
    return {
        "feeders": table([feeder | {"bidding": pick("price-taker", "price-taker", "competitive", "strategic")}])
    } | owned


def _settings(dice):
    pick = dice.pick
    settings = {
        "carbon.tax_per_t": pick(0, 25),
        "carbon.enabled": pick(True, True, False),
        "real_time.enabled": pick(False, True),
        "anticipation.forecast_error": pick(0, 0, 0.2),
        "bidding.power_price_spreads": pick([], [10, 60]),
        "dso.allowance_trade": pick("free", "own-use", "none"),
        "dso.most_rounds": 3,
    }
    if dice.chance(0.3):
        settings |= {"power.emission_cap_t_per_h": pick(20, 100), "power.emission_cap_profile": "load"}
    return settings


def _strategies(dice, units, has_slope):
    choices = [
        {"kind": "mark-up", "mark_up": dice.pick(-0.3, 0.5), "adder_per_mwh": dice.pick(0, 4)},
        {"kind": "withholding", "share": dice.pick(0.3, 0.9, 1)},
        {"kind": "withholding", "above_price_per_mwh": 50},
        {"kind": dice.pick("roth-erev", "q-learning")},
        *[{"kind": "cournot"}] * has_slope,
    ]
    owners = sorted({unit.get("owner") or unit["name"] for unit in units} & {"north", "south", "chp"})
    return {
        f"strategies.{owner}.{key}": value
        for owner in owners
        if dice.chance(0.35)
        for key, value in dice.pick(*choices).items()
    }
