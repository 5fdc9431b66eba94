"""Throughput of two workers against one, and memory over 50 runs. Run: python -m benchmarks.sweep

Targets: 1.7 times the throughput, and memory that does not grow. It needs two idle cores.
"""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil

import cosim
from cosim.analysis.sweeps import SweepGrid, run_sweep
from cosim.analysis.sweeps.local_workers import local_cluster

SUMMER = {"start": "2025-06-02"}
RUNS, DAYS = 12, 30
MEMORY_RUNS, MEMORY_DAYS = 50, 1


def throughput(workers: int, folder: Path) -> float:
    """Seconds for the runs, on workers that have started. Both cases go through Dask."""
    began = time.perf_counter()
    with local_cluster(workers) as cluster:
        options = {"designs": ["myopic"], "scheduler": cluster.address, "progress": False, **SUMMER}
        cosim.sweep(seeds=2 * workers, days=1, out=folder / "warm-up", **options)
        ready = time.perf_counter()
        done = cosim.sweep(seeds=RUNS, days=DAYS, out=folder / "timed", **options)
        seconds = time.perf_counter() - ready
    assert len(done.runs) == RUNS
    print(f"{workers} worker(s): {RUNS} runs of {DAYS} days in {seconds:.1f} s, after {ready - began:.1f} s to start")
    return seconds


def memory(folder: Path) -> None:
    """One worker does all the runs, so that whatever they leave behind adds up."""
    held_mb = []
    with local_cluster(1) as cluster:
        processes = [psutil.Process(), psutil.Process(cluster.workers[0].pid)]
        grid = SweepGrid(
            "demo", ["myopic", "anticipatory"], {}, range(MEMORY_RUNS // 2), SUMMER | {"days": MEMORY_DAYS}
        )
        run_sweep(
            grid, folder, cluster.address, 1, lambda _: held_mb.append([p.memory_info().rss / 1e6 for p in processes])
        )
    assert len(held_mb) == MEMORY_RUNS + 1
    for name, series in zip(("client and scheduler", "worker"), np.transpose(held_mb), strict=True):
        slope = np.polyfit(np.arange(10, len(series)), series[10:], 1)[0]
        marks = ", ".join(f"{series[run]:.0f}" for run in range(10, MEMORY_RUNS + 1, 10))
        print(f"{name}: {marks} MB after each 10 runs; {slope:+.2f} MB a run from the 10th on")


def main() -> None:
    with TemporaryDirectory() as scratch:
        memory(Path(scratch, "memory"))
        one, two = (throughput(workers, Path(scratch, str(workers))) for workers in (1, 2))
        assert len({Path(scratch, count, "timed/runs.csv").read_bytes() for count in "12"}) == 1
    print(f"Two workers have {one / two:.2f} times the throughput of one, and give the same runs.csv")


if __name__ == "__main__":
    main()
