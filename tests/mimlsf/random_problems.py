"""Seeded problem files, and a reference solver that shares no code with the package."""

import json
from itertools import product

import numpy as np
from scipy.optimize import linprog

from cosim.mimlsf import read_problem

BINARIES, VARIABLES, ROWS = 4, 3, 2


def load(document, folder):
    path = folder / "problem.json"
    path.write_text(json.dumps(document))
    return read_problem(path)


def random_document(seed, followers, case, *, whole=False):
    """Covering problems with capacities that z opens. `whole` right-hand sides make many duals non-unique."""
    random = np.random.default_rng([seed, followers, len(case)])

    def draw(low, high, *shape):
        return random.integers(low, high + 1, shape) * 1.0 if whole else random.uniform(low, high, shape).round(3)

    levels = []
    for index in range(followers):
        capacity = np.eye(VARIABLES)[:-1]  # the last variable is dear and unlimited
        level = {
            "c": np.append(random.uniform(1, 5, VARIABLES - 1), random.uniform(8, 12)).round(3),
            "A": np.vstack([draw(1, 2, ROWS, VARIABLES), -capacity]),
            "D": np.vstack([draw(-1, 1, ROWS, BINARIES), draw(0, 2, VARIABLES - 1, BINARIES)]),
            "b": np.append(draw(3, 8, ROWS), -draw(0, 1, VARIABLES - 1)),
        }
        if index:
            level["B"] = np.vstack([draw(-1, 1, ROWS, VARIABLES), np.zeros((VARIABLES - 1, VARIABLES))])
        level["cx"] = draw(-2, 4, VARIABLES) if case == "I" else level["c"] * (index == 0)
        levels.append(level)
    document = {"cz": draw(-3, 3, BINARIES), "Z": {"A": -np.ones((1, BINARIES)), "b": [-3]}, "levels": levels}
    _add_binding_conditions(document, random, across_levels=case != "III")
    return json.loads(json.dumps({**document, "dual_bound": 1000}, default=lambda array: array.tolist()))


def _add_binding_conditions(document, random, *, across_levels):
    """Each condition lies between the prices of the unconditioned optimum and those of one other decision."""
    levels = document["levels"]
    cleared = sorted((_clear(document, z) for z in _decisions(document)), key=lambda outcome: outcome[0])
    best, other = cleared[0], cleared[random.integers(2, len(cleared))]

    def between(duals):
        first, second = (np.concatenate([outcome[1], *outcome[3][duals]]) for outcome in (best, other))
        weights = (np.sign(second - first) * random.uniform(0.5, 1.5, first.size)).round(3)
        weights[:BINARIES] *= 0.1
        return weights[None, :BINARIES], weights[None, BINARIES:], [weights @ (0.6 * first + 0.4 * second) - 0.01]

    last = levels[-1]
    last["Hy"], last["Gy"], last["by"] = between(slice(-1, None))
    levels[0]["Gx"], levels[0]["bx"] = -np.ones((1, VARIABLES)), [-other[2][0].sum() - 1]
    if across_levels:
        document["Ry"], weights, document["qy"] = between(slice(None))
        weights[weights == 0] = 1e-3
        for level, part in zip(levels, np.split(weights, len(levels), axis=1), strict=True):
            level["Sy"] = part


def without_price_conditions(document):
    levels = [{key: block for key, block in level.items() if key[-1] != "y"} for level in document["levels"]]
    return {key: block for key, block in {**document, "levels": levels}.items() if key not in ("Ry", "qy")}


def reference_optimum(document):
    """Right where the followers' quantities are unique. Among optimal duals, any that meet the conditions will do."""
    outcomes = (_clear(document, z) for z in _decisions(document))
    return min((cost for cost, z, x, _ in outcomes if _allowed(document, z, x)), default=np.inf)


def _decisions(document):
    every = (np.array(z, dtype=float) for z in product((0, 1), repeat=len(document["cz"])))
    return [z for z in every if (np.dot(document["Z"]["A"], z) >= document["Z"]["b"]).all()]


def _needed(level, z, before):
    return level["b"] - np.dot(level["D"], z) - (np.dot(level["B"], before) if "B" in level else 0)


def _clear(document, z):
    x, y = [], []
    for level in document["levels"]:
        solved = linprog(level["c"], A_ub=-np.array(level["A"]), b_ub=-_needed(level, z, x[-1] if x else None))
        x.append(solved.x)
        y.append(-solved.ineqlin.marginals)
    cost = np.dot(document["cz"], z) + sum(np.dot(lv["cx"], xi) for lv, xi in zip(document["levels"], x, strict=True))
    return cost, z, x, y


def _allowed(document, z, x):
    levels, rows, needs = document["levels"], [], []
    size = len(levels[0]["b"])

    def require(index, matrix, need):
        rows.append(np.kron(np.eye(len(levels))[index], np.reshape(matrix, (-1, size))))
        needs.append(np.ravel(need))

    for index, level in enumerate(levels):
        if "Gx" in level and (np.dot(level["Gx"], x[index]) < np.array(level["bx"]) - 1e-9).any():
            return False
        require(index, -np.transpose(level["A"]), -np.array(level["c"]))
        require(index, _needed(level, z, x[index - 1]), np.dot(level["c"], x[index]) - 1e-9)
        if "Gy" in level:
            require(index, level["Gy"], level["by"] - np.dot(level["Hy"], z))
    if "qy" in document:
        rows.append(np.hstack([level["Sy"] for level in levels]))
        needs.append(document["qy"] - np.dot(document["Ry"], z))
    return linprog(np.zeros(size * len(levels)), A_ub=-np.vstack(rows), b_ub=-np.concatenate(needs)).status == 0
