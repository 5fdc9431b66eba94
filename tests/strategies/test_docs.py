"""The manual's example and the tutorial run, and give what they say."""

import re

import pytest

import cosim
from cosim.agents import SHIPPED_STRATEGIES, strategy_parameters
from tests.conftest import ROOT

from .markets import HEADER, market, of_unit, stepped

MANUAL, TUTORIAL = (
    (ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("strategies.md", "tutorial-strategy.md")
)


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)


def test_the_manuals_own_strategy_climbs_until_it_is_undercut(tmp_path):
    source = blocks(MANUAL, "python")[0]
    assert len(source.splitlines()) < 30
    units = HEADER + "plant,b,100,20,harbour-power\nrival,b,100,28,z\n"
    days = stepped(market(tmp_path, units, days=4, source=source, toml=blocks(MANUAL, "toml")[1]))
    assert [of_unit(day, "offers", "offer_per_mwh", "plant")[0] for day in days] == pytest.approx([20, 25, 30, 25])


def test_the_manual_names_every_strategy_and_parameter():
    for kind, strategy in SHIPPED_STRATEGIES.items():
        for name in (kind, *strategy_parameters(strategy).model_fields):
            assert f"`{name}`" in MANUAL


def test_the_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "duopoly").mkdir()
    for name, content in re.findall(r"^`(\w+\.\w+)`:\n\n```\w*\n(.*?)```", TUTORIAL, re.DOTALL | re.MULTILINE):
        (tmp_path / "duopoly" / name).write_text(content, encoding="utf-8")
    names = {}
    exec("\n".join(blocks(TUTORIAL, "python")), names)
    power = names["power"]
    assert power.markets["mean_price_per_mwh"].tolist() == pytest.approx([20, 40, 50], abs=0.5)
    assert (power.owners["power_mwh"][2:] / 24).tolist() == pytest.approx([200, 500, 300, 300], abs=5)
    assert power.owners["profit"].tolist() == pytest.approx([0, 0, 96e3, 240e3, 216e3, 216e3], rel=0.025, abs=1e-6)
    assert power.deviations["gain"].tolist() == pytest.approx([96e3, -24e3], abs=6000)
    assert names["offers"]["offer_per_mwh"][7:].tolist() == pytest.approx([40] * 3)
    assert cosim.verify(names["results"]).passed
