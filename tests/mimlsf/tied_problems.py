"""Tiny problems in whole numbers, full of ties, and their optimum by trying every complementary pattern."""

from itertools import product

import numpy as np
from scipy.optimize import linprog


def tied_document(seed, followers, binaries=2, variables=2, rows=2):
    """Followers may be infeasible or unbounded at some decisions or at all."""
    random = np.random.default_rng([seed, followers])

    def draw(low, high, *shape):
        return random.integers(low, high + 1, shape).tolist()

    levels, pays_first = [], random.random() < 0.5
    for index in range(followers):
        level = {"c": draw(0, 2, variables), "A": draw(-1, 2, rows, variables), "b": draw(-2, 2, rows)}
        level["A"][0] = draw(1, 2, variables)
        level["D"] = draw(-2, 2, rows, binaries)
        level["B"] = draw(-1, 1, rows, variables) if index else np.zeros((rows, variables)).tolist()
        level["cx"] = [cost * (index == 0) for cost in level["c"]] if pays_first else draw(-1, 3, variables)
        level |= {"Hx": draw(-1, 1, 1, binaries), "Gx": draw(-1, 1, 1, variables), "bx": draw(-4, 0, 1)}
        level |= {"Hy": draw(-1, 1, 1, binaries), "Gy": draw(-1, 1, 1, rows), "by": draw(-2, 0, 1)}
        level["Sy"] = (np.array(draw(-1, 1, 1, rows)) * (seed % 2)).tolist()
        levels.append(level)
    return {"cz": draw(-2, 2, binaries), "levels": levels, "Ry": draw(0, 1, 1, binaries), "qy": draw(-1, 0, 1)}


def favourite_optimum(document):
    return min(_best_at(document, np.array(z)) for z in product((0, 1), repeat=len(document["cz"])))


def _best_at(document, z):
    """Over w = (x_1, y_1, x_2, ...) >= 0, with `slack @ w >= need` and, entry by entry, w or its slack at zero."""
    levels = [{key: np.array(block, dtype=float) for key, block in level.items()} for level in document["levels"]]
    rows, variables = levels[0]["A"].shape
    size, step = len(levels) * (variables + rows), variables + rows
    slack, need, cost = np.zeros((size, size)), np.zeros(size), np.zeros(size)
    leader, floor = np.zeros((2 * len(levels) + 1, size)), np.zeros(2 * len(levels) + 1)
    for index, level in enumerate(levels):
        x, y = index * step + np.arange(variables), index * step + variables + np.arange(rows)
        slack[np.ix_(x, y)], need[x], cost[x] = -level["A"].T, -level["c"], level["cx"]
        slack[np.ix_(y, x)], need[y] = level["A"], level["b"] - level["D"] @ z
        if index:
            slack[np.ix_(y, x - step)] = level["B"]
        leader[2 * index, x], floor[2 * index] = level["Gx"][0], (level["bx"] - level["Hx"] @ z)[0]
        leader[2 * index + 1, y], floor[2 * index + 1] = level["Gy"][0], (level["by"] - level["Hy"] @ z)[0]
        leader[-1, y] = level["Sy"][0]
    floor[-1] = (document["qy"] - np.dot(document["Ry"], z))[0]

    def best(tight):
        """`tight` says, for the first entries, whether the slack is the one at zero."""
        held = [entry for entry, is_tight in enumerate(tight) if is_tight]
        bounds = [(0, None if is_tight else 0) for is_tight in tight] + [(0, None)] * (size - len(tight))
        matrix, limit = np.vstack([-slack, -leader, slack[held]]), np.concatenate([-need, -floor, need[held]])
        solved = linprog(cost * (len(tight) == size), matrix, limit, bounds=bounds, options={"presolve": False})
        if solved.status == 2:
            return np.inf
        if len(tight) == size:
            return solved.fun if solved.status == 0 else -np.inf
        return min(best([*tight, False]), best([*tight, True]))

    return np.dot(document["cz"], z) + best([])
