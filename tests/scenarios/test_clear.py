"""`cosim clear` on MATPOWER and matgas files: cases worked by hand, and the published references."""

import json
import math

import numpy as np
import pytest
from typer.testing import CliRunner

import cosim
from cosim.cli import app
from cosim.scenarios.formats import read_matpower

from .public_files import GAS, branch, bus, dcline, gen, matpower, piecewise, polynomial, saved

MW_PER_DEGREE = 1000 * math.pi / 180
SLOPED = [polynomial(0.1, 10, 7), polynomial(0.2, 16, 0)]


def cleared(folder, text):
    return cosim.clear(saved(folder, {"case.m": text}))


def clear_command(path):
    return CliRunner().invoke(app, ["clear", str(path), "--json"])


def importing(mw):
    """The cost and prices when bus 2 can import only so much."""
    return 5000 - 40 * mw, [10, 50]


BY_HAND = {
    "a rating of 0 is no limit": ({}, 1000, [10, 10]),
    "a rating": ({"branch": [branch(1, 2, rating=30)]}, *importing(30)),
    "constant costs count": ({"gencost": [polynomial(10, 5), polynomial(50, 7)]}, 1012, [10, 10]),
    "every unit is on": ({"gen": [gen(1), gen(2, least=25)]}, 2000, [10, 10]),
    "shunts are load": ({"bus": [bus(1, shunt=4), bus(2, 100)]}, 1040, [10, 10]),
    "a unit out of service": ({"gen": [gen(1, status=0), gen(2)]}, 5000, [50, 50]),
    "a line out of service": ({"branch": [branch(1, 2, status=0)]}, *importing(0)),
    "an isolated bus takes its parts along": (
        {"bus": [bus(1, 999, kind=4), bus(2, 100)]},
        5000,
        [50],
    ),
    "a tap": ({"branch": [branch(1, 2, rating=50), branch(1, 2, tap=1.25)]}, *importing(90)),
    "a shift": ({"branch": [branch(1, 2, rating=50), branch(1, 2, shift=1)]}, *importing(100 - MW_PER_DEGREE)),
    "a negative reactance": ({"branch": [branch(1, 2, rating=80), branch(1, 2, x=-0.4)]}, *importing(60)),
    "no reactance": ({"branch": [branch(1, 2, x=0, rating=45), branch(1, 2)]}, *importing(45)),
    "an angle limit": ({"branch": [branch(1, 2, angles=(-30, 2))]}, *importing(2 * MW_PER_DEGREE)),
    "the other angle limit": ({"branch": [branch(2, 1, angles=(-3, 1))]}, *importing(3 * MW_PER_DEGREE)),
    "an angle limit with a shift": (
        {"branch": [branch(1, 2, shift=-1, angles=(-2, 2))]},
        *importing(3 * MW_PER_DEGREE),
    ),
    "an angle limit, negative reactance": ({"branch": [branch(1, 2, -0.1, angles=(-1, 9))]}, *importing(MW_PER_DEGREE)),
    "two angle limits of 0 are none": ({"branch": [branch(1, 2, angles=(0, 0))]}, 1000, [10, 10]),
    "one angle limit of 0 holds": ({"branch": [branch(1, 2, angles=(-9, 0))]}, *importing(0)),
    "two reference buses": ({"bus": [bus(1, kind=3, angle=1), bus(2, 100, kind=3)]}, *importing(MW_PER_DEGREE)),
    "no upper limit": ({"gen": [gen(1, most="Inf"), gen(2)]}, 1000, [10, 10]),
    "a dispatchable load": ({"gen": [gen(1), gen(2, most=0, least=-30)]}, 1300 - 1500, [10, 10]),
    "piecewise": ({"gencost": [piecewise((0, 5), (60, 605), (200, 3405)), polynomial(50, 0)]}, 1405, [20, 20]),
    "piecewise, extended": (
        {"gencost": [piecewise((10, 100), (20, 200), (30, 400)), polynomial(50, 0)]},
        1800,
        [20, 20],
    ),
    "not convex": ({"gencost": [piecewise((0, 0), (50, 1000), (200, 2500)), polynomial(50, 0)]}, 2000, [20, 20]),
    "quadratic": ({"gencost": SLOPED}, 7 + 230**2 / 90 + 2300 / 3 + 70**2 / 45 + 1120 / 3, [76 / 3, 76 / 3]),
    "quadratic at a minimum": ({"gencost": SLOPED, "gen": [gen(1), gen(2, least=50)]}, 757 + 1300, [20, 20]),
    "a DC line": ({"branch": [], "dcline": [dcline(2, 1, -35, 5), dcline(1, 2, 0, 9, status=0)]}, *importing(35)),
    "its losses": ({"branch": [], "dcline": [dcline(1, 2, 0, 300, loss=2, share=0.2)]}, 1275, [10, 12.5]),
    "its cost": ({"branch": [], "dcline": [dcline(1, 2, 0, 300)], "dclinecost": [polynomial(3, 1)]}, 1301, [10, 13]),
}


@pytest.mark.parametrize(("tables", "cost", "prices"), BY_HAND.values(), ids=BY_HAND)
def test_matpower_conventions(tmp_path, tables, cost, prices):
    result = cleared(tmp_path, matpower(**tables))
    assert (result.status, result.cost, result.bound) == ("optimal", pytest.approx(cost), pytest.approx(cost))
    assert [price for (price,) in result.prices.values()] == pytest.approx(prices)


