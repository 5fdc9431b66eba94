"""`cosim clear` on pglib-uc files, against the library's model written out row by row."""

import json
from collections import defaultdict

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import dok_array

import cosim

from .public_files import COMMITMENT, saved, thermal


class Rows:
    """A mixed-integer program over variables that are named by tuples. Those of u, v, w and δ are binary."""

    def __init__(self):
        self.index, self.rows, self.cost = defaultdict(lambda: len(self.index)), [], {}

    def add(self, terms, lower=-np.inf, upper=np.inf):
        self.rows.append(({self.index[name]: weight for name, weight in terms.items()}, lower, upper))

    def optimum(self):
        matrix = dok_array((len(self.rows), len(self.index)))
        for row, (terms, _, _) in enumerate(self.rows):
            for column, weight in terms.items():
                matrix[row, column] = weight
        binary = np.array([name[0] in ("u", "v", "w", "δ") for name in self.index])
        limits = LinearConstraint(matrix, *zip(*(row[1:] for row in self.rows), strict=True))
        cost, bounds = [self.cost.get(name, 0) for name in self.index], Bounds(0, np.where(binary, 1, np.inf))
        return milp(cost, constraints=limits, integrality=binary, bounds=bounds, options={"mip_rel_gap": 0}).fun


def library_optimum(case):
    """None for an infeasible case."""
    model, hours, units = Rows(), range(1, case["time_periods"] + 1), case["thermal_generators"]
    for t in hours:
        supply = {("p", g, t): 1 for g in units} | {("u", g, t): units[g]["power_output_minimum"] for g in units}
        model.add(supply | {("wind", t): 1}, case["demand"][t - 1], case["demand"][t - 1])
        model.add({("r", g, t): 1 for g in units}, case["reserves"][t - 1])
        wind = case["renewable_generators"]["wind"]
        model.add({("wind", t): 1}, wind["power_output_minimum"][t - 1], wind["power_output_maximum"][t - 1])
    for g, unit in units.items():
        add_status(model, g, unit, hours)
        add_output(model, g, unit, hours)
    return model.optimum()


def add_status(model, g, unit, hours):
    was_on, lags = unit["unit_on_t0"], [tier["lag"] for tier in unit["startup"]]
    up, down = unit["time_up_minimum"], unit["time_down_minimum"]
    for t in hours:
        if t <= (up - unit["time_up_t0"] if was_on else down - unit["time_down_t0"]):
            model.add({("u", g, t): 1}, was_on, was_on)
        model.add({("u", g, t): 1}, unit["must_run"])
        switch = {("u", g, t): 1, ("v", g, t): -1, ("w", g, t): 1}
        model.add(*((switch, was_on, was_on) if t == 1 else (switch | {("u", g, t - 1): -1}, 0, 0)))
        if t >= up:
            model.add({("v", g, i): 1 for i in range(t - up + 1, t + 1)} | {("u", g, t): -1}, upper=0)
        if t >= down:
            model.add({("w", g, i): 1 for i in range(t - down + 1, t + 1)} | {("u", g, t): 1}, upper=1)
        model.add({("δ", g, s, t): 1 for s in range(len(lags))} | {("v", g, t): -1}, 0, 0)
        model.cost |= {("δ", g, s, t): tier["cost"] for s, tier in enumerate(unit["startup"])}
        for s in range(len(lags) - 1):
            if t >= lags[s + 1]:
                model.add({("w", g, t - i): -1 for i in range(lags[s], lags[s + 1])} | {("δ", g, s, t): 1}, upper=0)
            elif t > lags[s + 1] - unit["time_down_t0"]:
                model.add({("δ", g, s, t): 1}, upper=0)


def add_output(model, g, unit, hours):
    least, most, points = unit["power_output_minimum"], unit["power_output_maximum"], unit["piecewise_production"]
    before = unit["unit_on_t0"] * (unit["power_output_t0"] - least)
    starting, stopping = (max(most - unit[f"ramp_{way}_limit"], 0) for way in ("startup", "shutdown"))
    model.add({("w", g, 1): stopping}, upper=(most - least) * unit["unit_on_t0"] - before)
    for t in hours:
        held = {("p", g, t): 1, ("r", g, t): 1}
        model.add(held | {("u", g, t): least - most, ("v", g, t): starting}, upper=0)
        if t < hours[-1]:
            model.add(held | {("u", g, t): least - most, ("w", g, t + 1): stopping}, upper=0)
        earlier, constant = ({}, before) if t == 1 else ({("p", g, t - 1): -1}, 0)
        model.add(held | earlier, upper=unit["ramp_up_limit"] + constant)
        model.add({("p", g, t): 1} | earlier, lower=constant - unit["ramp_down_limit"])
        model.add({("λ", g, k, t): point["mw"] - least for k, point in enumerate(points)} | {("p", g, t): -1}, 0, 0)
        model.add({("λ", g, k, t): 1 for k in range(len(points))} | {("u", g, t): -1}, 0, 0)
        model.cost |= {("λ", g, k, t): point["cost"] for k, point in enumerate(points)}


