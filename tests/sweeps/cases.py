"""A scenario whose costs can be worked out by hand, with a strategy that can also be told to go wrong."""

import time

import cosim
from tests.scenarios.cases import write_case

STRATEGY = """\
import os
import time
from pathlib import Path

from cosim.strategies import Strategy


class Dice(Strategy):
    def __init__(self, fault: str = "none", least_mw: int = 0):
        self.fault, self.least_mw = fault, least_mw

    def prepare(self, today):
        today.memory["days"] = today.memory.get("days", 0) + 1
        self.mw = self.least_mw + today.memory["days"] + int(today.random.integers(10))
        if today.date.day == 2 and self.fault == "raise":
            raise ValueError("no dice")
        if self.fault == "crash":
            os._exit(9)
        if self.fault == "hang" and (trap := Path(os.environ.get("TRAP", "."))).is_file():
            trap.unlink()
            trap.with_name(f"{os.getpid()}.caught").touch()
            time.sleep(600)

    def offer(self, offer, today):
        return offer.limited(self.mw)
"""
TOML = """\
[power]
look_ahead_h = 0
gap = 0

[strategies.x]
kind = "dice.py:Dice"

[designs.generous]
settings = { "strategies.x.least_mw" = 20 }
"""
DESIGNS = ("myopic", "generous")
SAVING = 2 * 24 * 20 * (50 - 10)
"""Under `generous`, for two days, 20 MW more come from the unit at $10 in place of the one at $50."""
FAULT = "strategies.x.fault"


def dice_case(folder):
    units = "name,bus,capacity_mw,cost_per_mwh,owner\na,south,100,10,x\nb,south,100,50,y\n"
    write_case(folder, buses="name\nsouth\n", units=units, toml=TOML)
    (folder / "dice.py").write_text(STRATEGY)
    return folder


def sweep(case, out, designs=DESIGNS, **options):
    return cosim.sweep(case, designs, out=out, progress=False, **{"jobs": 1, **options})


def stamps(folder):
    """Changes whenever a day is run again."""
    return {path: path.stat().st_mtime_ns for path in folder.glob("runs/*/*/*/state/*.json")}


def wait_for(find, process=None):
    deadline = time.monotonic() + 240
    while not (found := find()):
        assert time.monotonic() < deadline
        assert process is None or process.poll() is None, process.stderr.read()
        time.sleep(0.05)
    return found
