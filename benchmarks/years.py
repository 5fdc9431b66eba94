"""Whole years, from the command line to the report.

python -m benchmarks.years SCENARIO NEW_FOLDER [OPTIONS OF COMPARE]
"""

from __future__ import annotations

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import cosim

from .table import Row

COLD_SPELLS = {"northeast-2014": ("2014-01-21", "2014-01-24")}
# A child's peak memory starts from its parent's, so a small interpreter stands between us and the command.
_MEASURER = (
    "import resource, subprocess, sys; status = subprocess.call(sys.argv[1:], stdout=sys.stderr);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss); sys.exit(status)"
)


@dataclass(frozen=True)
class Timed:
    seconds: float
    largest_mb: float
    run_seconds: dict[str, float]
    """For each design, from the command's start, or the end of the design that it waited for, to its last day."""
    solver_seconds: dict[str, float]

    @property
    def outside_solvers(self) -> float:
        return 1 - sum(self.solver_seconds.values()) / sum(self.run_seconds.values())


def compare(scenario: str, out: Path, *options: str) -> Timed:
    """Fails unless the results pass the checker."""
    if out.exists():
        sys.exit(f"{out} exists, and a resumed run would say nothing about speed")
    command = [sys.executable, "-m", "cosim", "compare", scenario, "--out", str(out), *options]
    began = time.time()
    peak_kb = int(subprocess.check_output([sys.executable, "-c", _MEASURER, *command]))
    seconds, runs = time.time() - began, cosim.Comparison(out).runs
    if not (verdict := cosim.verify(out)).passed:
        sys.exit(f"{out} fails cosim verify: {verdict}")
    stored = {name: sorted(map(os.path.getmtime, (run.folder / "state").iterdir())) for name, run in runs.items()}
    ends = [began, *(times[-1] for times in stored.values())]
    return Timed(
        seconds,
        peak_kb / 1024,
        {name: times[-1] - max(end for end in ends if end < times[0]) for name, times in stored.items()},
        {name: float(run.table("timings")["solver_seconds"].sum()) for name, run in runs.items()},
    )


def measure(folder: Path) -> list[Row]:
    east, demo = compare("northeast-2014", folder / "northeast-2014"), compare("demo", folder / "demo")
    decade = compare("demo", folder / "decade", "--days", "3650")
    myopic_s, anticipatory_s = east.run_seconds["myopic"], east.run_seconds["anticipatory"]
    slower, longer = anticipatory_s / myopic_s, decade.seconds / demo.seconds
    larger = decade.largest_mb / demo.largest_mb
    return [
        Row(
            "`northeast-2014`, anticipatory year against myopic",
            "1.5 times",
            f"{slower:.2f} times: {anticipatory_s:.0f} s against {myopic_s:.0f} s",
            slower <= 1.5,
        ),
        Row("Both of them, with the report", "360 s", _spent(east), east.seconds <= 360),
        Row("The demo year, both designs, with the report", "90 s", _spent(demo), demo.seconds <= 90),
        *(
            Row(f"Time outside the solvers, {name}", "Under 20%", f"{share:.0%}", share < 0.2)
            for name, share in (("`northeast-2014`", east.outside_solvers), ("`demo`", demo.outside_solvers))
        ),
        Row("Ten demo years against one", "11 times", f"{longer:.1f} times: {decade.seconds:.0f} s", longer <= 11),
        Row("Their memory", "1.2 times", f"{larger:.2f} times: {decade.largest_mb:.0f} MB", larger <= 1.2),
    ]


def _spent(timed: Timed) -> str:
    return f"{timed.seconds:.0f} s, {timed.largest_mb:.0f} MB"


def describe(scenario: str, out: Path) -> None:
    results = cosim.Comparison(out)
    days = results.table("timings").merge(results.table("commitment"))
    by_kind = days.groupby(["design", "anticipated"])[["seconds", "solver_seconds", "rounds", "cuts"]]
    print(by_kind.agg(["count", "mean", "max"]).round(2).to_string())
    if scenario in COLD_SPELLS:
        print("The cold spell:", results.summary(*COLD_SPELLS[scenario]).T.to_string(float_format="{:,.4f}".format))
        print(results.table("gas_zones", *COLD_SPELLS[scenario]).groupby(["design", "zone"])["price_per_mmbtu"].max())


def main(scenario: str, out: str, *options: str) -> None:
    timed = compare(scenario, Path(out), *options)
    print(f"{_spent(timed)}, {timed.outside_solvers:.0%} outside the solvers. cosim verify passes")
    print("Seconds of each design:", {name: round(seconds) for name, seconds in timed.run_seconds.items()})
    describe(scenario, Path(out))


if __name__ == "__main__":
    main(*sys.argv[1:])
