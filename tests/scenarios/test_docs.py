"""The pages on scenarios say what the code does."""

import re

import pytest

from cosim.scenarios import load_scenario

from .cases import series_text
from .reference import DOCS, PAGES, current


@pytest.mark.parametrize("page", PAGES)
def test_the_reference_tables_are_current(page):
    text = (DOCS / page).read_text(encoding="utf-8")
    assert "<!-- generated" in text
    assert text == current(page), "run `python -m tests.scenarios.reference`"


def test_the_example_loads(tmp_path):
    page = (DOCS / "scenarios.md").read_text(encoding="utf-8")
    for name, content in re.findall(r"^`(\w+\.\w+)`:\n\n```\w*\n(.*?)```", page, re.DOTALL | re.MULTILINE):
        (tmp_path / name).write_text(content, encoding="utf-8")
    (tmp_path / "series.csv").write_text(series_text(demand=1), encoding="utf-8")
    case = load_scenario(tmp_path)
    assert [generator.cost_per_mwh for generator in case.system.generators] == [(10,), (50,)]
    assert case.for_design("cautious").settings.bidding.margin == 0.3
