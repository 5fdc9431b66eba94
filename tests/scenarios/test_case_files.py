"""The MATPOWER and matgas readers, on files of our own and on public ones."""

import math

import pytest

from cosim.errors import InputError
from cosim.scenarios.formats import read_matgas, read_matpower

POWER = """function mpc = two
mpc.version = '2'; mpc.baseMVA = 100
%{
mpc.baseMVA = 1;
%}
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 7, 1, 1e2, 0, 0, 0, 1, 1, 0, 230, 1, 1.1, .9];
mpc.gen = [
    1 0 0 Inf -Inf 1 100 1 200 0;  % it's cheap; really
    7 0 0 0 0 1 ...
        100 0 50 0
];
mpc.branch = [1 7 0 0.1 0 0 0 0 0 0 1];
mpc.gencost = [
    2 300 0 3 0.01 20 5 0;
    1 0 0 2 0 0 50 1000;
];
%column_names% name fuel
mpc.gen_name = {'O''Hare 5%' 'Gas'; "b;c" 'Oil'};
"""
GAS = """mgc.units = 'si';
mgc.sound_speed = 300
%% junction data
mgc.junction = [
1 3e6 6e6 3e6 0 1
2 3e6 6e6 3e6 0 1
];
% id to_junction fr_junction length diameter friction_factor p_min p_max status
mgc.pipe = [
1 2 1 10000 1 0.01 3e6 6e6 1
2 2 1 10000 1 0.01 3e6 6e6 0
]
%column_names% price_zone
mgc.junction_data = [-1; 2];
end
"""


def saved(folder, text):
    (folder / "case.m").write_text(text, encoding="utf-8")
    return folder / "case.m"


def test_matpower(tmp_path):
    case = read_matpower(saved(tmp_path, POWER))
    assert case.base_mva == 100
    assert [(bus.text("bus_i"), bus.number("pd")) for bus in case.buses] == [("1", 0), ("7", 100)]
    assert [(row.number("gen_status"), row.number("pmax")) for row in case.generators] == [(1, 200), (0, 50)]
    assert (case.costs[0].startup, case.costs[0].polynomial) == (300, (5, 20, 0.01))
    assert case.costs[1].points == ((0, 0), (50, 1000))
    assert [row.text("name") for row in case.extras["gen_name"]] == ["O'Hare 5%", "b;c"]


@pytest.mark.parametrize(
    ("written", "value"),
    [("50+50", 100), ("7 - 2*3", 1), ("-2^2", -4), ("2^-1", 0.5), ("2^3^2", 64), ("12/sqrt(9)/2", 2), ("(1 -3)", -2)],
)
def test_arithmetic_binds_as_in_matlab(tmp_path, written, value):
    assert read_matpower(saved(tmp_path, POWER.replace("1e2", written))).buses[1].number("pd") == value


def test_a_file_may_convert_its_own_units(tmp_path):
    conversion = """[~, ~, ~, ~, BUS_I, TYPE, PD, ...
        QD] = idx_bus;
    pf = 0.8;
    mpc.bus(:, QD) = mpc.bus(:, PD) * sin(acos(pf));
    mpc.bus(:, [PD QD]) = mpc.bus(:, [PD, QD]) / (mpc.baseMVA * 10);
    return
    mpc.bus(:, PD) = 0;
    """
    bus = read_matpower(saved(tmp_path, POWER + conversion)).buses[1]
    assert (bus.number("pd"), bus.number("qd")) == pytest.approx((0.1, 0.06))
    assert bus.place.endswith("line 6")


@pytest.mark.parametrize(
    ("name", "buses", "load_mw"),
    [
        ("matpower/case14", 14, 259),
        ("matpower/case33bw", 33, 3.715),
        ("balanced/grid_IEEE34", 32, 1.7695),
        ("balanced/grid_IEEE123", 114, 3.49),
    ],
)
def test_public_feeders(data, name, buses, load_mw):
    case = read_matpower(data / "feeders" / f"{name}.m")
    assert (len(case.buses), len(case.costs)) == (buses, len(case.generators))
    assert sum(bus.number("pd") for bus in case.buses) == pytest.approx(load_mw)
    if buses == 33:
        assert case.branches[0].number("br_x") == pytest.approx(0.047 / (12.66**2 / 10))


def test_matgas(tmp_path):
    case = read_matgas(saved(tmp_path, GAS))
    (pipe,) = case.in_service("pipe")
    assert (pipe.text("fr_junction"), pipe.text("to_junction")) == ("1", "2")
    assert case.weymouth(pipe) == pytest.approx((math.pi / 4) ** 2 / 9e6)
    assert [junction.number("price_zone") for junction in case.tables["junction"]] == [-1, 2]


