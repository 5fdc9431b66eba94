"""Makes the agents of a system."""

import mesa

from .assets import System
from .base import HEAT_OPERATOR, ISO, Context, MarketAgent, heat_load_address, load_address
from .carbon_registry import CarbonRegistry
from .dso import dso_agents
from .gas_operator import GasOperator
from .gas_plant import GasPlant
from .generator import GeneratorAgent
from .heat_operator import HeatOperator
from .heat_unit import HeatUnitAgent
from .iso import Iso
from .price_takers import GasLoadAgent, GasSupplier, LoadAgent, ResponsiveLoadAgent, StorageAgent, TankAgent
from .real_time import RealTimeOperator
from .strategies import owner_agents


def populate(model: mesa.Model, system: System, context: Context) -> list[MarketAgent]:
    agents: list[MarketAgent] = [Iso(model, context, system.power_network, system.reserves)]
    agents += [ResponsiveLoadAgent(model, context, load) for load in system.responsive_loads]
    agents += [StorageAgent(model, context, store) for store in system.stores]
    if context.rules.real_time.enabled:
        agents.append(RealTimeOperator(model, context))
    agents += [LoadAgent(model, context, load, load_address(load.name), ISO) for load in system.loads]
    agents += [
        GasPlant(model, context, asset, asset.gas) if asset.gas else GeneratorAgent(model, context, asset)
        for asset in system.generators
    ]
    if system.heat_network is not None:
        generators = {generator.unit.name: generator for generator in system.generators}
        agents.append(HeatOperator(model, context, system.heat_network))
        agents += [
            HeatUnitAgent(model, context, unit, generators[unit.power.unit] if unit.power and unit.power.unit else None)
            for unit in system.heat_units
        ]
        agents += [TankAgent(model, context, tank) for tank in system.tanks]
        agents += [
            LoadAgent(model, context, load, heat_load_address(load.name), HEAT_OPERATOR) for load in system.heat_loads
        ]
    if system.gas_network is not None:
        agents.append(GasOperator(model, context, system.gas_network))
        agents += [GasSupplier(model, context, supply) for supply in system.gas_supplies]
        agents += [GasLoadAgent(model, context, load) for load in system.gas_loads]
    if context.rules.carbon.enabled:
        agents.append(CarbonRegistry(model, context))
    return agents + dso_agents(model, system, context) + owner_agents(model, system, context)
