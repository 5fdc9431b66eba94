import json

import numpy as np
import pandas as pd
import pytest

import cosim
from cosim.analysis import FORECAST_ERROR, foresight_study
from cosim.cli import app
from tests.analysis.browser import open_page
from tests.scenarios.cases import GAS, write_case


@pytest.fixture
def study(tmp_path, capsys):
    case = write_case(tmp_path / "case", buses="name\nnorth\n", loads="name,bus,demand_mw\ntown,north,50\n", **GAS)
    options = ["--scenario", case, "--errors", "0.2", "--seeds", 3, "--days", 1, "--jobs", 1, "--out", tmp_path / "out"]
    app(["study", "value-of-foresight", *map(str, options), "--json"], standalone_mode=False)
    return tmp_path / "out", json.loads(capsys.readouterr().out)


def test_shares_are_given_only_of_a_saving_that_is_established(study, browser):
    folder, answer = study
    assert len(answer["rows"]) == 2 * 2 * 2
    assert {(row["reason"], row["share"]) for row in answer["rows"]} == {("no difference", None)}

    # The same runs, with made-up costs: savings of 100, 110 and 120, of which a known part survives.
    kept = {("anticipatory", 0): 1, ("hedged", 0): 1, ("anticipatory", 0.2): 0.25, ("hedged", 0.2): 0.75}
    record = json.loads((folder / "sweep.json").read_text())
    for run in record["runs"]:
        share = kept.get((run["design"], run["changes"].get(FORECAST_ERROR, 0)), 0)
        run["summary"]["resource_cost"] = 5000 + 900 * run["seed"] - share * (100 + 10 * run["seed"])
        run["cost_tolerance"] = 0
    (folder / "sweep.json").write_text(json.dumps(record))
    found = foresight_study(cosim.Sweep(folder))
    costs = pd.read_csv(folder / "foresight.csv").query("measure == 'resource_cost'")
    assert costs["share"].tolist() == pytest.approx(list(kept.values()))
    assert costs["hedging_difference"].tolist() == pytest.approx([np.nan, 0, np.nan, -55], nan_ok=True)
    assert costs["high"].iloc[0] == pytest.approx(-110 + 4.3027 * 10 / 3**0.5, abs=1e-3)  # Student's t for 2 degrees
    with open_page(browser, found.report) as page:
        assert "anticipatory keeps 25% and hedged keeps 75% of the resource cost" in page.inner_text("body")
