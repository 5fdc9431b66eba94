"""The feeder's cone model and AC power flow, against paper and pencil and published flows."""

from dataclasses import replace

import numpy as np
import pytest

from cosim.errors import RunError
from cosim.markets import (
    FeederDay,
    FeederGenerator,
    FeederNetwork,
    FeederNode,
    FeederStore,
    ac_power_flow,
    checked_plan,
    following_plan,
    price_taking_plan,
)
from cosim.scenarios import load_scenario
from cosim.scenarios.formats import read_matpower

WIDE = {"min_voltage_pu": 0.7, "max_voltage_pu": 1.3}


def two_nodes(generators=(), stores=(), resistance_pu=1e-6, **node):
    return FeederNetwork("f", (FeederNode("a"), FeederNode("b", "a", resistance_pu, **node)), 100, generators, stores)


def day_of(network, hours=1):
    return FeederDay(network, np.ones((len(network.nodes), hours)), np.ones((len(network.generators), hours)), 1000.0)


def plan_at(network, *prices):
    expected = np.array([prices, np.zeros(len(prices))])
    return checked_plan(day_of(network, len(prices)), lambda day: price_taking_plan(day, expected))


def test_a_resistive_line_by_hand():
    """V (1 − V) / 0.09 = 1 gives V = 0.9 and I = 1 / 0.9."""
    plan = plan_at(two_nodes(resistance_pu=0.09, demand_mw=1, **WIDE), 10)
    assert plan.flow.voltage_pu[:, 0] == pytest.approx([1, 0.9])
    assert plan.exchange[0] == pytest.approx(1 / 0.9, abs=1e-5)
    assert plan.profit == pytest.approx(-10 / 0.9, abs=1e-4)


@pytest.mark.parametrize(
    ("limit", "served_mw"),
    [
        ({}, 0.95 * 0.05 / 0.09),
        ({"tap": 1.02}, 0.95 * 0.07 / 0.09),
        ({"limit_mva": 0.5}, 0.5 * (1 - 0.09 * 0.5)),
    ],
)
def test_load_is_shed_at_a_voltage_or_current_limit(limit, served_mw):
    plan = plan_at(two_nodes(resistance_pu=0.09, demand_mw=1, **limit), 10)
    assert plan.shed_mw.sum() == pytest.approx(1 - served_mw, abs=1e-5)
    assert plan.is_exact.all()


def test_a_generator_runs_the_blocks_that_the_price_covers():
    plan = plan_at(two_nodes((FeederGenerator("g", "b", 6, 6, (10, 20, 30)),)), 5, 25, 35)
    assert plan.output_mw[0] == pytest.approx([0, 4, 6], abs=1e-4)
    assert plan.profit == pytest.approx(2 * (15 + 5) + 2 * (25 + 15 + 5), abs=0.01)


def test_a_quarter_of_the_sun_gives_a_quarter_of_the_power():
    day = replace(day_of(two_nodes((FeederGenerator("pv", "b", 8, 8),))), available_share=np.array([[0.25]]))
    assert price_taking_plan(day, np.array([[50.0], [0]])).output_mw.item() == pytest.approx(2, abs=1e-5)


def test_a_battery_and_a_shifting_load_move_energy_to_the_dear_hour():
    plan = plan_at(two_nodes(stores=(FeederStore("s", "b", 10, 2, 5, 0.9, 0.8),), demand_mw=5, shift_share=0.2), 10, 50)
    assert plan.store_mw[0] == pytest.approx([-2, 2 * 0.9 * 0.8], abs=1e-4)
    assert plan.content_mwh[0] == pytest.approx([6.8, 5], abs=1e-4)
    assert plan.shift_mw[1] == pytest.approx([1, -1], abs=1e-4)


def test_neither_battery_nor_line_burns_energy_at_a_negative_price():
    plan = plan_at(two_nodes(stores=(FeederStore("s", "b", 10, 10, 10, 0.9, 0.9),), resistance_pu=0.001), -50)
    assert plan.is_exact.all()
    assert plan.profit == pytest.approx(0, abs=0.01)