def test_a_per_unit_file_scales_lengths_pressures_and_flows(tmp_path):
    bases = "mgc.is_per_unit = 1; mgc.base_length = 4; mgc.base_pressure = 6e6; mgc.base_flow = 100\n"
    case = read_matgas(saved(tmp_path, bases + GAS))
    assert case.weymouth(case.tables["pipe"][0]) == pytest.approx((math.pi / 4) ** 2 * 100)


def test_the_speed_of_sound_follows_from_the_gas(tmp_path):
    gas = "mgc.temperature = 281.15; mgc.compressibility_factor = 0.8; mgc.gas_molar_mass = 0.0185674"
    case = read_matgas(saved(tmp_path, GAS.replace("mgc.sound_speed = 300", gas)))
    assert case.sound_speed_m_per_s == pytest.approx(317.35, abs=0.01)


@pytest.mark.parametrize(
    ("text", "old", "new", "expected"),
    [
        (POWER, "%column_names%", "system('touch x');\n%", "line 17: cannot read 'system'.*no code is run"),
        (POWER, "%column_names%", "mpc = scale_load(2, mpc);\n%", "line 17: cannot read 'mpc'"),
        (POWER, "%column_names%", "if 0\nmpc.bus(2, 3) = 0;\nend\n%", "line 17: cannot read 'if'"),
        (POWER, "%column_names%", "mpc.bus(3, 3) = 0;\n%", "line 17: needs a whole number from 1 to 2"),
        (POWER, "%column_names%", "mpc.bus(2, :) = [];\n%", "line 17: the two sides of the assignment differ"),
        (POWER, "= 100\n", "= load('x')\n", "line 2: cannot read 'load'"),
        (POWER, "= 100\n", "= 1 / [1 2]\n", "line 2: the sizes on the two sides of / do not fit"),
        (POWER, "= 100\n", "= ones(1e5, 1e5)\n", "line 2: the file computes more than 10,000,000 numbers"),
        (POWER, "= 100\n", "= " + "(" * 5000, "line 2: is nested deeper than"),
        (POWER, "1e2", "1.2.3", "line 6: cannot read '.3'"),
        (POWER, "1e2", "NaN", "line 6: pd must be a finite number"),
        (POWER, "100 0 50 0", "100 0 50", "line 10: has 9 values, but the rows of gen above have 10"),
        (POWER, "0 0 0 0 0 0 1];", "];", "line 12: has 4 values, but needs 11"),
        (POWER, "0 0 1];", "0 0 1", "line 12: the bracket of branch is never closed"),
        (POWER, "[1 7 0", "[1 8 0", "line 12: t_bus 8 is not defined"),
        (POWER, "; 7, 1,", "; 1, 1,", "line 6: bus_i 1 is used twice"),
        (POWER, "2 300 0 3", "2 300 0 5", "line 14: ncost is 5, but 4 values follow"),
        (POWER, "    1 0 0 2 0 0 50 1000;\n", "", "gencost has 1 rows for 2 generators"),
        (POWER, "'2'", "'1'", "only version 2"),
        (POWER, "mpc.baseMVA = 100", "", "baseMVA is missing"),
        (POWER, "mpc.gen =", "mpc.gens =", "lacks mpc.gen"),
        (GAS, "\n2 2 1", "\n2 2 9", "line 11: fr_junction 9 is not defined"),
        (GAS, "[-1; 2]", "[-1]", "line 14: has 1 rows, but junction has 2"),
        (GAS, "end\n", "mgc.units = 'usc'", "line 15: units is assigned twice"),
        (GAS, "end\n", "mgc.more =", "line 15: cannot read"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, text, old, new, expected):
    with pytest.raises(InputError, match=expected):
        (read_matpower if text is POWER else read_matgas)(saved(tmp_path, text.replace(old, new)))


@pytest.mark.parametrize(("name", "buses"), [("case5_pjm", 5), ("case24_ieee_rts", 24), ("case300_ieee", 300)])
def test_public_matpower_files(data, name, buses):
    case = read_matpower(data / "pglib-opf" / f"pglib_opf_{name}.m")
    assert (len(case.buses), len(case.costs)) == (buses, len(case.generators))


@pytest.mark.parametrize(("name", "junctions"), [("case-6", 6), ("gaslib-40-E", 40), ("GasLib-11-SI", 11)])
def test_public_matgas_files(data, name, junctions):
    case = read_matgas(data / "gas-networks" / f"{name}.m")
    assert len(case.tables["junction"]) >= junctions
    assert min(case.weymouth(pipe) for pipe in case.in_service("pipe")) > 0
