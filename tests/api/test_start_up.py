"""A command loads only the libraries that it uses. benchmarks/start_up.py has the time."""

import subprocess
import sys

import pytest

from tests.conftest import ROOT

NUMERICAL = {"numpy", "pandas", "scipy", "pyarrow", "highspy", "mesa", "rich"}
OCCASIONAL = {"dask", "distributed", "plotly", "jinja2", "openpyxl", "pooch", "gurobipy", "pyscipopt", "scipy.stats"}


def modules_after(code):
    script = f"import sys; {code}; print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True, capture_output=True, text=True)
    modules = set(done.stderr.split())
    assert "cosim" in modules
    return modules


@pytest.mark.parametrize("arguments", ["--help", "--version", "compare --help", "study carbon-tax --help"])
def test_help_loads_no_heavy_library(arguments):
    modules = modules_after(f"from cosim.cli import app; app({arguments.split()}, standalone_mode=False)")
    assert modules & (NUMERICAL | OCCASIONAL) == set()


@pytest.mark.parametrize(
    ("code", "unneeded"),
    [
        ("import cosim.mimlsf", {"mesa", "pandas", "cosim.markets"}),
        ("from cosim import check, clear", {"cosim.simulation", "cosim.analysis"}),
        ("from cosim import compare, run", {"cosim.analysis"}),
        ("import cosim.simulation.workers; from cosim.strategies import Strategy", {"cosim.analysis"}),
    ],
)
def test_work_begins_without_the_libraries_of_other_work(code, unneeded):
    assert modules_after(code) & (unneeded | OCCASIONAL) == set()


def test_a_report_needs_no_cluster_workbook_or_download():
    assert modules_after("from cosim import report") & OCCASIONAL <= {"plotly", "jinja2"}