def test_invented_losses_cannot_hold_a_voltage_down():
    """With X well above R, a false current lowers the cone model's voltage for little loss."""
    network = two_nodes((FeederGenerator("pv", "b", 5, 5, reactive_mvar=0),), resistance_pu=0.03, reactance_pu=0.06)
    relaxed, plan = price_taking_plan(day_of(network), np.array([[50.0], [0]])), plan_at(network, 50)
    assert relaxed.flow.voltage_pu.max() > 1.06
    assert plan.day.caps_lossless_voltage
    assert plan.is_exact.all()
    assert plan.output_mw.item() == pytest.approx((1.05**2 - 1) / (2 * 0.03), abs=1e-4)
    assert plan.profit_bound == pytest.approx(relaxed.profit_bound)


def test_a_smaller_award_is_met_by_the_generator_and_then_by_shedding():
    day = day_of(two_nodes((FeederGenerator("g", "b", 2, 2, (90,)),), demand_mw=5), 2)
    plan = following_plan(day, np.array([[4.0, 1.0], [0, 0]]), np.zeros((2, 2)))
    assert plan.output_mw[0] == pytest.approx([1, 2], abs=1e-4)
    assert plan.shed_mw[1] == pytest.approx([0, 2], abs=1e-4)


def test_a_feeder_that_cannot_run_says_why():
    with pytest.raises(RunError, match="feeder f cannot keep its voltage and current limits"):
        plan_at(two_nodes(tap=0.9), 10)
    with pytest.raises(RunError, match="its voltage collapses"):
        ac_power_flow(two_nodes(resistance_pu=0.3), np.array([[0], [1.0]]), np.zeros((2, 1)))


def assert_flow(network, lowest_pu, node, loss_kw, within_pu, within_kw):
    flow = ac_power_flow(network, network.of_nodes("demand_mw"), network.of_nodes("demand_mvar"))
    assert flow.voltage_pu.min() == pytest.approx(lowest_pu, abs=within_pu)
    assert network.node_names[flow.voltage_pu.argmin()] == node
    assert 1000 * flow.loss_mw.item() == pytest.approx(loss_kw, abs=within_kw)
    assert plan_at(network, 10).exchange[0] == pytest.approx(flow.import_mw, abs=1e-4)


def test_baran_and_wus_feeder_has_its_published_flow(data):
    case = read_matpower(data / "feeders/matpower/case33bw.m")
    loads = {bus.text("bus_i"): {"demand_mw": bus.number("pd"), "demand_mvar": bus.number("qd")} for bus in case.buses}
    nodes = [
        FeederNode(to, line.text("f_bus"), line.number("br_r"), line.number("br_x"), **loads[to], **WIDE)
        for line in case.branches
        if line.number("br_status") and (to := line.text("t_bus"))
    ]
    network = FeederNetwork("33", (FeederNode("1"), *nodes), 10, base_mva=case.base_mva)
    assert_flow(network, 0.9131, "18", 202.7, 5e-5, 0.05)


@pytest.mark.parametrize(
    ("name", "voltage_pu", "taps", "expected"),
    [
        ("dso-123", 1.0, {}, (0.9192, "61", 154.6, 5e-5, 0.05)),
        ("dso-34", 1.05, {"5": 1.075, "23": 1.09}, (0.88, "6", 340, 0.01, 10)),
    ],
)
def test_the_shipped_feeders_at_their_own_size_have_the_reference_flow(data, name, voltage_pu, taps, expected):
    own_size = {"dso_case.load_scale": 1, "dso_case.impedance_divisor": 1, "dso_case.shifting_loads": 0}
    network = load_scenario(name, data=data, overrides=own_size).system.feeders[0].network
    nodes = tuple(replace(node, tap=taps.get(node.parent, 1.0), **WIDE) for node in network.nodes)
    assert_flow(replace(network, nodes=nodes, generators=(), stores=(), voltage_pu=voltage_pu), *expected)
