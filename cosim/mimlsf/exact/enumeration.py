"""Tries every decision that the leader's constraints allow."""

from __future__ import annotations

import numpy as np

from cosim.errors import InputError

from ..result import Result
from .confirm import OutOfTimeError
from .propagation import Propagator
from .search import Search

_MOST_BINARIES = 24


def enumerate_decisions(search: Search) -> Result:
    form = search.form
    free = int((form.lower[form.z] < form.upper[form.z]).sum())
    if free > _MOST_BINARIES and search.settings.time_limit_s == np.inf:
        raise InputError(
            f"enumerate would try up to 2^{free} decisions: use the method benders, or set a time limit "
            f"(up to {_MOST_BINARIES} binary variables need none)"
        )
    propagator, boxes = Propagator(form.leader_rows, form.z), [(form.lower, form.upper)]
    try:
        while boxes and search.objective > -np.inf:
            if search.out_of_time():
                raise OutOfTimeError
            box = propagator.tighten(*boxes.pop())
            if box is None:
                continue
            undecided = form.z[box[0][form.z] < box[1][form.z]]
            if not undecided.size:
                search.confirm(box[0][form.z])
                continue
            for choice in (1.0, 0.0):
                boxes.append((box[0].copy(), box[1].copy()))
                boxes[-1][0][undecided[0]] = boxes[-1][1][undecided[0]] = choice
        search.prove(np.inf)
    except OutOfTimeError:
        search.prove(search.relaxation_bound())
    return search.result("enumerate")
