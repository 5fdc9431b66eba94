"""Makes the agents of a system."""

import mesa

from .assets import System
from .base import Context, MarketAgent
from .carbon_registry import CarbonRegistry
from .gas_operator import GasOperator
from .gas_plant import GasPlant
from .generator import GeneratorAgent
from .iso import Iso
from .price_takers import GasLoadAgent, GasSupplier, LoadAgent


def populate(model: mesa.Model, system: System, context: Context) -> list[MarketAgent]:
    agents: list[MarketAgent] = [Iso(model, context, system.power_network)]
    agents += [LoadAgent(model, context, load) for load in system.loads]
    agents += [
        GasPlant(model, context, asset, asset.gas) if asset.gas else GeneratorAgent(model, context, asset)
        for asset in system.generators
    ]
    if system.gas_network is not None:
        agents.append(GasOperator(model, context, system.gas_network))
        agents += [GasSupplier(model, context, supply) for supply in system.gas_supplies]
        agents += [GasLoadAgent(model, context, load) for load in system.gas_loads]
    if context.rules.carbon.enabled:
        agents.append(CarbonRegistry(model, context))
    return agents
