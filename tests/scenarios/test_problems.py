"""Bad tables are refused with file, row, column and cause."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cosim.errors import InputError

from .cases import GAS, SMALLEST, load_case, problems_of, series_text

UNIT = "name,bus,capacity_mw"
BLOCKS = "unit,block,size_mw,cost_per_mwh,heat_rate_mmbtu_per_mwh\n"
LINES = "name,from_bus,to_bus,reactance_pu\n"
JUNCTIONS = "name,min_pressure_bar,max_pressure_bar\n"
STATIONS = "name,from_junction,to_junction,min_ratio,max_ratio\n"
SERIES = SMALLEST["series"]
HOUR_3 = "2025-01-02,3,0.5,4\n"  # row 28


def unit(columns, cells):
    return {"units": f"{UNIT},{columns}\na,north,100,{cells}\n"}


def hour_3(replacement):
    return {"series": SERIES.replace(HOUR_3, replacement)}


FAULTS = [
    ({"units": None}, "units.csv: is missing"),
    ({"series": None}, "series.csv: is missing"),
    ({"units": ""}, "units.csv: is empty"),
    ({"units": f"{UNIT}\n"}, "units.csv: has no units"),
    (
        {"reserves": "name,requirement_mw\na,1\nb,2\nTotal,3\n"},
        "reserves.csv, row 4, column requirement_mw: is the sum",
    ),
    ({"line": LINES}, "line.csv: unknown table 'line'; did you mean 'lines'?"),
    ({"units": "name,bus\na,north\n"}, "units.csv, row 1: column 'capacity_mw' is missing"),
    (unit("cost", "5"), "units.csv, row 1: unknown column 'cost'; did you mean 'cost_per_mwh'?"),
    (unit("BUS", "north"), "units.csv, row 1: column 'bus' appears twice"),
    (
        {"units": f"{UNIT}\n\n,,\na,nort,100\n"},
        "units.csv, row 4, column bus: unknown bus 'nort'; did you mean 'north'?",
    ),
    ({"units": f"{UNIT}\na,north,1\na,south,2\n"}, "units.csv, row 3, column name: duplicate of row 2"),
    ({"units": f"{UNIT}\na,north,-1\n"}, "units.csv, row 2, column capacity_mw: must be at least 0, not '-1'"),
    ({"units": f"{UNIT}\na,north,NaN\n"}, "units.csv, row 2, column capacity_mw: must be a finite number"),
    ({"units": f"{UNIT}\na,north,inf\n"}, "units.csv, row 2, column capacity_mw: must be a finite number"),
    ({"units": f"{UNIT}\na,north,1e30\n"}, "units.csv, row 2, column capacity_mw: must be at most"),
    ({"units": f"{UNIT}\na,north,\n"}, "units.csv, row 2, column capacity_mw: needs a value"),
    ({"units": f"{UNIT}\na,north,1,5\n"}, "units.csv, row 2: cell 4 ('5') has no column name"),
    ({"units": f"{UNIT}\na,north\n"}, "units.csv, row 2: has 2 cells, but the header has 3"),
    (unit("must_run", "maybe"), "units.csv, row 2, column must_run: must be true or false"),
    (unit("min_mw", "101"), "units.csv, row 2, column min_mw: 101 is above the capacity of 100"),
    (unit("min_mw,initial_mw", "20,10"), "units.csv, row 2, column initial_mw: 10 is outside the unit's limits"),
    (unit("initial_h,initial_mw", "-2,10"), "units.csv, row 2, column initial_mw: must be 0 or blank"),
    (unit("initial_h", "0"), "units.csv, row 2, column initial_h: 0 is neither on nor off"),
    (unit("initial_h,must_run", "-1,true"), "units.csv, row 2, column initial_h: a must-run unit cannot begin off"),
    (unit("no_load_mmbtu_per_h", "5"), "units.csv, row 2, column no_load_mmbtu_per_h: is for gas plants"),
    (unit("profile", "shap"), "units.csv, row 2, column profile: unknown profile 'shap'; did you mean 'shape'?"),
    (unit("profile", "shape") | hour_3("2025-01-02,3,1.5,4\n"), "series.csv, row 28, column shape: a unit's avail"),
    ({"blocks": f"{BLOCKS}z,1,100,,\n"}, "blocks.csv, row 2, column unit: unknown unit 'z'"),
    ({"blocks": f"{BLOCKS}a,1,50,,\na,2,40,,\n"}, "blocks.csv, row 3, column size_mw: the blocks of 'a' add up to 90"),
    ({"blocks": f"{BLOCKS}a,1,50,9,\na,2,50,8,\n"}, "blocks.csv, row 3, column cost_per_mwh: must not fall"),
    ({"blocks": f"{BLOCKS}a,1,50,,9\na,2,50,,8\n"}, "blocks.csv, row 3, column heat_rate_mmbtu_per_mwh: must not fall"),
    ({"blocks": f"{BLOCKS}a,1,50,,9\na,2,50,,\n"}, "blocks.csv, row 3, column heat_rate_mmbtu_per_mwh: needs a value"),
    ({"blocks": f"{BLOCKS}a,1,50,,\na,2,fifty,,\n"}, "blocks.csv, row 3, column size_mw: must be a number"),
    ({"start_costs": "unit,offline_h,cost\na,8,5\na,0,9\n"}, "start_costs.csv, row 2, column cost: must not fall"),
    (unit("start_cost", "5") | {"start_costs": "unit,offline_h,cost\na,0,9\n"}, "units.csv, row 2, column start_cost"),
    ({"lines": f"{LINES}l,north,south,0\n"}, "lines.csv, row 2, column reactance_pu: must not be 0"),
    ({"lines": f"{LINES}l,north,north,1\n"}, "lines.csv, row 2, column to_bus: the line begins and ends"),
    ({"series": series_text(shape=1e6)}, "loads.csv, row 2, column demand_mw: times its profile 'shape' it passes"),
    (hour_3("2025-01-02,3,nan,4\n"), "series.csv, row 28, column shape: must be a finite number, not 'nan'"),
    (hour_3("2025-01-02,3,,4\n"), "series.csv, row 28, column shape: needs a value"),
    (hour_3("2025-01-02,0,1,4\n"), "series.csv, row 28, column hour: must be 1 to 24"),
    (hour_3("2025-02-30,3,1,4\n"), "series.csv, row 28, column date: '2025-02-30' is not a day of the calendar"),
    (hour_3(""), "series.csv, row 28, column hour: a gap of 1 h between 2025-01-02 hour 2 and 2025-01-02 hour 4"),
    (hour_3(HOUR_3 * 2), "series.csv, row 29, column hour: 2025-01-02 hour 3 is a duplicate of row 28. If that is a"),
    ({"series": SERIES + "2025-01-02,25,1,4\n"}, "series.csv, row 50, column hour: 2025-01-02 hour 25 is the day's"),
    ({"series": SERIES + "2025-01-03,1,1,4\n"}, "series.csv, row 50, column hour: the last day, 2025-01-03, has"),
    ({"series": series_text(["2025-01-01", "2025-01-03"], shape=1)}, "series.csv, row 26, column hour: a gap of 24 h"),
    (GAS | {"series": series_text(shape=1)}, "series.csv, row 1: column 'gas_index_per_mmbtu' is missing"),
    (GAS | hour_3("2025-01-02,3,-1,4\n"), "series.csv, row 28, column shape: gas demand must not be negative"),
    (GAS | {"units": GAS["units"].replace(",city", ",cty")}, "units.csv, row 2, column gas_junction: unknown junction"),
    (GAS | {"gas_loads": GAS["gas_loads"].replace("500", "-5")}, "gas_loads.csv, row 2, column demand_mmbtu_per_h"),
    (GAS | {"gas_supplies": None}, "gas_supplies.csv: is missing or has no rows"),
    ({"gas_pipes": GAS["gas_pipes"]}, "gas_pipes.csv: needs junctions"),
    (
        GAS | {"gas_junctions": f"{JUNCTIONS}well,80,70\ncity,1,70\n"},
        "gas_junctions.csv, row 2, column min_pressure_bar",
    ),
    (
        GAS | {"gas_junctions": f"{JUNCTIONS}well,10,20\ncity,30,70\n"},
        "gas_pipes.csv, row 2, column to_junction: no pressures meet the bounds: the minimum at 'city' needs 30 bar",
    ),
    (
        GAS | {"gas_pipes": None, "gas_stations": f"{STATIONS}c,well,city,2,3\n"},
        "gas_stations.csv, row 2, column min_ratio: no pressures meet the bounds: the minimum at 'well' needs 80 bar",
    ),
    (
        GAS | {"gas_stations": f"{STATIONS}c,well,city,1.001,2\n"},
        "gas_stations.csv, row 2, column min_ratio: no pressures meet the bounds: ratios contradict",
    ),
]


@pytest.mark.parametrize(("files", "expected"), FAULTS, ids=[expected[:70] for _, expected in FAULTS])
def test_one_fault_gives_one_problem(tmp_path, files, expected):
    (problem,) = problems_of(tmp_path, **files)
    assert problem.startswith(expected)


def test_a_phase_shift_must_fit_the_limits_of_its_loop(tmp_path):
    # Each line takes 0.01 rad at its limit, so the loop has room for 0.02 rad, or 1.146°.
    lines = "name,from_bus,to_bus,reactance_pu,limit_mw,shift_deg\na,north,south,0.1,10,\nb,north,south,0.1,10,{}\n"
    assert len(load_case(tmp_path, lines=lines.format(1.14)).system.power_network.lines) == 2
    assert problems_of(tmp_path, lines=lines.format(-1.15)) == [
        "lines.csv, row 3, column shift_deg: drives more flow around the loop of rows 2, 3 than their limits allow"
    ]


def test_all_problems_are_listed_at_once(tmp_path):
    problems = problems_of(
        tmp_path,
        {"solver": "cplx"},
        toml="days = 3\n[power]\ngapp = 0.1\n",
        units=f"{UNIT}\na,west,-1\n",
        loads="name,bus\ntown,east\n",
        **hour_3("2025-01-02,3,x,4\n"),
    )
    assert sorted(problem.split(":")[0] for problem in problems) == [
        "loads.csv, row 1",
        "loads.csv, row 2, column bus",
        "scenario.toml, key days",
        "scenario.toml, key power.gapp",
        "series.csv, row 28, column shape",
        "setting solver",
        "units.csv, row 2, column bus",
        "units.csv, row 2, column capacity_mw",
    ]


def test_a_fault_in_every_hour_is_counted_and_not_listed(tmp_path):
    problems = problems_of(tmp_path, series=series_text(shape="x"))
    assert (len(problems), problems[-1]) == (11, "series.csv, column shape: and 38 more like these")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("lines.xls", "lines.xls: is not read; save it as lines.csv or lines.xlsx"),
        ("line.xlsx", "line.xlsx: unknown table 'line'; did you mean 'lines'?"),
        ("units.xlsx", "units.xlsx: is the same table as units.csv; keep one of the two"),
    ],
)
def test_a_workbook_meant_as_a_table_is_not_passed_over(tmp_path, name, expected):
    for file in (name, "gas.xlsx", "my workings.xlsx", "~$units.xlsx"):
        (tmp_path / file).write_bytes(b"PK")
    assert problems_of(tmp_path) == [expected]


@pytest.mark.parametrize("slip", ["Stuttgrt", "Xtuttgart"])
def test_the_nearest_name_is_found_among_thousands(tmp_path, slip):
    buses = SMALLEST["buses"] + "Stuttgart\n" + "".join(f"{a}{n}{a}\n" for a in "astz" for n in range(500))
    (problem,) = problems_of(tmp_path, buses=buses, units=f"{UNIT}\na,{slip},1\n")
    assert problem.endswith("did you mean 'Stuttgart'?")


WHOLE = SMALLEST | GAS | {"toml": 'start = 2025-01-01\ndays = 2\n[designs.x]\nsettings = { "power.gap" = 0.1 }\n'}
JUNK = ["", '"', ",", ";", "\n", "\0", "-", "0", "1e999", "nan", "é", "[", "=", ".", "9" * 30, "note", "true"]


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(name=st.sampled_from(sorted(WHOLE)), at=st.integers(0, 120), cut=st.integers(0, 9), junk=st.sampled_from(JUNK))
def test_a_damaged_file_loads_whole_or_raises_an_input_error(tmp_path_factory, name, at, cut, junk):
    damaged = WHOLE[name][:at] + junk + WHOLE[name][at + cut :]
    with contextlib.suppress(InputError):
        case = load_case(tmp_path_factory.mktemp("damaged"), **WHOLE | {name: damaged})
        assert {generator.unit.bus for generator in case.system.generators} <= set(case.system.power_network.buses)
        assert all(values.size == 24 * case.series.days for values in case.series.columns.values())
