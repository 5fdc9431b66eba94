"""Real time, with answers worked out on paper."""

from pytest import approx  # noqa: PT013

from tests.runs import hourly, one_bus, paid, series

ON = {"real_time.enabled": True}
HEADER = "name,bus,capacity_mw,cost_per_mwh,min_mw,start_cost,initial_h,fast_start,min_up_h\n"


def surprise(actual):
    return series(load=[90], load_actual=actual, gas_index_per_mmbtu=[4])


def test_a_fast_unit_meets_a_surprise_and_is_made_whole(tmp_path):
    units = HEADER + "A,b,100,10,,,,,\nfast,b,50,60,5,300,-9,true,2\nslow,b,50,20,5,100,-9,,\n"
    run = one_bus(tmp_path, units, [90], settings=ON, series=surprise([90, 120, 90]))
    assert hourly(run, "real_time_units", "output_mw", unit="fast")[:4] == approx([0, 20, 5, 0])
    assert sum(hourly(run, "real_time_units", "on", unit="slow")) == 0
    assert hourly(run, "real_time_buses", "price_per_mwh")[:3] == approx([10, 60, 10])
    assert paid(run, "real_time_energy", payer="load:town") == approx(30 * 60)
    assert paid(run, "real_time_uplift", payee="unit:fast") == approx(300 + 5 * (60 - 10))
    assert run.summary()["resource_cost"] == approx(10 * (22 * 90 + 100 + 85) + 25 * 60 + 300)


def test_without_a_fast_unit_the_surprise_is_shed(tmp_path):
    run = one_bus(tmp_path, HEADER + "A,b,100,10,,,,,\n", [90], settings=ON, series=surprise([90, 120, 90]))
    assert sum(hourly(run, "buses", "shed_mw")) == approx(0)
    assert run.summary()["power_shed_mwh"] == approx(20)
    assert paid(run, "real_time_energy", payer="load:town") == approx(10 * 5000)


def test_the_actual_series_is_ignored_without_real_time(tmp_path):
    run = one_bus(tmp_path, HEADER + "A,b,100,10,,,,,\n", [90], series=surprise([120]))
    assert run.summary()["resource_cost"] == approx(24 * 900)


def test_gas_beyond_the_nomination_is_charged_either_way(tmp_path):
    run = one_bus(
        tmp_path,
        "name,bus,capacity_mw,heat_rate_mmbtu_per_mwh,gas_junction,intensity_t_per_mwh\nG,b,100,10,j,0.5\n",
        [90],
        settings=ON,
        series=surprise([95, 88, 90]),
        gas_junctions="name,min_pressure_bar,max_pressure_bar\nj,1,50\n",
        gas_supplies="name,junction,index_share\nwell,j,1\n",
    )
    assert paid(run, "imbalance_fuel", payer="unit:G") == approx((50 - 20) * 4)
    assert paid(run, "imbalance_charge", payer="unit:G") == approx(0.2 * (50 + 20) * 4)
    assert run.summary()["emissions_t"] == approx(0.5 * (24 * 90 + 3))
    assert run.summary()["fined_t"] == approx(0, abs=1e-6)


def test_a_slow_unit_is_kept_low_enough_to_stop_as_scheduled(tmp_path):
    units = "name,bus,capacity_mw,cost_per_mwh,min_mw,ramp_down_mw_per_h\nA,b,100,10,20,20\nB,b,100,50,,\n"
    loads = series(load=[40, 40, 20, 0], load_actual=[100, 100, 100, 0], gas_index_per_mmbtu=[4])
    run = one_bus(tmp_path, units, [0], settings=ON, series=loads)
    assert hourly(run, "real_time_units", "output_mw", unit="A")[:4] == approx([60, 40, 20, 0])


def test_the_day_ahead_market_knows_only_outages_under_way(tmp_path):
    header = "name,bus,capacity_mw,cost_per_mwh,min_mw,min_down_h,outage_rate,repair_h\n"
    fleet = "".join(f"A{n},b,10,10,5,3,0.3,8\n" for n in range(6))
    run = one_bus(tmp_path, header + fleet + "B,b,200,50,,,,\n", [90] * 48, settings=ON)
    ahead, actual = run.table("units"), run.table("real_time_units")
    assert not ahead["out"][ahead["date"] == ahead["date"].min()].any()
    assert 0 < ahead["out"].sum() < actual["out"].sum()
    assert (actual["out"] | ~ahead["out"]).all()
    assert actual["output_mw"][actual["out"]].sum() == 0
    assert run.summary()["power_shed_mwh"] == approx(0, abs=1e-6)


def test_a_scheduled_start_waits_while_the_actual_floor_is_above_the_start_up_limit(tmp_path):
    units = "name,bus,capacity_mw,cost_per_mwh,min_mw,startup_mw,initial_h,min_profile\n"
    units += "A,b,100,10,5,20,-9,least\nB,b,100,50,,,,\n"
    profiles = series(load=[90], least=[0.1], least_actual=[0.5, 0.3, 0.2, 0.5], gas_index_per_mmbtu=[4])
    run = one_bus(tmp_path, units, [90], settings=ON, series=profiles)
    assert hourly(run, "units", "output_mw", unit="A")[:2] == approx([20, 90])
    assert hourly(run, "real_time_units", "output_mw", unit="A")[:4] == approx([0, 0, 20, 90])
