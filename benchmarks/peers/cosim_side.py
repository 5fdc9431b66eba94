"""The same work through cosim's public functions."""

from datetime import date
from pathlib import Path

from cosim import clear as clear_file
from cosim import run


def clear(path: Path, gap: float) -> tuple[float, float]:
    result = clear_file(path, gap)
    return result.cost, 1 - result.bound / result.cost


def roll(out: Path, start: date, days: int, settings: dict[str, object]) -> tuple[float, float]:
    """A whole run: it reads the published data, and also prices, settles and stores each day."""
    result = run("rts-gmlc", out=out, start=start, days=days, settings=settings, progress=False)
    return result.table("totals")["resource_cost"].sum(), result.table("commitment")["gap"].max()
