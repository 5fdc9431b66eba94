"""Measures every speed target and prints the table. The machine should be idle.

python -m benchmarks [NEW_FOLDER]

It needs the `peers` dependencies, and the public data where COSIM_DATA names it. The runs are kept only in NEW_FOLDER.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from . import scaling, start_up, years
from .peers import pglib_uc, rolling
from .table import as_markdown


def main(folder: Path) -> None:
    rows = []
    for benchmark in (pglib_uc, rolling, years, scaling, start_up):
        measured = benchmark.measure(folder / benchmark.__name__.rpartition(".")[-1])
        print(as_markdown(measured), file=sys.stderr, flush=True)  # so that a later failure loses no figure
        rows += measured
    print(as_markdown(rows))


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch))
