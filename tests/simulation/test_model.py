import gc
import weakref

import mesa

from cosim.simulation import MarketModel
from tests.scenarios.cases import GAS, load_case


def test_finished_models_are_freed(tmp_path):
    case, models = load_case(tmp_path, **GAS), []
    for _ in range(20):
        with MarketModel(case, case.designs["anticipatory"]) as model:
            model.step()
        models.append(weakref.ref(model))
    del model
    gc.collect()
    assert [model() for model in models] == [None] * 20


def test_operators_and_participants_are_mesa_agents_and_a_day_leaves_the_last_state_alone(tmp_path):
    case = load_case(tmp_path, **GAS)
    with MarketModel(case, case.designs["myopic"]) as model:
        model.step()
        first, copy = model.state, repr(model.state)
        model.step()
    assert all(isinstance(agent, mesa.Agent) for agent in model.agents)
    operators = {"iso", "gas_operator", "carbon_registry"}
    assert set(model.agents.get("address")) == {
        *operators,
        "unit:plant",
        "load:town",
        "gas_supply:field",
        "gas_load:homes",
    }
    assert repr(first) == copy != repr(model.state)
    assert not model.running
