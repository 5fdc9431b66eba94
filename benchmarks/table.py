"""The table of speed targets."""

from collections.abc import Iterable
from dataclasses import dataclass

_VERDICTS = {True: "met", False: "**missed**", None: ""}


@dataclass(frozen=True)
class Row:
    work: str
    target: str
    measured: str
    met: bool | None
    """None where the target is only to measure."""


def as_markdown(rows: Iterable[Row]) -> str:
    lines = [f"| {row.work} | {row.target} | {row.measured} | {_VERDICTS[row.met]} |" for row in rows]
    return "\n".join(["| Work | Target | Measured | |", "|---|---|---|---|", *lines])
