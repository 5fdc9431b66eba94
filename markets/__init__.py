"""The markets: bids in, quantities and prices out. Each is formulated once, as a block added to a model."""

from .carbon.market import AllowanceOffer, CarbonMarket, add_carbon_market, position_t
from .cournot import *
from .feeder import *
from .gas.bids import GasDemand, GasOffer
from .gas.market import GasMarket, add_gas_market, weymouth_residual_bar2
from .gas.network import GasNetwork, Junction, Pipe, Station
from .graph import column, positions
from .heat.dispatch import HeatDispatch, TankBid, add_heat_dispatch
from .heat.network import HeatNetwork, HeatPipe, Tank
from .heat.region import HeatCost, Region
from .power.bids import LONG_AGO_H, OUTPUT_TOLERANCE_MW, TRACE_MW, DemandBid, StartCost, SupplyBid, Unit, UnitStatus
from .power.commitment import Commitment, add_commitment, forced_output_mw
from .power.dispatch import Dispatch, LinkedDemand, add_dispatch
from .power.extras import *
from .power.network import Line, PowerNetwork, Transfer
from .power.services import steps_of
from .power.validity import VALIDITY_TOLERANCE_PER_MWH, BlockCosts
from .rules import CarbonRules, GasRules, HeatRules, PowerRules, Rules
from .single_file import *
