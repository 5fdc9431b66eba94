"""PyPSA's rolling horizon, with the model handed to HiGHS in memory."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa
import xarray as xr

_HOURS_A_DAY = 24


def roll(path: Path, look_ahead_h: int, gap: float) -> tuple[float, float]:
    """The last day has no look-ahead: PyPSA would solve those hours again as one more window."""
    logging.disable(logging.INFO)
    network, models = pypsa.Network(path), []
    slope, intercept = _cost_lines(network)

    def add_cost_curves(network: pypsa.Network, snapshots: pd.Index) -> None:
        # PyPSA's own piecewise costs take a binary for each block of a committable unit. A convex curve needs none.
        model, units = network.model, slope.indexes["name"]
        output, on = model["Generator-p"].sel(name=units), model["Generator-status"].sel(name=units)
        cost = model.add_variables(coords=output.coords, name="running_cost")
        model.add_constraints(cost - slope * output - intercept * on >= 0, name="cost_curve")
        model.objective = model.objective.expression + cost.sum()
        models.append(model)

    network.optimize.optimize_with_rolling_horizon(
        horizon=_HOURS_A_DAY + look_ahead_h,
        overlap=look_ahead_h,
        extra_functionality=add_cost_curves,
        include_objective_constant=False,
        io_api="direct",
        solver_name="highs",
        solver_options={"mip_rel_gap": gap, "threads": 1, "output_flag": False},
    )
    return _cost(network, slope, intercept), max(model.solver_model.getInfo().mip_gap for model in models)


def _cost_lines(network: pypsa.Network) -> tuple[xr.DataArray, xr.DataArray]:
    """Slopes and intercepts by unit and block. A shorter curve repeats its last block."""
    curves = network.meta["curves"]
    blocks = max(map(len, curves.values()))
    lines = np.array([curve + curve[-1:] * (blocks - len(curve)) for curve in curves.values()])
    coordinates = [pd.Index(curves, name="name"), pd.RangeIndex(blocks, name="block")]
    return xr.DataArray(lines[..., 0], coordinates), xr.DataArray(lines[..., 1], coordinates)


def _cost(network: pypsa.Network, slope: xr.DataArray, intercept: xr.DataArray) -> float:
    """Of the hours that were kept."""
    units, output = network.generators.loc[slope.indexes["name"]], network.generators_t.p
    on = network.generators_t.status[units.index].round()
    switch = on.diff().fillna(on - (units["up_time_before"] > 0))
    running = (slope * xr.DataArray(output[units.index]) + intercept * xr.DataArray(on)).max("block")
    fixed = on * units["stand_by_cost"] + (switch > 0) * units["start_up_cost"] + (switch < 0) * units["shut_down_cost"]
    return float(running.sum() + fixed.sum().sum() + (output * network.generators["marginal_cost"]).sum().sum())
