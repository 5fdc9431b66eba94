"""How long the command takes to start. Run: python -m benchmarks.start_up"""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from .table import Row, as_markdown

HELP_TARGET_S = 0.3
REPEATS = 11


def measure(folder: Path) -> list[Row]:
    # pip compiles what it installs, so a first call, which is not timed, compiles a checkout too.
    environment = {**os.environ, "PYTHONPYCACHEPREFIX": str(folder.resolve() / "bytecode")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    _, *seconds = (_help_seconds(environment) for _ in range(1 + REPEATS))
    median = statistics.median(seconds)
    measured = f"{median:.2f} s, the median of {REPEATS} calls; the slowest took {max(seconds):.2f} s"
    return [Row("`cosim --help`", f"Under {HELP_TARGET_S} s", measured, median < HELP_TARGET_S)]


def _help_seconds(environment: dict[str, str]) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, "-m", "cosim", "--help"], env=environment, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        print(as_markdown(measure(Path(scratch))))
