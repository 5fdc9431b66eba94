"""The report's charts as Plotly figures, for papers and notebooks.

Each function takes a `Run`, a `Comparison` or their folder, and raises `InputError` if they lack what it draws.
"""

from __future__ import annotations

from datetime import date
from os import PathLike

from plotly.graph_objects import Figure

from cosim.analysis import report_charts as _charts

__all__ = [
    "allowance_bank",
    "cost_by_sector",
    "daily",
    "dso_import",
    "dso_profit",
    "emission_cap_price",
    "emissions_by_source",
    "generation_by_day",
    "generation_by_fuel",
    "generation_by_hour",
    "held_back_output",
    "held_back_prices",
    "invalid_bids_by_unit",
    "network_map",
    "price_duration",
    "prices",
    "profit_by_owner",
    "real_time_premium",
    "reserve_price",
    "saving",
    "solver_time",
    "storage_pattern",
    "stored_energy",
    "welfare",
]

_Results = str | PathLike[str]  # a Run and a Comparison are paths too
_open, _figure = _charts.opened, _charts.standalone


def cost_by_sector(results: _Results) -> Figure:
    """For a comparison, each later design's difference from the first."""
    return _figure(_charts.welfare.cost_by_sector(_open(results)))


def welfare(results: _Results) -> Figure:
    """Who gains and who pays. For a comparison, each later design's difference from the first."""
    return _figure(_charts.welfare.group_chart(_open(results)))


def profit_by_owner(results: _Results) -> Figure:
    """The ten largest profits. For a comparison, the ten largest differences from the first design."""
    return _figure(_charts.Owners(_open(results)).profit_chart())


def saving(results: _Results) -> Figure:
    """What each later design of a comparison has saved on the first, day by day."""
    return _figure(_charts.daily.saving(_open(results)))


def daily(results: _Results, measure: str, *, cumulative: bool = False) -> Figure:
    """A key of the summary by day, such as `emissions_t`, `gas_shed_mmbtu`, `override_hours` or `mean_gap`."""
    return _figure(_charts.daily.measure(_open(results), measure, cumulative))


def prices(
    results: _Results, market: str = "power", *, zone: str | None = None, day: str | date | None = None
) -> Figure:
    """The price of `power`, `heat`, `gas`, `carbon` or `real-time` by day, or by hour on one `day`.

    A gas `zone` is by default the dearest.
    """
    draw = _charts.prices.by_day if day is None else _charts.prices.by_hour
    return _figure(draw(_open(results, day), market, zone))


def price_duration(results: _Results, market: str = "power", *, zone: str | None = None) -> Figure:
    """The same prices, from the dearest hour to the cheapest."""
    return _figure(_charts.prices.duration(_open(results), market, zone))


def network_map(
    results: _Results, market: str = "power", *, design: str | None = None, day: str | date | None = None
) -> Figure:
    """The `power` or `gas` network with mean prices and congestion, over all days or on one."""
    return _figure(_charts.maps.network_map(_charts.Network.of(_open(results, day), market), design))


def generation_by_fuel(results: _Results, market: str = "power", *, change: bool = False) -> Figure:
    """The output of `power` or `heat`. With `change`, each later design's difference from the first."""
    draw = _charts.generation.change_by_fuel if change else _charts.generation.by_fuel
    return _figure(draw(_open(results), market))


def generation_by_day(results: _Results, market: str = "power", *, design: str | None = None) -> Figure:
    """One design's output of `power` or `heat`, stacked by fuel."""
    return _figure(_charts.generation.by_day(_open(results), market, design))


def generation_by_hour(results: _Results, day: str | date, *, design: str | None = None) -> Figure:
    """Power by fuel under the first design, or a later design's difference from it: by default the second's."""
    return _figure(_charts.generation.by_hour(_open(results, day), design))


def held_back_output(
    results: _Results, day: str | date, *, design: str | None = None, unit: str | None = None
) -> Figure:
    """A plant's output before and after the ISO held it back: by default the plant that gave up most."""
    return _figure(_charts.held_back.output(_open(results, day), design, unit))


def held_back_prices(
    results: _Results, day: str | date, *, design: str | None = None, unit: str | None = None
) -> Figure:
    """The gas price that the ISO foresaw for that plant, and the plant's break-even price."""
    return _figure(_charts.held_back.gas_prices(_open(results, day), design, unit))


def emissions_by_source(results: _Results) -> Figure:
    """By market and fuel."""
    return _figure(_charts.carbon.by_source(_open(results)))


def allowance_bank(results: _Results) -> Figure:
    """The allowances that all participants hold at the end of each day."""
    return _figure(_charts.carbon.bank(_open(results)))


def emission_cap_price(results: _Results) -> Figure:
    """The mean price of the hourly emission cap, by day."""
    return _figure(_charts.carbon.cap_price(_open(results)))


def invalid_bids_by_unit(results: _Results) -> Figure:
    """The ten largest losses from invalid bids."""
    return _figure(_charts.bids.by_unit(_open(results)))


def reserve_price(results: _Results, *, reserve: str | None = None) -> Figure:
    """One reserve's mean price by day: by default the first by name."""
    return _figure(_charts.flexibility.reserve_price(_open(results), reserve))


def stored_energy(results: _Results) -> Figure:
    """The mean content of all stores together, by day."""
    return _figure(_charts.flexibility.stored_energy(_open(results)))


def storage_pattern(results: _Results) -> Figure:
    """The stores' net output in each hour of the mean day."""
    return _figure(_charts.flexibility.storage_pattern(_open(results)))


def real_time_premium(results: _Results) -> Figure:
    """The real-time price less the day-ahead price, by day."""
    return _figure(_charts.flexibility.real_time_premium(_open(results)))


def dso_profit(results: _Results, *, dso: str | None = None) -> Figure:
    """One DSO's planned and settled profit by day: by default the first by name."""
    return _figure(_charts.dsos.profit(_open(results), dso))


def dso_import(results: _Results, *, dso: str | None = None) -> Figure:
    """Its feeder's import in each hour of the mean day."""
    return _figure(_charts.dsos.exchange(_open(results), dso))


def solver_time(results: _Results) -> Figure:
    """The seconds that each day took."""
    return _figure(_charts.daily.solver_time(_open(results)))
