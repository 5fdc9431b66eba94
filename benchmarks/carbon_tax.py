"""The carbon-tax study's speed: `python benchmarks/carbon_tax.py [--methods]`, with COSIM_DATA set.

The target for the Nordic command is 5 s, start-up included. `--methods` also times each method on the Nordic case.
"""

import json
import subprocess
import sys
from statistics import median
from time import perf_counter


def timed(*options):
    began = perf_counter()
    command = [sys.executable, "-m", "cosim", "study", "carbon-tax", "--json", *options]
    answer = json.loads(subprocess.run(command, capture_output=True, text=True, check=False).stdout)
    if "errors" in answer:
        sys.exit("\n".join(answer["errors"]))
    return perf_counter() - began, answer


def main():
    for weight in ("0.4", "0.8"):
        seconds, answers = zip(*(timed("--weight", weight) for _ in range(5)), strict=True)
        print(f"weight {weight}, sweep: tax {answers[0]['tax']:.4f}, median {median(seconds):.2f} s (target 5 s)")
        for method in ("complementarity", "strong-duality") if "--methods" in sys.argv else ():
            elapsed, answer = timed("--weight", weight, "--method", method, "--time-limit", "120")
            print(f"weight {weight}, {method}: {answer['status']}, tax {answer['tax']}, {elapsed:.1f} s")


if __name__ == "__main__":
    main()
