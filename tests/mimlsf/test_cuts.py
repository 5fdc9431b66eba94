"""No cut removes an allowed decision."""

from itertools import product

import numpy as np
import pytest

from cosim.mimlsf.exact.benders.relaxation import Node, Relaxation
from cosim.mimlsf.exact.benders.split import Split
from cosim.mimlsf.exact.confirm import FavouriteOutcomes
from cosim.mimlsf.exact.search import Search, Settings
from cosim.mimlsf.exact.standard import StandardForm

from .random_problems import BINARIES, load, random_document


@pytest.mark.parametrize("case", ["I", "II", "III"])
def test_every_cut_holds_at_every_allowed_decision_of_its_node(case, tmp_path):
    form = StandardForm(load(random_document(4, 2, case), tmp_path))
    split, outcomes = Split(form, ()), FavouriteOutcomes(form, "highs", lambda: False)
    relaxation = Relaxation(Search(form, Settings("highs", 0.0, np.inf, 0.5, None, False, ())), split)
    cuts, add, checked = [], relaxation.master.add, {True: 0, False: 0}
    relaxation.master.add = lambda new: (cuts.extend(new), add(new))

    allowed = []
    for z in product((0.0, 1.0), repeat=BINARIES):
        if (outcome := outcomes.outcome(np.array(z))).objective < np.inf:
            point = np.append(outcome.values, np.zeros(split.width - form.width))
            outside = point * ~split.kept
            point[[group.eta for group in split.groups]] = [group.cost @ outside for group in split.groups]
            point[split.theta] = form.cost @ outside[: form.width]
            allowed.append(point)

    for fixed in product((0.0, 1.0, None), repeat=BINARIES):
        lower, upper = (bounds.copy() for bounds in relaxation.master.box)
        for column, value in zip(form.z, fixed, strict=True):
            if value is not None:
                lower[column] = upper[column] = value
        node, inside = Node((lower, upper)), [p for p in allowed if (np.clip(p, lower, upper) == p)[form.z].all()]
        cuts.clear()
        if not relaxation.enter(node):
            assert not inside
            continue
        solution = relaxation.tighten(node, 20)
        for dual in relaxation.duals if solution.found else ():  # also the ceilings that the master did not need
            ceiling = dual.ceiling(solution.x, node.implied, np.inf)
            cuts += [ceiling.cut] if ceiling else []
        for cut in cuts:
            for point in inside if cut.is_local else allowed:
                assert cut.violation(point) < 1e-7
                checked[cut.is_local] += 1
    assert min(checked.values()) > 0
