"""The feeders' tables, and the two shipped cases."""

import pytest

from cosim.errors import InputError
from cosim.scenarios import load_scenario, write_scenario

from .cases import assert_same, load_case, problems_of, series_text

NODES = "feeder,name,parent,resistance_pu\n"
FEEDER = {
    "feeders": "name,bus,substation_mw\nf,south,10\n",
    "feeder_nodes": NODES + "f,end,top,0.01\nf,top,,\n",
    "feeder_generators": "feeder,name,node,capacity_mw,cost_per_mwh,cost_per_mw2_h\nf,g,end,6,10,1\n",
    "feeder_storage": "feeder,name,node,size_mwh,power_mw\nf,s,end,4,1\n",
}


def test_blanks_take_their_defaults(tmp_path):
    (feeder,) = load_case(tmp_path, {"dso.bidding": "strategic"}, **FEEDER).system.feeders
    (generator,), (store,) = feeder.network.generators, feeder.network.stores
    assert (feeder.bidding, feeder.network.node_names) == ("strategic", ["top", "end"])
    assert (generator.cost_per_mwh, generator.rating_mva, store.initial_mwh) == ((12, 16, 20), 6, 2)
    assert not load_case(tmp_path, {"dso.enabled": False}, **FEEDER).system.feeders


@pytest.mark.parametrize(
    ("files", "problem"),
    [
        ({"feeders": "name,bus,substation_mw\nf,sout,10\n"}, "feeders.csv, row 2, column bus: unknown bus 'sout'"),
        ({"feeder_nodes": None}, "feeders.csv, row 2, column name: feeder 'f' has no nodes"),
        ({"feeder_nodes": NODES + "f,end,tip,1\nf,top,,\n"}, "row 2, column parent: unknown node 'tip'"),
        ({"feeder_nodes": NODES + "f,end,,\nf,top,,\n"}, "row 3, column parent: needs a value: row 2 is already"),
        ({"feeder_nodes": NODES + "f,end,top,1\nf,top,end,1\n"}, "column parent: leads in a circle (rows 2, 3)"),
        ({"feeder_nodes": NODES + "f,end,end,1\nf,top,,\n"}, "row 2, column parent: leads in a circle (rows 2)"),
        ({"feeder_nodes": NODES + "f,end,top,0\nf,top,,\n"}, "row 2, column resistance_pu: must be above 0"),
        ({"feeder_nodes": NODES + "f,end,top,1\nf,top,,1\n"}, "row 3, column resistance_pu: must be blank"),
        ({"feeder_storage": "feeder,name,node,size_mwh,power_mw\ng,s,end,4,1\n"}, "column feeder: unknown feeder 'g'"),
        ({"feeder_storage": "feeder,name,node,size_mwh,power_mw\nf,s,x,4,1\n"}, "column node: unknown node 'x'"),
        (
            {"feeder_storage": "feeder,name,node,size_mwh,power_mw,initial_mwh\nf,s,end,4,1,5\n"},
            "column initial_mwh: must be at most size_mwh, 4",
        ),
        (
            {"feeder_generators": "feeder,name,node,capacity_mw,rating_mva\nf,g,end,6,5\n"},
            "column rating_mva: must be at least capacity_mw, 6",
        ),
        (
            {
                "feeder_generators": "feeder,name,node,capacity_mw,profile\nf,g,end,6,shape\n",
                "series": series_text(shape=2),
            },
            "a generator's availability must be between 0 and 1, not 2",
        ),
    ],
)
def test_a_fault_is_named_once_with_its_place(tmp_path, files, problem):
    (found,) = problems_of(tmp_path, **(FEEDER | files))
    assert problem in found


@pytest.mark.parametrize(("name", "counts"), [("dso-34", (32, 8, 2, 8)), ("dso-123", (114, 26, 6, 25))])
def test_the_shipped_cases_have_the_papers_counts_and_a_cap_of_strictness_1(tmp_path, data, name, counts):
    case = load_scenario(name, data=data)
    (feeder,), units = case.system.feeders, case.system.generators
    network = feeder.network
    assert tuple(map(len, (network.nodes, network.generators, network.stores, network.shifting_nodes))) == counts
    plants = [(unit.unit.capacity_mw, unit.intensity_t_per_mwh) for unit in units]
    plants += [(plant.capacity_mw, plant.intensity_t_per_mwh) for plant in network.generators]
    mean_t_per_mwh = sum(mw * intensity for mw, intensity in plants) / sum(mw for mw, _ in plants)
    assert case.settings.power.emission_cap_t_per_h == pytest.approx(259 * mean_t_per_mwh, rel=1e-3)
    assert feeder.cap_t_per_h == pytest.approx(network.of_nodes("demand_mw").sum() * mean_t_per_mwh, rel=1e-3)
    write_scenario(case, tmp_path / "copy")
    assert_same(case, load_scenario(tmp_path / "copy"))


def test_an_assumed_node_must_exist(data):
    with pytest.raises(InputError, match=r"setting dso_case\.solar_nodes: unknown node '99'"):
        load_scenario("dso-34", data=data, overrides={"dso_case.solar_nodes": [99]})
