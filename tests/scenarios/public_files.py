"""Small made-up files in the public formats."""

import json


def table(name, rows):
    return f"mpc.{name} = [\n" + "".join(" ".join(map(str, row)) + ";\n" for row in rows) + "];\n"


def bus(number, load=0, kind=1, shunt=0, angle=0):
    return [number, kind, load, 0, shunt, 0, 1, 1, angle, 230, 1, 1.1, 0.9]


def gen(at, most=200, least=0, status=1):
    return [at, 0, 0, 0, 0, 1, 100, status, most, least]


def branch(tail, head, x=0.1, rating=0, tap=0, shift=0, status=1, angles=(-360, 360)):
    return [tail, head, 0, x, 0, rating, 0, 0, tap, shift, status, *angles]


def dcline(tail, head, least, most, loss=0, share=0, status=1):
    return [tail, head, status, 0, 0, 0, 0, 1, 1, least, most, 0, 0, 0, 0, loss, share]


def polynomial(*coefficients):
    return [2, 0, 0, len(coefficients), *coefficients, *[0] * (8 - len(coefficients))]


def piecewise(*points):
    return [1, 0, 0, len(points), *(value for point in points for value in point), *[0] * (8 - 2 * len(points))]


def matpower(**tables):
    """By default, 10 $/MWh at bus 1 and 50 at bus 2, where 100 MW are wanted, and a line without a limit."""
    usual = {
        "bus": [bus(1, kind=3), bus(2, 100)],
        "gen": [gen(1), gen(2)],
        "branch": [branch(1, 2)],
        "gencost": [polynomial(10, 0), polynomial(50, 0)],
    }
    head = "function mpc = made_up\nmpc.version = '2';\nmpc.baseMVA = 100;\n"
    return head + "".join(table(name, rows) for name, rows in (usual | tables).items())


def thermal(least, most, points, **more):
    return {
        "must_run": 0,
        "power_output_minimum": least,
        "power_output_maximum": most,
        **dict.fromkeys(("ramp_up_limit", "ramp_down_limit", "ramp_startup_limit", "ramp_shutdown_limit"), most),
        "time_up_minimum": 1,
        "time_down_minimum": 1,
        "power_output_t0": 0,
        "unit_on_t0": 0,
        "time_up_t0": 0,
        "time_down_t0": 5,
        "startup": [{"lag": 1, "cost": 100}],
        "piecewise_production": [{"mw": mw, "cost": cost} for mw, cost in points],
    } | more


COMMITMENT = json.dumps(
    {
        "time_periods": 24,
        "demand": [60] * 12 + [150] * 12,
        "reserves": [5] * 24,
        "thermal_generators": {
            "base": thermal(20, 100, [(20, 300), (60, 700), (100, 1300)]),
            "peak": thermal(10, 80, [(10, 500), (80, 3300)], startup=[{"lag": 1, "cost": 50}, {"lag": 9, "cost": 90}]),
        },
        "renewable_generators": {"wind": {"power_output_minimum": [2] * 24, "power_output_maximum": [10, 20] * 12}},
    }
)

# One kg/s is 100 MMBtu/h. The pipe is listed against its flow.
GAS = """function mgc = made_up
mgc.units = 'si'; mgc.sound_speed = 300; mgc.standard_density = 1; mgc.energy_factor = 3.41214163312794e-8;
mgc.junction = [
1 3e6 5e6 3e6 0 1
2 3e6 5e6 3e6 0 1
3 3e6 5e6 3e6 0 1
];
mgc.pipe = [1 2 1 0.2 10000 0.01 3e6 5e6 1];
mgc.valve = [2 2 3 1];
% id junction_id injection_min injection_max injection_nominal is_dispatchable status offer_price
mgc.receipt = [
1 1 0 100 0 1 1 0.1
2 2 0 100 0 1 1 0.25
];
mgc.delivery = [
1 3 0 10 10 0 1
2 3 0 99 0 1 1
];
"""
LINK = json.dumps(
    {
        "it": {
            "dep": {
                "delivery_gen": {
                    "1": {"delivery": {"id": "2"}, "gen": {"id": 1}, "heat_rate_curve_coefficients": [0, 2e6, 0]}
                }
            }
        }
    }
)

_HOURS = [f"2031,3,5,{hour}" for hour in range(1, 25)]
RTS = {
    "SourceData/bus.csv": "Bus ID,MW Load,Area,lat,lng\n1,30,A,33,-113\n2,10,A,34,-114\n",
    "SourceData/branch.csv": "UID,From Bus,To Bus,X,Cont Rating\nL,1,2,0.1,500\n",
    "SourceData/gen.csv": (
        "GEN UID,Bus ID,Unit Type,Category,Fuel,PMax MW,PMin MW,Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,"
        "Output_pct_2,HR_avg_0,HR_incr_1,HR_incr_2,VOM,Emissions CO2 Lbs/MMBTU\n"
        "Steam,1,STEAM,Coal,Coal,100,40,2,0.4,1,NA,12000,9000,NA,1,200\n"
        "Wind,2,WIND,Wind,Wind,50,0,0,0,0,NA,0,0,NA,0,0\n"
    ),
    "SourceData/reserves.csv": (
        "Reserve Product,Timeframe (sec),Requirement (MW),Eligible Regions,Eligible Device SubCategories,Direction\n"
        'Spin,600,5,A,"(Coal,Oil)",Up\n'
    ),
    "SourceData/timeseries_pointers.csv": (
        "Simulation,Category,Object,Parameter,Scaling Factor,Data File\n"
        "DAY_AHEAD,Area,A,MW Load,40,../series/LOAD.csv\n"
        "DAY_AHEAD,Generator,Wind,PMax MW,50,../series/wind.csv\n"
        "REAL_TIME,Generator,Wind,PMax MW,50,../series/actual.csv\n"
    ),
    "series/load.csv": "Year,Month,Day," + ",".join(map(str, range(1, 25))) + "\n2031,3,5" + ",80" * 24 + "\n",
    "series/wind.csv": "Year,Month,Day,Period,Wind\n" + "".join(f"{hour},20\n" for hour in _HOURS),
    "series/actual.csv": "Year,Month,Day,Period,Wind\n" + "".join(f"2031,3,5,{k},{k % 2 * 20}\n" for k in range(1, 49)),
}


def saved(folder, files):
    """Returns the path of the first file."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder / next(iter(files))