@pytest.mark.parametrize(
    "tables",
    [
        {"bus": [bus(1), bus(2, 401)]},
        {"bus": [bus(1), bus(2, 401)], "gencost": SLOPED},
        {"gen": [gen(1, least=101), gen(2)]},
        {"bus": [bus(1), bus(2), bus(3, 1)]},
        {"branch": [branch(1, 2, rating=10, angles=(5, 6))]},
    ],
)
def test_nothing_is_shed(tmp_path, tables):
    result = cleared(tmp_path, matpower(**tables))
    assert (result.status, result.cost, result.prices) == ("infeasible", None, {})


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"gencost": []}, "has no gencost"),
        ({"gencost": [polynomial(1, 1, 1, 1)] * 2}, "line 9: the cost of gen-1 must be linear, piecewise or a convex"),
        ({"gencost": [polynomial(-1, 1, 1)] * 2}, "convex quadratic"),
        ({"gencost": [piecewise((5, 1), (5, 2))] * 2}, "two or more points with rising MW"),
        ({"gen": [gen(1), gen(2, most=5, least=6)]}, "line 10: pmin 6 is above pmax 5"),
        ({"gen": [gen(1, status=0)] * 2}, "no generator in service"),
    ],
)
def test_what_is_no_convex_problem_is_refused(tmp_path, tables, expected):
    with pytest.raises(cosim.InputError, match=expected):
        cleared(tmp_path, matpower(**tables))


@pytest.mark.parametrize(
    ("name", "cost", "lowest", "highest"),
    [
        ("case5_pjm", 17_479.897, 10.0, 39.9427),
        ("case24_ieee_rts", 61_001.240, 49.6740, 49.6740),
        ("case118_ieee", 93_132.679, 25.7584, 28.6495),
        ("case300_ieee", 517_585.535, -3.1367, 77.4776),
        ("case1354_pegase", 1_218_096.856, 4.6021, 38.9703),
    ],
)
def test_pglib_opf_gives_pypowers_results(data, name, cost, lowest, highest):
    result = cosim.clear(data / "pglib-opf" / f"pglib_opf_{name}.m")
    assert result.cost == pytest.approx(cost, abs=1e-3)
    assert (*min(result.prices.values()), *max(result.prices.values())) == pytest.approx((lowest, highest), abs=1e-4)


def test_on_a_large_grid_each_free_unit_runs_where_its_quadratic_cost_meets_its_price(tmp_path, data):
    case, draw = read_matpower(data / "pglib-opf" / "pglib_opf_case1354_pegase.m"), np.random.default_rng(0)
    squares, linear = 10 ** draw.uniform(-5, 0, len(case.costs)), [cost.polynomial[1] for cost in case.costs]
    parts = {"bus": case.buses, "gen": case.generators, "branch": case.branches}
    tables = {name: [row.values.values() for row in rows] for name, rows in parts.items()}
    result = cleared(
        tmp_path, matpower(**tables, gencost=[polynomial(*c, 0) for c in zip(squares, linear, strict=True)])
    )
    free = 0
    for row, (mw,), square, slope in zip(case.generators, result.output.values(), squares, linear, strict=True):
        if row.number("pmin") + 1e-3 < mw < row.number("pmax") - 1e-3:
            assert result.prices[row.text("gen_bus")] == pytest.approx([slope + 2 * square * mw], abs=1e-5)
            free += 1
    assert free > 50
    assert result.bound == pytest.approx(result.cost, rel=1e-7)


def test_gas_flows_against_the_listed_direction_up_to_the_weymouth_limit(tmp_path):
    assert cleared(tmp_path, GAS).cost == pytest.approx(10 * 0.1 * 3600)
    result = cleared(tmp_path, GAS.replace("1 3 0 10 10", "1 3 0 50 50"))
    limit_kg_per_s = math.sqrt(0.2 * (math.pi * 0.01) ** 2 / (0.01 * 10000 * 300**2) * (5e6**2 - 3e6**2))
    assert result.output["receipt-1"] == pytest.approx([100 * limit_kg_per_s], rel=2e-3)
    assert [price for (price,) in result.prices.values()] == pytest.approx([3.6, 9, 9])


def test_a_pipe_that_may_not_turn_carries_nothing(tmp_path):
    header = "% id fr_junction to_junction diameter length friction_factor p_min p_max status is_bidirectional\n"
    result = cleared(tmp_path, GAS.replace("mgc.pipe", header + "mgc.pipe").replace("5e6 1]", "5e6 1 0]"))
    assert result.cost == pytest.approx(10 * 0.25 * 3600)


@pytest.mark.parametrize(
    ("name", "junctions", "sheds"),
    [("case-6", 6, False), ("gaslib-40-E", 40, False), ("GasLib-11-SI", 11, False), ("24-pipe-benchmark", 30, True)],
)
def test_public_gas_networks_clear(data, name, junctions, sheds):
    result = cosim.clear(data / "gas-networks" / f"{name}.m")
    assert (result.status, len(result.prices)) == ("optimal", junctions)
    assert any("cannot be served" in note for note in result.notes) == sheds


def test_the_command_answers_in_json_and_by_its_exit_status(tmp_path):
    done = clear_command(saved(tmp_path, {"case.m": matpower(gen=[gen(1, status=0), gen(2)])}))
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["status"], answer["cost"], answer["bound"]) == (0, "optimal", 5000, 5000)
    assert answer["prices"] == {"1": [50], "2": [50]}
    assert "out of service are left out: gen-1" in done.stderr
    done = clear_command(saved(tmp_path, {"case.m": matpower(bus=[bus(1), bus(2, 401)])}))
    assert (done.exit_code, json.loads(done.stdout)["status"]) == (1, "infeasible")
