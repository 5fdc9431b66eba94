"""Runs the real command in a process of its own."""

import os
import signal
import subprocess
import sys

from tests.conftest import ROOT


def start(*arguments, **environment):
    return subprocess.Popen(
        [sys.executable, "-m", "cosim", *map(str, arguments)],
        cwd=ROOT,
        env={**os.environ, **environment},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's background job ignores it
    )


def finish(*arguments, **environment):
    with start(*arguments, **environment) as process:
        output, errors = process.communicate(timeout=300)
    return subprocess.CompletedProcess(arguments, process.returncode, output, errors)
