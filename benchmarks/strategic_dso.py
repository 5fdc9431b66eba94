"""The strategic DSO's day, and its month. Run: python -m benchmarks.strategic_dso [NEW_FOLDER]

With a folder, it also runs 30 days of dso-34 into it and checks them.
"""

import sys
import time
from pathlib import Path

import cosim
from cosim.analysis import strategic_dso_study
from cosim.scenarios import load_scenario

TARGETS_S = {"dso-34": 60, "dso-123": 300}
CLEARED_AS = {
    "planned_mw": "awarded_mw",
    "planned_t": "awarded_t",
    "planned_price_per_mwh": "price_per_mwh",
    "planned_price_per_t": "price_per_t",
}


def days_of_five_scenarios() -> None:
    for name, target_s in TARGETS_S.items():
        began, cpu = time.perf_counter(), time.process_time()
        days = strategic_dso_study(load_scenario(name), variants=["strategic"]).days
        print(
            f"{name}: {time.perf_counter() - began:.1f} s ({time.process_time() - cpu:.1f} s of CPU)"
            f" against a target of {target_s} s, for {len(days)} scenarios, worst gap {days['gap'].max():.4%}"
        )


def month(out: str) -> None:
    began = time.perf_counter()
    run = cosim.run("dso-34", out=out, days=30, progress=False)
    days, hours = run.table("dso_days"), run.table("dso_hours")
    print(f"30 days of dso-34: {time.perf_counter() - began:.0f} s, worst gap {days['gap'].max():.4%}")
    print(days[["price_taker_profit", "planned_profit", "settled_profit", "violation_hours"]].sum().to_string())
    for planned, cleared in CLEARED_AS.items():
        print(f"largest difference of {cleared} from the plan: {(hours[cleared] - hours[planned]).abs().max():.4f}")
    print("cosim verify:", "passed" if cosim.verify(out).passed else "FAILED")


if __name__ == "__main__":
    if any(Path(out).exists() for out in sys.argv[1:]):
        sys.exit(f"{sys.argv[1]} exists, and a resumed run would say nothing about speed")
    days_of_five_scenarios()
    for out in sys.argv[1:2]:
        month(out)
