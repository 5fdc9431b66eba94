"""A user's own strategy travels with its scenario, and its mistakes are named."""

import shutil

import pytest

import cosim
from cosim.errors import InputError
from cosim.scenarios import load_scenario, write_scenario
from cosim.strategies import measure_market_power
from tests.scenarios.cases import assert_same

from .markets import market, of_unit, stepped, stored

PREAMBLE = "from dataclasses import dataclass, replace\nimport numpy as np\nfrom cosim.strategies import Strategy\n"
FLAT = f"""{PREAMBLE}
@dataclass
class Mine(Strategy):
    price: float = 33.0
    def offer(self, offer, today):
        return offer.priced(self.price)
"""
MINE = {"kind": "mine.py:Mine"}
BLOCKS = "unit,block,size_mw,cost_per_mwh\na1,1,50,20\na1,2,50,30\n"


def test_the_file_travels_to_copies_runs_and_workers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "code").mkdir()
    (tmp_path / "code" / "mine.py").write_text(FLAT, encoding="utf-8")
    settings = {
        "strategies.a.kind": "code/mine.py:Mine",
        "designs.dearer.settings": {"strategies.a.price": "44"},
        "designs.plain.settings": {"strategies.a.kind": "cost-based"},
    }
    copy = cosim.init("copy", market(tmp_path), settings=settings)
    shutil.rmtree("code")
    results = cosim.compare(copy, ["myopic", "dearer", "plain"], out="out", jobs=2, progress=False)
    prices = results.table("buses").groupby("design")["price_per_mwh"].mean().to_dict()
    assert prices == pytest.approx({"myopic": 33, "dearer": 44, "plain": 20})
    assert (results.runs["dearer"].folder / "inputs" / "mine.py").read_text(encoding="utf-8") == FLAT


def test_a_written_copy_keeps_strategies_and_files_named_by_a_full_path(tmp_path):
    (tmp_path / "other.py").write_text(FLAT, encoding="utf-8")
    overrides = {
        "strategies.a": {**MINE, "price": "1e1", "units": ["a1"]},
        "strategies.z": {"kind": "roth-erev", "mark_ups": "[0, 0.5]", "tries_cap": "false"},
        "designs.own.settings.strategies.a.kind": f"{tmp_path / 'other.py'}:Mine",
    }
    case = load_scenario(market(tmp_path, source=FLAT), overrides=overrides)
    assert case.settings.strategies["z"].parameters == {"mark_ups": [0, 0.5], "tries_cap": False}
    write_scenario(case, tmp_path / "copy")
    (tmp_path / "other.py").unlink()
    assert_same(load_scenario(tmp_path / "copy").for_design("own"), case.for_design("own"))


def test_a_run_does_not_resume_with_an_edited_file(tmp_path):
    case = market(tmp_path, source=FLAT)
    run = stored(case, tmp_path / "out", a=MINE)
    (case / "mine.py").write_bytes(FLAT.replace("\n", "\r\n").encode("utf-16"))
    stored(case, run.folder, a=MINE)
    (run.folder / "inputs" / "mine.py").write_text(FLAT.replace("33", "34"), encoding="utf-8")
    with pytest.raises(InputError, match="inputs: was edited"):
        stored(case, run.folder, a=MINE)
    (case / "mine.py").write_text(FLAT.replace("33", "34"), encoding="utf-8")
    with pytest.raises(InputError, match=r"holds a different run.*mine\.py differs"):
        stored(case, run.folder, a=MINE)


def test_only_a_simulation_runs_the_file(tmp_path):
    trace = tmp_path / "trace"
    case = market(tmp_path, source=f"{FLAT}\nopen({str(trace)!r}, 'w').close()\n")
    run = stored(case, tmp_path / "out", a=MINE)
    trace.unlink()
    assert cosim.check(run.folder / "inputs") == []
    cosim.init(tmp_path / "copy", run.folder / "inputs")
    cosim.report(run)
    measure_market_power(run)
    verdict = cosim.verify(run)
    assert not trace.exists()
    assert verdict.passed


