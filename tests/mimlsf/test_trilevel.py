"""General weak trilevel problems, against pencil and paper and against enumeration."""

import json
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import linprog

from cosim.errors import InputError
from cosim.mimlsf import REFORMULATIONS, WeakTrilevel, read_trilevel, solve_trilevel

# The bottom level makes z1 + z2 = x, and does not care how. The middle level prefers z1, up to 1, and pays y >= z2.
# The top level minimises -x + 3 z1 - 3 y for x up to 3: 2 x up to x = 1, then 6 - 4 x. On its own it would take z2.
SPLIT = {
    **{"c1": [-1], "d1": [-3], "e1": [3, 0], "A1": [[1], [-1]], "a1": [0, -3]},
    **{"d2": [1], "e2": [0, 1], "B2": [[1], [0]], "C2": [[0, -1], [-1, 0]], "a2": [0, -1]},
    **{"F": [[1, 1], [1, 1]], "E3": [[-1], [-1]]},
}


@pytest.mark.parametrize("as_printed", [False, True])
@pytest.mark.parametrize("solver", ["scip", "gurobi"])
@pytest.mark.parametrize("method", REFORMULATIONS)
def test_the_middle_level_chooses_among_the_bottom_levels_solutions(method, solver, as_printed):
    result = solve_trilevel(WeakTrilevel(**SPLIT), method, solver=solver, as_printed=as_printed, time_limit_s=60)
    assert result.status == "optimal"
    assert [result.objective, result.bound] == pytest.approx([-6, -6], abs=5e-3 if as_printed else 1e-6)
    assert [*result.x, *result.y, *result.z] == pytest.approx([3, 2, 1, 2], abs=1e-3 if as_printed else 1e-6)


def by_enumeration(blocks, x):
    """Three LPs in turn, each keeping the optimum of the level below."""
    rows, sides = -blocks["C3"], blocks["A3"] @ x - blocks["a3"]
    for cost in (blocks["e3"] + blocks["E3"] @ x, blocks["e2"], blocks["e1"]):
        least = linprog(cost, rows, sides).fun
        rows, sides = np.vstack([rows, cost]), np.append(sides, least + 1e-9)
    return least + blocks["c1"] @ x


@pytest.mark.parametrize("method", REFORMULATIONS)
@pytest.mark.parametrize("seed", range(6))
def test_linear_levels_agree_with_enumeration(seed, method):
    """Four goods fill a demand of 3 + x. The order of their costs, and so the outcome, changes only at crossings."""
    random = np.random.default_rng(seed)
    blocks = {
        **{"c1": random.normal(size=1), "e1": random.normal(size=4), "A1": [[1], [-1]], "a1": [0, -2]},
        **{"e2": random.normal(size=4), "e3": random.integers(3, 6, 4), "E3": random.integers(-1, 2, (4, 1))},
        **{"C3": np.vstack([np.ones(4), -np.eye(4)]), "a3": np.array([3, -2, -2, -2, -2]), "A3": -np.eye(5, 1)},
    }
    goods = combinations(zip(blocks["e3"], blocks["E3"][:, 0], strict=True), 2)
    crossings = {(b - a) / (s - t) for (a, s), (b, t) in goods if s != t}
    corners = [x for x in crossings | {0, 1, 2} if 0 <= x <= 2]
    # The middle level breaks a tie its own way, so beside a crossing the top level may do better than at it.
    attained = min(by_enumeration(blocks, np.array([x])) for x in corners)
    beside = min(by_enumeration(blocks, np.clip([x + step], 0, 2)) for x in corners for step in (-1e-3, 1e-3))
    result = solve_trilevel(WeakTrilevel(**blocks), method, time_limit_s=60)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(min(attained, beside), abs=1e-5 if attained < beside else 1e-2)


def test_a_bottom_level_that_no_optimisation_gives():
    # With z > 0: z1 + z2 = x and z2 - z1 = 1. So z1 = (x - 1) / 2, and the least x with z1 >= 1 is 3.
    problem = WeakTrilevel(c1=[1], C1=[[1, 0]], a1=[1], q=[0, -1], N=[[-1], [0]], M=[[1, 1], [-1, 1]])
    result = solve_trilevel(problem)
    assert [*result.x, *result.z] == pytest.approx([3, 1, 2])
    with pytest.raises(InputError, match="needs a quadratic program"):
        solve_trilevel(problem, "strong-duality")


@pytest.mark.parametrize("solver", ["scip", "gurobi"])
def test_a_demand_that_the_middle_level_will_not_meet_is_infeasible(solver):
    wants_z2_first = SPLIT | {"A1": [[1], [-1], [0]], "C1": [[0, 0], [0, 0], [0, 1]], "a1": [0, -3, 2.5]}
    result = solve_trilevel(WeakTrilevel(**wants_z2_first), solver=solver)
    assert (result.status, result.found, result.x.size) == ("infeasible", False, 0)


def test_a_file_gives_the_same_problem(tmp_path):
    (path := tmp_path / "split.json").write_text(json.dumps(SPLIT | {"version": 1}), encoding="utf-16")
    assert solve_trilevel(read_trilevel(path)).objective == pytest.approx(-6)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"F": [[1, 2], [2, 1]]}, "F must be positive semidefinite, but has the eigenvalue -1"),
        ({"F": [[1, 1], [0, 1]]}, "F must be symmetric"),
        ({"e2": [0, 1, 2]}, "e2 has 3 entries, but e1 has 2 entries"),
        ({"c1": [float("nan")]}, r"c1\[0\] must be a finite number"),
        ({"f": [[1]]}, "unknown key 'f': did you mean 'F'"),
        ({"q": [0, 0]}, "not both"),
        ({"version": 2}, "reads version 1"),
        ({"levels": []}, "use the method benders"),
    ],
)
def test_faults_are_named(tmp_path, change, message):
    (path := tmp_path / "bad.json").write_text(json.dumps(SPLIT | change))
    with pytest.raises(InputError, match=f"bad.json: .*{message}"):
        read_trilevel(path)


def test_an_unsuitable_solver_is_refused():
    with pytest.raises(InputError, match="choose from scip, gurobi"):
        solve_trilevel(WeakTrilevel(**SPLIT), solver="highs")
