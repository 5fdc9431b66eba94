"""The independent checker."""

import pandas as pd

from cosim.simulation import Comparison, Run, damaged_files

from .verdict import FINDING_COLUMNS, Verdict

__all__ = ["Verdict", "check_results"]


def check_results(results: Run | Comparison) -> Verdict:
    runs = list(results.runs.values()) if isinstance(results, Comparison) else [results]
    rows = [
        (run.design, None, None, "files.checksums", "", problem)
        for run in runs
        for problem in (damaged_files(run) if run.dates else ["no day is finished"])
    ]
    checks = {"files.checksums": sum(len(run.dates) for run in runs)}
    return Verdict(pd.DataFrame(rows, columns=FINDING_COLUMNS), checks, ["Only checksums are checked."])
