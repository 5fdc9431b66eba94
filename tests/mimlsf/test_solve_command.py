"""`cosim solve`, its file format, and the examples of the manual."""

import json
import re

import pytest

from cosim.cli import main
from cosim.mimlsf import METHOD_NAMES
from tests.conftest import ROOT

PAGE = (ROOT / "docs" / "mimlsf.md").read_text(encoding="utf-8")


def example(language):
    return re.search(f"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    def command(content, *options):
        path = tmp_path / "port.json"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        monkeypatch.setattr("sys.argv", ["cosim", "solve", str(path), *options])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capfd.readouterr()

    return command


def test_the_worked_example_prints_what_the_manual_says(capsys):
    exec(example("python"), {})
    assert capsys.readouterr().out == example("text")


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
@pytest.mark.parametrize("method", METHOD_NAMES)
def test_the_example_file_has_the_answer_worked_out_by_hand(run, method, solver):
    status, out, _ = run(example("json"), "--method", method, "--solver", solver, "--json")
    answer = json.loads(out)
    assert (status, answer["status"], answer["z"]) == (0, "optimal", [1, 0])
    assert (answer["objective"], answer["bound"]) == pytest.approx((390, 390))
    assert answer["x"] == [pytest.approx([60, 0, 40]), pytest.approx([80, 0])]
    assert (answer["y"][0][:2], answer["y"][1]) == (pytest.approx([6, 4]), pytest.approx([1, 0]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_saved_on_windows_reads_the_same(run, encoding):
    status, out, _ = run(example("json").replace("\n", "\r\n").encode(encoding))
    assert status == 0
    assert re.search(r"objective +390\n", out)


def test_an_infeasible_problem_exits_with_1_and_still_prints_its_answer(run):
    status, out, _ = run(example("json").replace('"by": [-2]', '"by": [5]'), "--json")
    answer = json.loads(out)
    assert (status, answer["status"], answer["objective"], answer["z"]) == (1, "infeasible", None, None)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[30, 50]", "[30, NaN]", "cz[1] must be a finite number"),
        ("[30, 50]", '[30, "50"]', 'cz[1] must be a finite number below 1e+15 in size, not "50"'),
        ("[30, 50]", "[30, 50, 1]", "levels[0].D has 2 columns, but cz has 3 entries"),
        ("[-1, 0, 0]", "[-1, 0]", "levels[0].A[1] has 2 entries, but levels[0].A[0] has 3"),
        ("[[-1, -2, -0.5], [0, 0, 0]]", "[[1, 2], [0, 0]]", "levels[1].B has 2 columns, but levels[0].c has 3 entries"),
        ("[[-1, 0]]", "[-1, 0]", "levels[1].Gy must be a list of rows"),
        ('"Gy"', '"GY"', "levels[1] has the unknown key 'GY': did you mean 'Gy'?"),
        ('"cx": [2, 3, 6]', '"B": [[1], [1], [1]]', "the first level has none"),
        ('"cx"', '"c"', "the key 'c' appears twice"),
        ("1000", "-1", "dual_bound must be a finite number above 0"),
        ("1000}", "1000,}", "line 8, column"),
        ('"levels"', '"level"', "levels must be a list"),
    ],
)
def test_a_bad_file_is_refused_with_the_place_and_the_cause(run, old, new, message):
    status, out, error = run(example("json").replace(old, new))
    assert (status, out) == (2, "")
    assert "port.json" in error
    assert message in error