def random_case(seed, hours=8):
    draw = np.random.default_rng(seed)

    def whole(lowest, highest):
        return int(draw.integers(lowest, highest + 1))

    units = {"slack": thermal(0, 150, [(0, 0), (150, 30000)], unit_on_t0=1, time_up_t0=1, time_down_t0=0)}
    for name in "abc":
        least, down, is_on = whole(0, 25), whole(1, 2), whole(0, 1)
        most = least + whole(0, 2) * 20
        points = zip(np.linspace(least, most, 3), np.cumsum(draw.integers(50, 600, 3)).tolist(), strict=True)
        lags = np.cumsum([down, whole(1, 4), whole(1, 4)]).tolist()[: whole(1, 3)]
        units[name] = thermal(
            least,
            most,
            list(points)[: 3 if most > least else 1],
            **{f"ramp_{way}_limit": whole(5, 70) for way in ("up", "down")},
            **{f"ramp_{way}_limit": least + whole(0, 2) * whole(0, 30) for way in ("startup", "shutdown")},
            must_run=int(draw.random() < 0.15),
            time_up_minimum=whole(1, 3),
            time_down_minimum=down,
            unit_on_t0=is_on,
            power_output_t0=is_on * whole(least, most),
            time_up_t0=is_on * whole(1, 3),
            time_down_t0=(1 - is_on) * whole(1, 9),
            startup=[{"lag": lag, "cost": 40 + 150 * tier} for tier, lag in enumerate(lags)],
        )
    wind = draw.integers(0, 30, hours)
    return {
        "time_periods": hours,
        "demand": draw.integers(30, 130, hours).tolist(),
        "reserves": draw.integers(0, 110, hours).tolist(),
        "thermal_generators": units,
        "renewable_generators": {
            "wind": {"power_output_minimum": (wind // 4).tolist(), "power_output_maximum": wind.tolist()}
        },
    }


def cleared(folder, case, **options):
    return cosim.clear(saved(folder, {"case.json": json.dumps(case)}), 0.0, **options)


@pytest.mark.parametrize("seed", range(30))
def test_random_cases_cost_what_the_librarys_model_does(tmp_path, seed):
    case = random_case(seed)
    expected, result = library_optimum(case), cleared(tmp_path, case)
    assert result.status == ("infeasible" if expected is None else "optimal")
    assert (result.cost, result.bound) == pytest.approx((expected, expected))


def test_an_early_restart_pays_for_the_time_off_before_the_horizon(tmp_path):
    tiers = [{"lag": 1, "cost": 1}, {"lag": 5, "cost": 100}]
    units = {"only": thermal(10, 10, [(10, 0)], startup=tiers, time_down_t0=50)}
    case = {"time_periods": 5, "demand": [10, 0, 10, 0, 10], "thermal_generators": units}
    assert cleared(tmp_path, case).cost == pytest.approx(100 + 100 + 1)


def test_a_must_run_unit_that_begins_off_pays_its_start_or_cannot_start(tmp_path):
    units = {"dear": thermal(10, 10, [(10, 900)], must_run=1), "cheap": thermal(0, 10, [(0, 0), (10, 1)])}
    case = {"time_periods": 2, "demand": [10, 10], "thermal_generators": units}
    assert cleared(tmp_path, case).cost == pytest.approx(100 + 2 * 900)
    units["dear"]["time_down_minimum"] = 6
    assert cleared(tmp_path, case).status == "infeasible"


def test_prices_are_those_of_the_fixed_commitment(tmp_path):
    result = cleared(tmp_path, json.loads(COMMITMENT), time_limit_s=60)
    assert result.prices == {"system": pytest.approx([10] * 12 + [40] * 12)}
    assert np.sum(list(result.output.values()), axis=0) == pytest.approx([60] * 12 + [150] * 12)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ('"time_periods": 24', '"time_periods": 25', "key demand: has 24 values, but needs 25"),
        ('"time_periods": 24', '"time_periods": 9e6', "limit of 5,000,000 generator-hours"),
        ('"mw": 100', '"mw": 90', "base.piecewise_production: must run from the unit's minimum, 20 MW, to its maximum"),
        ('"cost": 90', '"cost": 9', "peak.startup: each lag must appear once, and costs must not fall"),
        ('"must_run": 0', '"must_run": "no"', "base.must_run: must be 0 or 1, not 'no'"),
        ('"cost": 300', '"cost": NaN', r"piecewise_production\[0\].cost: must be a number"),
        ('"thermal_generators"', '"generators"', "is not a pglib-uc case"),
        ("[5, 5", "[" * 5000, "nested deeper than"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_is_refused_with_its_key(tmp_path, old, new, expected):
    with pytest.raises(cosim.InputError, match=expected):
        cosim.clear(saved(tmp_path, {"case.json": COMMITMENT.replace(old, new)}))


def test_a_public_case_lands_within_egrets_bounds(data):
    result = cosim.clear(data / "pglib-uc" / "rts_gmlc" / "2020-06-09.json", 0.01)
    assert result.status == "optimal"
    assert 3_721_409.65 <= result.cost <= result.bound / 0.99
    assert result.bound <= 3_723_161.09
