import json
import re
from html.parser import HTMLParser

import pytest

import cosim
from cosim.analysis import comparison_rows

from .heat_runs import HEATED, UNDERBID_HEAT
from .small_runs import DAYS, ONE_BUS, WHOLE, alter, compare, cut_short, write_scenario


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.scripts, self._open = [], "", [], None
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join(self.text.split())
        self.charts = json.loads(self.scripts[0])

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        self._open = tag

    def handle_endtag(self, tag):
        self._open = None

    def handle_data(self, data):
        if self._open == "script":
            self.scripts.append(data)
        elif self._open != "style":
            self.text += data


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    toml = 'description = "A loop and an island"\n[provenance]\nsynthetic = "All made up"'
    return compare(tmp_path_factory.mktemp("whole"), WHOLE, toml=toml)


@pytest.fixture(scope="module")
def page(whole):
    return Page(whole.folder / "report.html")


def test_it_needs_no_network_and_embeds_plotly_once(whole, page):
    assert [attrs[key] for _, attrs in page.tags for key in ("src", "href") if key in attrs] == ["data:,"]
    assert sum(len(script) > 1e6 for script in page.scripts) == 1
    assert (whole.folder / "report.html").stat().st_size < 6e6


def test_it_states_the_results_and_their_source(whole, page):
    myopic, anticipatory = whole.summary()["resource_cost"]
    saving = myopic - anticipatory
    assert f"The resource cost is ${myopic / 1e6:.2f} million under myopic" in page.text
    assert f"Under anticipatory it is ${saving:,.0f} ({saving / myopic:.1%}) lower." in page.text
    assert "Under anticipatory, no gas plant ran on an invalid bid." in page.text
    assert "shed 216 MWh of power" in page.text  # 6 MW on the island, 12 hours a day
    for fact in ("30 December 2025 to 1 January 2026 (3 days)", "A loop and an island", "All made up"):
        assert fact in page.text
    assert f"cosim {cosim.__version__}" in page.text
    assert "Unfinished" not in page.text


def test_the_charts_show_the_stored_values(whole, page):
    gas, power, carbon, losses = (chart["data"][0] for chart in page.charts)
    run, day = whole.runs["myopic"], DAYS[1]
    buses = run.table("buses", day, day).query("demand_mw > 0")
    assert gas["x"] == DAYS
    assert gas["y"][0] == pytest.approx(run.table("gas_zones", end=DAYS[0])["price_per_mmbtu"].mean(), abs=1e-4)
    assert power["y"][1] == pytest.approx(buses["price_per_mwh"] @ buses["demand_mw"] / buses["demand_mw"].sum())
    assert carbon["y"] == pytest.approx(list(run.table("carbon")["price_per_t"]), abs=1e-4)
    assert losses["y"][-1] == pytest.approx(run.summary()["invalid_bid_loss"] / 1e6, abs=1e-4)


def test_axes_have_units_and_a_design_has_one_colour(page):
    units = [re.search(r"\(([^,)]+)", chart["layout"]["yaxis"]["title"]["text"])[1] for chart in page.charts]
    assert units == ["$/MMBtu", "$/MWh", "$/t CO2", "$ million"]
    pens = {(line["name"], line["line"]["color"]) for chart in page.charts for line in chart["data"]}
    assert len(pens) == len({colour for _, colour in pens}) == 2


def test_the_table_has_a_column_for_each_design_and_the_difference(whole):
    table, hours = comparison_rows(whole), whole.summary()["invalid_bid_hours"]["myopic"]
    assert list(table.columns) == ["myopic", "anticipatory", "anticipatory vs myopic"]
    assert list(table.loc["Invalid bids (unit-hours)"]) == [f"{hours}", "0", f"-{hours} (-100.0%)"]
    assert list(table.loc["Power shed (MWh)"]) == ["216", "216", "0"]


@pytest.mark.parametrize(("extra_cost", "labelled"), [(900, True), (-900, True), (1100, False)])
def test_a_difference_within_the_proven_gap_is_labelled(tmp_path, extra_cost, labelled):
    results = compare(tmp_path, ONE_BUS, **{"power.look_ahead_h": 0})
    alter(results.folder / "myopic", "commitment", 0, "", proven_bound=lambda bound: bound - 1000)
    alter(results.folder / "anticipatory", "totals", 0, "", resource_cost=lambda cost: cost + extra_cost)
    difference = comparison_rows(results).loc["Resource cost ($)"].iloc[-1]
    assert difference.startswith(f"{extra_cost:+,} (")
    assert ("within solver tolerance" in difference) == labelled
    assert ("does not rank the two" in Page(cosim.report(results.folder)).text) == labelled


def test_a_single_run_without_gas_or_carbon(tmp_path):
    scenario = write_scenario(tmp_path / "scenario", ONE_BUS)
    run = cosim.run(scenario, out=tmp_path / "out", settings={"carbon.enabled": False}, progress=False)
    page = Page(cosim.report(run.folder))
    # By night 75 MW at $10; by day 100 MW at $10 and 80 MW at $50.
    assert list(comparison_rows(run).loc["Resource cost ($)"]) == ["207,000"]
    assert [chart["data"][0]["y"] for chart in page.charts] == [[pytest.approx((75 * 10 + 180 * 50) / 255)] * 3]
    assert "Gas shed" not in page.text


