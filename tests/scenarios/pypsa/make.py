"""Makes the fixture beside this file with the real PyPSA. The network is made up.

`network/` is exported before the solve, so it holds no results. `results.json` has PyPSA's cost and prices.
"""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

HERE = Path(__file__).parent


def build():
    network, hours = pypsa.Network(), np.arange(24)
    network.set_snapshots(pd.date_range("2031-03-05", periods=24, freq="h"))
    network.add("Carrier", ["coal", "gas", "wind", "AC", "DC"], co2_emissions=[0.34, 0.2, 0, 0, 0])
    network.add("Bus", ["North", "East", "South", "Town", "Isle"], v_nom=[380, 380, 380, 110, 220], x=range(5), y=50.0)
    for name, ends, ohm, rating in (
        ("NE", ("North", "East"), 31.0, 400),
        ("ES", ("East", "South"), 22.0, 400),
        ("NS", ("North", "South"), 47.0, 250),
    ):
        network.add("Line", name, bus0=ends[0], bus1=ends[1], x=ohm, r=ohm / 10, s_nom=rating, s_max_pu=0.7)
    network.add("Transformer", "T1", bus0="South", bus1="Town", x=0.12, s_nom=220, tap_ratio=1.05)
    network.add("Transformer", "T2", bus0="East", bus1="Town", x=0.15, s_nom=160, phase_shift=1.5)
    network.add("Link", "Cable", bus0="Isle", bus1="East", p_nom=90, p_min_pu=-0.5, carrier="DC")

    def generator(name, bus, p_nom, marginal_cost, **more):
        network.add("Generator", name, bus=bus, p_nom=p_nom, marginal_cost=marginal_cost, **more)

    generator("Coal", "North", 420, 23.7, carrier="coal", efficiency=0.4, p_min_pu=0.2, ramp_limit_up=0.09)
    generator("Wind Isle", "Isle", 170, 0.3, carrier="wind", p_max_pu=(0.52 + 0.44 * np.cos(hours / 2.3)).round(3))
    generator("Diesel", "Isle", 60, 141.0)
    generator("Peaker", "Town", 300, 97.3, carrier="gas", efficiency=0.33)
    generator("Retired", "Town", 300, 1.0, active=False)
    commitment = {"committable": True, "p_min_pu": 0.35, "min_up_time": 4, "min_down_time": 2, "up_time_before": 0}
    costs = {"start_up_cost": 900.0, "shut_down_cost": 120.0, "stand_by_cost": 75.0}
    generator("CCGT", "South", 190, 44.1, carrier="gas", efficiency=0.55, **commitment, **costs)
    daily = np.sin((hours - 3) * np.pi / 24) ** 2
    network.add("Load", "Town", bus="Town", p_set=(131 + 243 * daily).round(2))
    network.add("Load", "Works", bus="South", p_set=(83 + 171 * np.roll(daily, 2)).round(2))
    network.add("Load", "Isle", bus="Isle", p_set=47.5)
    losses = {"efficiency_store": 0.93, "efficiency_dispatch": 0.91, "standing_loss": 0.01, "marginal_cost": 0.7}
    network.add("StorageUnit", "Battery", bus="Town", p_nom=33, max_hours=3, state_of_charge_initial=21, **losses)
    return network


if __name__ == "__main__":
    network = build()
    shutil.rmtree(HERE / "network", ignore_errors=True)
    network.export_to_csv_folder(HERE / "network")
    network.optimize(solver_name="highs", solver_options={"mip_rel_gap": 0.0})
    cost = network.objective
    # A mixed-integer solve has no prices, so PyPSA solves again with that commitment fixed.
    on = network.generators_t.status["CCGT"].round()
    network = build()
    network.generators.loc["CCGT", "committable"] = False
    network.generators_t.p_max_pu["CCGT"], network.generators_t.p_min_pu["CCGT"] = on, 0.35 * on
    network.optimize(solver_name="highs")
    prices = network.buses_t.marginal_price.round(6).to_dict("list")
    results = {"pypsa": pypsa.__version__, "cost": cost, "ccgt_on": on.astype(int).tolist(), "prices": prices}
    (HERE / "results.json").write_text(json.dumps(results) + "\n")