def test_a_strategy_sees_prices_and_its_own_outcome_and_may_change_arrays_in_place(tmp_path):
    source = f"""{PREAMBLE}
class Mine(Strategy):
    wants_indication = True
    def offer(self, offer, today):
        offer.price_per_mwh[:] += today.likely_price_per_mwh["b"][0] + today.memory.get("profit", 0) / 1920
        return offer
    def learn(self, outcome, today):
        assert [unit.unit for unit in outcome.units] == ["a1"]
        outcome.price_per_mwh["b"][:] = outcome.units[0].output_mw[:] = 0
        today.memory["profit"] = np.float32(outcome.profit)
"""
    first, second = stepped(market(tmp_path, days=2, source=source), a=MINE)
    assert first["buses"]["price_per_mwh"].tolist() == pytest.approx([40] * 24)
    assert of_unit(first, "units", "output_mw", "a1") == pytest.approx([80] * 24)
    assert of_unit(second, "offers", "offer_per_mwh", "a1") == pytest.approx([60])


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ("offer(s, o, t): return 1 / 0", "offer of a1: mine.py, line 5: ZeroDivisionError: division by zero"),
        ("prepare(s, t): raise SystemExit(0)", "mine.py, line 5: SystemExit"),
        ("learn(s, o): pass", "TypeError: Mine.learn() takes 2 positional arguments but 3 were given"),
        ("__init__(s): raise KeyError('k')", "mine.py, line 5: KeyError: 'k'"),
        ("offer(s, o, t): pass", "must return an Offer, not NoneType"),
        (
            "offer(s, o, t): return o.priced([1, 2, 3])",
            "line 5: ValueError: needs one number or an array of shape (2,)",
        ),
        ("offer(s, o, t): return replace(o, available_mw=5)", "available_mw must have the shape (24,), not ()"),
        ("offer(s, o, t): return replace(o, price_per_mwh='x')", "price_per_mwh must be an array of numbers"),
        ("offer(s, o, t): return o.marked_up(np.nan)", "price_per_mwh must be finite, but holds nan"),
        ("offer(s, o, t): return o.priced([30, 20])", "must not fall from block to block, but goes from 30 in block 1"),
        ("offer(s, o, t): return o.limited(-1)", "between 0 and the unit's 100, but is -1 in hour 1"),
        ("offer(s, o, t): return replace(o, available_mw=2 * o.available_mw)", "the unit's 100, but is 200"),
        ("offer(s, o, t): return replace(o, block_mw=[1, 2])", "may change only price_per_mwh and available_mw"),
        ("learn(s, o, t): t.memory['p'] = [np.ones(2)]", "memory['p'][0] is of type ndarray, which JSON cannot hold"),
        ("learn(s, o, t): t.memory['p'] = {1: 2}", "memory['p'] has the key 1, but keys in JSON are text"),
        ("learn(s, o, t): t.memory['p'] = np.inf", "memory['p'] is inf"),
        ("learn(s, o, t): t.memory['p'] = t.memory", "memory contains itself"),
    ],
)
def test_a_mistake_names_the_owner_day_and_cause(tmp_path, method, message):
    case = market(tmp_path, source=f"{PREAMBLE}class Mine(Strategy):\n    def {method}\n", blocks=BLOCKS)
    with pytest.raises(InputError) as caught:
        stepped(case, a=MINE)
    assert str(caught.value).startswith("strategy mine.py:Mine of a, on 2025-01-01")
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("source", "choice", "message"),
    [
        ("class Mine(:\n", MINE, "mine.py, line 1: is not valid Python"),
        ("import no_such_package\nclass Mine: pass\n", MINE, "mine.py, line 1: ModuleNotFoundError"),
        ("class Mine: pass\n", MINE, "Mine must be a subclass of cosim.strategies.Strategy"),
        (FLAT, {"kind": "mine.py:Mien"}, "unknown class 'Mien'; did you mean 'Mine'?"),
        (FLAT, {"kind": "mine.py"}, "write your own strategy as FILE.py:Class"),
        (FLAT, {"kind": "yours.py:Mine"}, "there is no file"),
        (
            FLAT,
            {**MINE, "prize": 1},
            "strategies.a.prize: for mine.py:Mine, unknown key 'prize'; did you mean 'price'?",
        ),
        (FLAT, {**MINE, "price": "high"}, "strategies.a.price: must be a number, not 'high'"),
        (FLAT.replace(" = 33.0", ""), MINE, "strategies.a.price: needs a value"),
    ],
    ids=range(9),
)
def test_a_faulty_file_or_parameter_is_refused_before_the_first_day(tmp_path, source, choice, message):
    with pytest.raises(InputError) as caught:
        stepped(market(tmp_path, source=source), a=choice)
    assert message in str(caught.value)


def test_two_files_are_never_confused(tmp_path, monkeypatch):
    case = market(tmp_path, source=FLAT, toml='[strategies.a]\nkind = "mine.py:Mine"\n')
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(FLAT.replace("33", "34"), encoding="utf-8")
    assert load_scenario(case).plugins == {"mine.py": FLAT}
    assert "which differ" in cosim.check(case, settings={"strategies.z.kind": "mine.py:Mine"})[0]
    assert "also called mine.py" in cosim.check(case, settings={"strategies.z.kind": f"{tmp_path}/mine.py:Mine"})[0]


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        ('[strategies.zz]\nkind = "mark-up"', "key strategies.zz: unknown owner 'zz'; did you mean 'z'?"),
        (
            '[strategies.a]\nkind = "markup"',
            "key strategies.a.kind: unknown strategy 'markup'; did you mean 'mark-up'?",
        ),
        ("[strategies.a]\nmark_up = 1", "key strategies.a.mark_up: for cost-based, unknown key 'mark_up'"),
        ('[strategies.a]\nkind = "withholding"\nshare = 20', "key strategies.a.share: must be at most 1, not 20"),
        ('[strategies.a]\nkind = "mark-up"\nmark_up = true', "key strategies.a.mark_up: must be a number, not true"),
        ('[strategies.a]\nkind = "mark-up"\nmark_up = nan', "mark_up must be a finite number"),
        ('[strategies.a]\nkind = "roth-erev"\nmark_ups = []', "key strategies.a.mark_ups: needs at least one value"),
        ('[strategies.a]\nkind = "roth-erev"\nmark_ups = [-2]', "key strategies.a.mark_ups: must be at least -1"),
        ('[strategies.a]\nunits = ["z1"]', "key strategies.a.units: among those of a, unknown unit 'z1'"),
        ('[strategies.a]\nkind = "cournot"', "cournot needs demand that falls with the price"),
        ('[strategies]\na = "mark-up"', "key strategies.a: must be a table"),
        (
            '[designs.d.settings]\n"strategies.a.kind" = "x"',
            "key designs.d.settings.strategies.a.kind: unknown strategy",
        ),
    ],
)
def test_check_names_what_is_wrong_with_a_choice(tmp_path, toml, message):
    (problem,) = cosim.check(market(tmp_path, toml=toml))
    assert message in problem
