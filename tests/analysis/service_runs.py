"""Small scenarios with the power market's optional parts. Demand is 75 MW by night and 180 MW from hour 9 to 20."""

from .heat_runs import HEATED
from .small_runs import DAYS, ONE_BUS, WHOLE

PLAIN = {"power.look_ahead_h": 0, "power.gap": 0, "carbon.enabled": False, "days": 2}
TWO = ONE_BUS | {"units": "name,bus,capacity_mw,cost_per_mwh\ncheap,town,100,10\ndear,town,200,50"}

# By day `cheap` forgoes 40 on each MW of `spin`, and all day `dear` does on `lower`. `quick` is always short.
RESERVED = TWO | {
    "units": "name,bus,capacity_mw,cost_per_mwh,ramp_up_mw_per_h\ncheap,town,100,10,\ndear,town,200,50,120",
    "reserves": "name,requirement_mw,direction,response_min\nspin,20,up,\nlower,15,down,\nquick,25,up,5",
    "reserve_offers": "reserve,unit,offer_per_mw_h,most_mw\nspin,cheap,2,30\nlower,dear,0,\nquick,dear,0,",
}

# The battery needs the eight hours of the night to fill, and empties by day. The mill's steps are worth 70 to 10.
STORED = TWO | {
    "storage": """name,bus,size_mwh,discharge_mw,charge_mw,initial_mwh,charge_efficiency,cost_per_mwh,inflow_mw
        battery,town,100,20,5,0,0.9,1,0
        lake,town,1,3,0,0,1,0,4""",
    "demand_bids": "name,bus,demand_mw,value_per_mwh,last_value_per_mwh,steps\nmill,town,8,88,8,4",
}

# By night the cap is slack, by day it binds at 50 less the tax.
CAPPED = TWO | {
    "units": "name,bus,capacity_mw,cost_per_mwh,intensity_t_per_mwh\ncheap,town,100,10,1\ndear,town,200,50,0.2"
}

# `peak` runs by day only. `roof` is fixed to the wind's profile.
SWITCHING = TWO | {
    "units": "name,bus,capacity_mw,cost_per_mwh,min_mw,startup_mw,shutdown_mw,stop_cost,initial_h,no_load_cost_per_h,"
    """cost_per_mw2_h,profile,min_profile,outage_rate,repair_h
        cheap,town,100,10,,,,,,,0.01,,,,
        peak,town,100,30,20,30,40,7,-5,1000,,,,,
        roof,town,4,95,,,,,,,,wind,wind,,
        frail,town,5,1,,,,,,,,,,0.5,6
        dear,town,200,90,,,,,,,,,,,"""
}

# The plant burns 750 MMBtu an hour by night and 1,000 by day, and the well has 800.
DUAL = TWO | {
    "units": """name,bus,capacity_mw,cost_per_mwh,heat_rate_mmbtu_per_mwh,gas_junction,backup_fuel_per_mmbtu
        plant,town,100,0,10,gate,15
        dear,town,200,500,,,""",
    "gas_junctions": "name,min_pressure_bar,max_pressure_bar\ngate,1,50",
    "gas_supplies": "name,junction,capacity_mmbtu_per_h,index_share\nwell,gate,800,1",
}

# Hour 3 brings 150 MW and not 75, for which `fast` starts. `slow` stays off, and `mid` runs by day.
SURPRISED = DUAL | {
    "series": "date,hour,demand,demand_actual,gas_index_per_mmbtu\n"
    + "\n".join(
        f"{day},{hour},{(expected := 1.2 if 9 <= hour <= 20 else 0.5)},{1 if hour == 3 else expected},3"
        for day in DAYS
        for hour in range(1, 25)
    ),
    "buses": "name\ntown\nfar\nport",
    "lines": "name,from_bus,to_bus,reactance_pu,limit_mw\nleft,far,town,0.1,90\nright,far,town,0.1,90",
    "transfers": "name,from_bus,to_bus,forward_mw\ncable,port,town,10",
    "units": "name,bus,capacity_mw,cost_per_mwh,heat_rate_mmbtu_per_mwh,gas_junction,min_mw,start_cost,initial_h,"
    """fast_start,min_up_h,min_down_h,outage_rate,repair_h,ramp_up_mw_per_h
        plant,far,100,0,5,gate,,,,,,,,,70
        mid,town,100,40,,,10,,-9,,,,,,
        fast,town,100,60,,,5,300,-9,true,2,3,,,
        slow,town,100,70,,,5,300,-9,,,,,,
        frail,port,5,1,,,,,,,,,0.5,30,""",
}

OWNED = TWO | {
    "units": """name,bus,capacity_mw,cost_per_mwh
        cheap,town,100,10
        dear,town,200,50
        learner,town,10,20
        own,town,10,30
        honest,town,10,40"""
}
STRATEGIES = """
[strategies]
cheap = { kind = "withholding", share = 0.25, above_price_per_mwh = 30 }
dear = { kind = "mark-up", mark_up = 0.5, adder_per_mwh = 1 }
learner = { kind = "q-learning", mark_ups = [0, 1], tries_cap = false }
"""

# A feeder of two lines, the first with a tap. Its engine is worth running by day only.
FED = CAPPED | {
    "feeders": "name,bus,substation_mw,base_mva,cap_t_per_h,bidding\nvale,town,20,10,1,competitive",
    "feeder_nodes": "feeder,name,parent,resistance_pu,reactance_pu,tap,demand_mw,demand_mvar,profile,shift_share,"
    """capacitor_mvar
        vale,gate,,,,,,,,,
        vale,fork,gate,0.01,0.02,1.01,3,1,demand,0.2,0.5
        vale,hill,fork,0.02,0.02,,2,0.5,,,""",
    "feeder_generators": """feeder,name,node,capacity_mw,rating_mva,reactive_mvar,cost_per_mwh,cost_per_mw2_h,\
intensity_t_per_mwh
        vale,engine,hill,3,3.1,1,25,1,0.5""",
    "feeder_storage": "feeder,name,node,size_mwh,power_mw,charge_efficiency\nvale,cell,fork,4,1,0.9",
}

_CAP = {"power.emission_cap_t_per_h": 100, "carbon.tax_per_t": 5}

# tables, design, scenario.toml, settings
RUNS = {
    "reserved": (RESERVED, "myopic", "", PLAIN),
    "stored": (STORED, "myopic", "", PLAIN),
    "capped": (CAPPED, "myopic", "", PLAIN | _CAP),
    "switching": (SWITCHING, "myopic", "", PLAIN),
    "dual": (DUAL, "myopic", "", PLAIN),
    "early": (DUAL, "gas-first", "", PLAIN),
    "surprised": (SURPRISED, "myopic", "", PLAIN | {"real_time.enabled": True}),
    "owned": (OWNED, "myopic", STRATEGIES, PLAIN),
    "fed": (FED, "myopic", "", PLAIN | _CAP),
    "fallbacks": (HEATED, "electricity-aware", "", PLAIN | {"bidding.power_price_spreads": [20, 90], "days": 1}),
    "hedged": (WHOLE, "hedged", "", {"anticipation.forecast_error": 0.1, "days": 1}),
}
