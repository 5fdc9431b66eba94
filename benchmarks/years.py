"""Time, memory and results of a year's comparison. Run: python -m benchmarks.years SCENARIO NEW_FOLDER [DESIGNS]"""

import resource
import subprocess
import sys
import time
from pathlib import Path

import cosim

COLD_SPELLS = {"northeast-2014": ("2014-01-21", "2014-01-24")}


def main(scenario: str, out: str, designs: str = "myopic,anticipatory") -> None:
    if Path(out).exists():
        sys.exit(f"{out} exists, and a resumed run would say nothing about speed")
    began = time.perf_counter()
    subprocess.run([sys.executable, "-m", "cosim", "compare", scenario, "--out", out, "--designs", designs], check=True)
    seconds, largest_mb = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"\n{seconds:.0f} s in all; the largest process held {largest_mb:.0f} MB")

    results = cosim.Comparison(out)
    days = results.table("timings").merge(results.table("commitment"))
    print(days.groupby(["design", "anticipated"])["seconds"].agg(["count", "mean", "max", "sum"]).round(2))
    if scenario in COLD_SPELLS:
        print("The cold spell:", results.summary(*COLD_SPELLS[scenario]).T.to_string(float_format="{:,.4f}".format))
        print(results.table("gas_zones", *COLD_SPELLS[scenario]).groupby(["design", "zone"])["price_per_mmbtu"].max())
    print("cosim verify:", "passed" if cosim.verify(out).passed else "FAILED")


if __name__ == "__main__":
    main(*sys.argv[1:])
