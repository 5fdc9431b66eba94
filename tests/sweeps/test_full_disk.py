"""A disk that fills at every stage of a run and of a sweep, and is then given room."""

import json
import os
import subprocess
import sys

import pytest

import cosim
from tests.conftest import ROOT
from tests.runs import assert_same_results

from .cases import sweep

# The disk grows in small steps, and after each the same call is repeated.
GROWING_DISK = """
import json, shutil, subprocess, sys
import cosim

def mount(*options):
    subprocess.run(["mount", "-t", "tmpfs", "-o", ",".join(options), "none", "disk"], check=True)

mount("size=4k")
errors = []
for name, options in {"run": {}, "sweep": {"designs": ["myopic"], "seeds": 2, "jobs": 1}}.items():
    for size_kb in [*range(4, 400, 20), 20_000]:
        mount("remount", f"size={size_kb}k")
        try:
            getattr(cosim, name)("case", out=f"disk/{name}", progress=False, **options)
            break
        except cosim.CosimError as error:
            errors.append([name, type(error).__name__, str(error)])
    shutil.move(f"disk/{name}", name)
print(json.dumps(errors))
"""
OWN_MOUNTS = ["unshare", "--map-root-user", "--mount"]


def test_a_full_file_system_is_named_and_nothing_is_lost(case, tmp_path):
    (tmp_path / "disk").mkdir()
    try:
        subprocess.run([*OWN_MOUNTS, "mount", "-t", "tmpfs", "none", tmp_path / "disk"], check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("this machine lets no test mount a file system of its own")
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    command = [*OWN_MOUNTS, sys.executable, "-c", GROWING_DISK]
    ended = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=240)
    assert ended.returncode == 0, ended.stderr
    errors = json.loads(ended.stdout)
    for name, kind, message in errors:
        assert kind == "RunError"
        assert message.startswith(f"disk/{name}")
        assert message.endswith("No space left on device. Mend that and repeat the command")
    for stage in ("manifest.json", "inputs", "2025-01-01.parquet", "2025-01-02.parquet", "report.html"):
        assert any(stage in message for _, _, message in errors), stage
    assert_same_results(cosim.Run(tmp_path / "run"), cosim.run(case, out=tmp_path / "unbroken", progress=False))
    assert (
        cosim.Sweep(tmp_path / "sweep").summary().equals(sweep(case, tmp_path / "whole", ["myopic"], seeds=2).summary())
    )
    assert cosim.verify(tmp_path / "sweep").passed
    assert not list(tmp_path.rglob("*.partial"))


def test_a_file_that_cannot_grow_stops_the_run_and_earlier_days_stay(case, tmp_path):
    resource = pytest.importorskip("resource")
    run = cosim.run(case, out=tmp_path / "out", progress=False)
    expected, first_day = run.table("units"), run.table("timings", end="2025-01-01")
    (run.folder / "state/2025-01-02.json").unlink()
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, limits[1]))
    try:
        with pytest.raises(cosim.RunError, match=r"2025-01-02\.parquet: cannot be written: File too large"):
            cosim.run(case, out=run.folder, progress=False)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert cosim.run(case, out=run.folder, progress=False).table("units").equals(expected)
    assert run.table("timings", end="2025-01-01").equals(first_day)
