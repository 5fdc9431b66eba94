"""Clears the public pglib-opf, pglib-uc and matgas files, and compares each with its reference.

python benchmarks/pglib.py DATA [--gap 0.005] [--only TEXT]

DATA holds the folders pglib-opf, pglib-uc and gas-networks. Files without a reference below are only cleared.
"""

import argparse
import sys
import time
from pathlib import Path

import cosim
from cosim.markets import Clearance

# Cost, lowest price and highest price, by PYPOWER 5.1.21.
POWER_FLOWS = {
    "pglib_opf_case5_pjm": (17_479.897, 10.0, 39.9427),
    "pglib_opf_case24_ieee_rts": (61_001.240, 49.6740, 49.6740),
    "pglib_opf_case118_ieee": (93_132.679, 25.7584, 28.6495),
    "pglib_opf_case300_ieee": (517_585.535, -3.1367, 77.4776),
    "pglib_opf_case1354_pegase": (1_218_096.856, 4.6021, 38.9703),
}
# Bound and cost, by Egret 0.6.2 on HiGHS 1.16.1. The optimum lies between them.
COMMITMENTS = {
    "2020-01-27": (1_228_240.58, 1_233_725.11),
    "2020-06-09": (3_721_409.65, 3_723_161.09),
    "2020-07-06": (3_728_646.84, 3_732_808.18),
    "2014-09-01_reserves_3": (48_404.51, 48_408.86),
}


def agrees(name: str, result: Clearance, gap: float) -> bool:
    if result.status != "optimal" or result.cost is None or result.bound is None:
        return False
    if name in POWER_FLOWS:
        (cost, lowest, highest), prices = POWER_FLOWS[name], [series[0] for series in result.prices.values()]
        return abs(result.cost / cost - 1) <= 1e-6 and max(abs(min(prices) - lowest), abs(max(prices) - highest)) < 1e-4
    if name in COMMITMENTS:
        bound, cost = COMMITMENTS[name]
        return bound <= result.cost <= cost / (1 - gap) and result.bound <= cost
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--gap", type=float, default=0.005)
    parser.add_argument("--only", default="", help="Clear only the files whose path holds this text.")
    options = parser.parse_args()
    patterns = ("pglib-opf/**/*.m", "gas-networks/*.m", "pglib-uc/**/*.json")
    paths = [path for pattern in patterns for path in sorted(options.data.glob(pattern)) if options.only in str(path)]
    misses = 0
    for path in paths:
        began = time.process_time()
        result = cosim.clear(path, options.gap)
        verdict = "agrees" if path.stem in POWER_FLOWS | COMMITMENTS else "no reference"
        if not agrees(path.stem, result, options.gap):
            verdict, misses = "MISSES", misses + 1
        figures = f"cost {result.cost:,.3f}, bound {result.bound:,.3f}" if result.cost is not None else ""
        print(
            f"{path.stem}: {result.status}, {figures}, {time.process_time() - began:.1f} s of CPU, {verdict}",
            flush=True,
        )
    return 1 if misses or not paths else 0


if __name__ == "__main__":
    sys.exit(main())