def test_unfinished_designs_are_compared_over_the_same_days(tmp_path):
    results = compare(tmp_path, ONE_BUS)
    cut_short(results.folder / "anticipatory", 2)
    assert list(comparison_rows(results).loc["Resource cost ($)"]) == ["138,000", "138,000", "0"]
    assert "myopic has 3 of 3 days, anticipatory has 2 of 3 days" in Page(cosim.report(results.folder)).text


def test_designs_that_have_not_begun(tmp_path):
    results = compare(tmp_path, ONE_BUS)
    cut_short(results.folder / "myopic", 0)
    assert list(comparison_rows(results).loc["Days"]) == ["0", "3"]
    assert {line["name"] for line in Page(cosim.report(results.folder)).charts[0]["data"]} == {"anticipatory"}
    cut_short(results.folder / "anticipatory", 0)
    page = Page(cosim.report(results.folder))
    assert page.charts == []
    assert "No finished day" in page.text


def test_names_from_the_users_files_stay_text(tmp_path):
    name = "</script><marquee>R&D"
    tables = WHOLE | {"gas_junctions": WHOLE["gas_junctions"].replace("East", name)}
    toml = f'name = "{name}"\ndescription = "{name}"\n[provenance]\n"{name}" = "{name}"'
    page = Page(compare(tmp_path, tables, ["myopic"], toml).folder / "report.html")
    assert "marquee" not in {tag for tag, _ in page.tags}
    assert f"Gas price: {name}" in page.text
    assert "marquee" not in json.dumps(page.charts)


def test_heat_gets_its_rows_its_prices_and_its_units(tmp_path):
    results = compare(tmp_path, HEATED, ["myopic", "electricity-aware"], days=1)
    table, page, run = comparison_rows(results), Page(results.folder / "report.html"), results.runs["myopic"]
    sectors = ["Power sector's cost ($)", "Heat sector's cost ($)", "Gas sector's cost ($)", "Outside allowances ($)"]
    shown = table["myopic"].str.replace(",", "").astype(float)
    assert shown[sectors].sum() == pytest.approx(shown["Resource cost ($)"], abs=2.5)
    assert shown["Curtailment (MWh)"] == round(run.summary()["curtailed_mwh"]) > 0
    assert shown["Invalid heat bids (unit-hours)"] == run.table("heat_units")["invalid"].sum() > 0
    assert SHARE not in table.index

    zones = run.table("heat_zones")
    mean_price = zones["price_per_mwh"] @ zones["demand_mw"] / zones["demand_mw"].sum()
    assert page.charts[2]["data"][0]["y"] == [pytest.approx(mean_price, abs=1e-4)]
    for name, market in (("gas_plants", "power"), ("heat_units", "heat")):
        losses = run.table(name).query("invalid and unit == 'chp'")["invalid_bid_loss"]
        assert f"chp ({market})${losses.sum():,.0f} in {len(losses)} h" in page.text
    assert page.text.index("chp (power)") < page.text.index("pump (heat)")


def test_heat_without_gas_plants(tmp_path):
    results = compare(tmp_path, UNDERBID_HEAT, ["electricity-aware"], days=1)
    text = Page(results.folder / "report.html").text
    # The pump is $2 short: on 10 MW for 3 hours, and on 40 MW for the 12 hours in which 10 MW are shed.
    assert "units lost $1,020 on invalid bids in 15 unit-hours (15 overrides)" in text
    assert "pump (heat)$1,020 in 15 h" in text
    assert "shed 120 MWh of heat" in text
    assert list(comparison_rows(results).loc["Heat shed (MWh)"]) == ["120"]


SHARE = "Share of the value of coordination"


@pytest.mark.parametrize(
    ("saving", "value", "shares"),
    [
        (1500, 2000, ["75.0%", "0.0%", "100.0%"]),
        (-3000, 2000, ["-150.0%", "0.0%", "100.0%"]),
        (500, 2000, ["25.0% (within solver tolerance)", "0.0%", "100.0%"]),
        (500, 900, ["not established"] * 3),
        (500, 0, ["not established"] * 3),
        (500, -2000, ["not established"] * 3),
    ],
)
def test_the_share_of_the_value_of_coordination(tmp_path, saving, value, shares):
    results = compare(tmp_path, ONE_BUS, ["gas-aware", "myopic", "integrated"], days=1, **{"power.look_ahead_h": 0})
    alter(results.folder / "myopic", "commitment", 0, "", proven_bound=lambda bound: bound - 1000)
    alter(results.folder / "gas-aware", "totals", 0, "", resource_cost=lambda cost: cost - saving)
    alter(results.folder / "integrated", "totals", 0, "", resource_cost=lambda cost: cost - value)
    assert list(comparison_rows(results).loc[SHARE])[:3] == shares
    sentence = "is not established" if "not established" in shares else f"gas-aware achieves is {shares[0]}."
    assert sentence in Page(cosim.report(results.folder)).text


def test_the_heat_plans_gap_counts_as_solver_tolerance(tmp_path):
    results = compare(
        tmp_path, UNDERBID_HEAT, ["myopic", "gas-aware"], days=1, **{"power.look_ahead_h": 0, "power.gap": 0}
    )
    alter(results.folder / "gas-aware", "totals", 0, "", resource_cost=lambda cost: cost + 900)
    assert "tolerance" not in comparison_rows(results).loc["Resource cost ($)"].iloc[-1]
    alter(results.folder / "myopic", "heat_plan", 0, "", proven_bound=lambda bound: bound - 1000)
    assert "tolerance" in comparison_rows(results).loc["Resource cost ($)"].iloc[-1]
