"""Arguments that several of the functions share."""

from __future__ import annotations

import logging
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from cosim.errors import InputError
from cosim.scenarios import Scenario, load_scenario, notices


def loaded(scenario: str | Path, data: str | Path | None, settings: Mapping[str, object]) -> Scenario:
    """Logs what is allowed but unusual in it."""
    case = load_scenario(scenario, data=data, overrides=settings)
    for notice in notices(scenario, case):
        logging.getLogger("cosim").warning("note: %s", notice)
    return case


def design_names(designs: Sequence[object]) -> list[str]:
    given = designs.split(",") if isinstance(designs, str) else map(str, designs)
    names = list(dict.fromkeys(name.strip() for name in given if name.strip()))
    if not names:
        raise InputError("designs: name at least one")
    return names


def job_count(jobs: int | None) -> int:
    if jobs is not None and not (isinstance(jobs, int) and jobs >= 1):
        raise InputError(f"jobs: must be a whole number from 1, not {jobs!r}")
    # A batch job may have been given only some of the machine's cores.
    return jobs or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)


def overrides(settings: Mapping[str, object] | None, **shorthands: object) -> dict[str, object]:
    if not isinstance(settings, Mapping | None):
        raise InputError('settings: must map keys to values, such as {"bidding.margin": 0.1}')
    return {**(settings or {}), **{key: value for key, value in shorthands.items() if value is not None}}


def folder_name(scenario: str | Path) -> str:
    path = Path(scenario).resolve()
    return path.parent.name if path.is_file() else path.name
