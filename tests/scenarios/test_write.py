"""A written scenario is the same scenario."""

import pickle

import pytest

from cosim.errors import InputError
from cosim.scenarios import load_scenario, write_scenario

from .cases import GAS, assert_same, load_case, series_text


def test_a_copy_of_the_demo_is_equal_and_still_takes_overrides(tmp_path):
    demo = load_scenario("demo", overrides={"seed": 3, "start": "2025-02-01", "days": 5})
    write_scenario(demo, tmp_path)
    assert_same(load_scenario(tmp_path), demo)
    dearer = load_scenario(tmp_path, overrides={"bidding.margin": "0.3"})
    assert {plant.margin for plant in dearer.system.generators if plant.gas} == {0.3}
    text = (tmp_path / "scenario.toml").read_text(encoding="utf-8")
    assert "# Keys every random draw.\nseed = 3\n" in text
    assert "synthetic" in text


def test_awkward_names_numbers_and_designs_survive(tmp_path):
    toml = (
        'description = "two\\nlines"\n[designs.plain]\n[designs.late]\ntimetable.gas = 15\nsettings.power.gap = 0.2\n'
    )
    files = GAS | {
        "buses": 'name\nnorth\nsouth\n"a;b, ""c"" é"\n',
        "units": "name,bus,capacity_mw,margin,ramp_up_mw_per_h,cost_per_mwh\n1.0,north,1.234,0,0,-0.0\n",
        "series": series_text(shape=0.1 + 0.2, gas_index_per_mmbtu=1e-7),
    }
    case = load_case(tmp_path / "own", toml=toml, **files).for_design("late")
    write_scenario(case, tmp_path / "new" / "copy")
    assert_same(load_scenario(tmp_path / "new" / "copy"), case)


def test_a_folder_in_use_is_left_alone(tmp_path):
    case = load_case(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for target in (tmp_path, tmp_path / "units.csv"):
        with pytest.raises(InputError, match="is not an empty folder"):
            write_scenario(case, target)
    with pytest.raises(InputError, match="cannot be written"):
        write_scenario(case, tmp_path / "units.csv" / "below")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_scenario_can_be_sent_to_a_worker(tmp_path):
    case = load_case(tmp_path, **GAS)
    assert_same(pickle.loads(pickle.dumps(case)), case)
