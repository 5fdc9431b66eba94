"""Real schedulers and workers, all on loopback, and what happens when they are killed."""

import gc
import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest

import cosim
from cosim.analysis.sweeps import cluster, local_workers
from cosim.simulation import Leg
from tests.cli.commands import start
from tests.conftest import ROOT

from .cases import FAULT, dice_case, stamps, sweep, wait_for

GRID = {"vary": {FAULT: ["none", "hang"]}, "seeds": 2}
COMMAND = ["--designs", "myopic,generous", "--vary", f"{FAULT}=none,hang", "--seeds", 2]
LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT)}


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serial")
    return (sweep(dice_case(folder / "case"), folder / "out", **GRID).folder / "runs.csv").read_text()


@pytest.fixture
def trap(tmp_path):
    """While this file exists, the first run that is told to hang does so, and leaves its process id."""
    (tmp_path / "trap").touch()
    return str(tmp_path / "trap")


@pytest.fixture
def python():
    with ExitStack() as stack:

        def launch(folder, *arguments, **environment):
            folder.mkdir(exist_ok=True)
            command = [sys.executable, *map(str, arguments)]
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, env=ENVIRONMENT | environment, **pipes))
            stack.callback(process.kill)
            return process

        yield launch


def caught(folder, process):
    return int(wait_for(lambda: list(folder.glob("*.caught")), process)[0].stem)


def test_a_worker_of_an_existing_cluster_is_killed_and_the_results_are_a_serial_runs(
    serial, case, tmp_path, trap, python
):
    far, card = tmp_path / "far", tmp_path / "scheduler.json"
    scheduler = python(far, "-m", "dask", "scheduler", "--port", 0, "--scheduler-file", card, *LOOPBACK)
    wait_for(lambda: card.exists() and card.read_text().endswith("}"), scheduler)
    address = json.loads(card.read_text())["address"]
    options = ["--nthreads", 1, "--no-nanny", "--local-directory", far, *LOOPBACK]
    workers = [python(far, "-m", "dask", "worker", address, *options, TRAP=trap) for _ in range(2)]
    # The client's paths are relative, and lead nowhere from the workers' folder.
    client = python(
        tmp_path, "-m", "cosim", "sweep", "case", *COMMAND, "--out", "out", "--scheduler", address, "--json"
    )
    victim = caught(tmp_path, client)
    before = stamps(tmp_path / "out")
    next(worker for worker in workers if worker.pid == victim).kill()
    output, errors = client.communicate(timeout=240)
    assert client.returncode == 0, errors
    assert [run["status"] for run in json.loads(output)["runs"]] == ["done"] * 8
    assert (tmp_path / "out/runs.csv").read_text() == serial
    assert before.items() < stamps(tmp_path / "out").items()
    assert not (far / "out").exists()


def test_local_workers_listen_on_loopback_and_a_killed_client_loses_no_finished_run(serial, case, tmp_path, trap):
    out = tmp_path / "out"
    with start("sweep", case, *COMMAND, "--out", out, "--jobs", 2, TRAP=trap, TMPDIR=str(tmp_path)) as client:
        try:
            caught(tmp_path, client)
            wait_for(lambda: len(cosim.Sweep(out).runs) == 7, client)
            family = [psutil.Process(client.pid), *psutil.Process(client.pid).children()]
            listening = [[c.laddr.ip for c in each.net_connections() if c.status == "LISTEN"] for each in family]
        finally:
            client.kill()
        client.communicate(timeout=60)  # ends only when the workers, who share its pipes, have left
    assert [set(addresses) for addresses in listening] == [{"127.0.0.1"}] * 3
    before = stamps(out)
    sweep(case, out, **GRID)
    assert (out / "runs.csv").read_text() == serial
    assert before.items() < stamps(out).items()


def test_a_script_needs_no_main_guard_and_a_run_that_kills_its_workers_fails_alone(case, tmp_path, python):
    (tmp_path / "script.py").write_text(
        "import cosim\n"
        f"done = cosim.sweep('case', ['myopic'], vary={{'{FAULT}': ['crash', 'none']}}, out='out', jobs=2)\n"
        "print(*done.summary()['status'])\n"
    )
    script = python(tmp_path, "script.py", DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES="1")
    output, errors = script.communicate(timeout=240)
    assert output == "failed done\n", errors
    assert "each worker that took it died" in errors
    assert "Traceback" not in errors


def test_the_local_scheduler_keeps_no_inputs_of_finished_runs(case, tmp_path):
    with local_workers.local_cluster(1) as local:
        assert len(sweep(case, tmp_path / "out", ["myopic"], seeds=6, days=1, scheduler=local.address).runs) == 6
        gc.collect()
        assert sum(type(held) is Leg for held in gc.get_objects()) <= 2


def test_a_scheduler_that_does_not_answer_is_named(case, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE_S", 0.3)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(cosim.InputError, match=f"scheduler {address}: cannot be reached"):
            sweep(case, tmp_path / "out", scheduler=address)
